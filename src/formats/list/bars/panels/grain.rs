//! A column that says how the grain runs, or whether a panel may be turned.

use super::HEIGHT_WORDS;
use crate::formats::display::quoted;
use crate::formats::error::ReadError;
use crate::formats::list::bars::Reading;
use crate::formats::list::body::{Item, yes_or_no};
use crate::formats::list::column::Column;
use crate::formats::list::vocabulary::is_among;
use crate::formats::text::fold;

const GRAIN_TITLES: &str = "grain grained texture maserung maserrichtung faser faserrichtung struktur fil \
    veta veio venatura текстура 木目 木目方向 目 纹理 木纹 紋理";
const TURNING_TITLES: &str =
    "rotate rotation rotatable turn drehbar drehen drehung pivoter rotar girar rotacion 回転 旋转";
const ALONG: &str =
    "l length lengthwise long along longitudinal längs laengs länge longueur largo 縦 長手 纵";
const ACROSS: &str = "crosswise cross across short quer travers 横 短手";
const WIDTH: &str = "w width widthwise breite largeur ancho";
const NONE: &str = "none n/a any free keine ohne egal aucun sans ninguna sin なし 無 无";
/// Beside a height these are clear. Without one, they depend on how a program draws the sheet.
const HORIZONTAL: &str = "h horizontal horiz waagerecht waagrecht";
const VERTICAL: &str = "v vertical vert vertikal senkrecht";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grain {
    /// It has none that matters, so a panel may be turned.
    Free,
    AlongLength,
    AlongWidth,
}

pub fn rank(column: &Column) -> Option<u8> {
    [GRAIN_TITLES, TURNING_TITLES]
        .iter()
        .position(|words| column.is_called(words))
        .map(|rank| rank as u8)
}

pub fn read(
    reading: &Reading,
    column: &Column,
    width: &Column,
    notes: &mut Vec<String>,
) -> Result<Vec<Grain>, ReadError> {
    let text = |item: &Item| gist(item.text(column.index));
    let refuse = |item: &Item, problem: &str| {
        let cause =
            format!("{} under {} {problem}", quoted(item.text(column.index)), column.quoted());
        item.row
            .place()
            .ambiguous(cause, "write length, width or none, or map the field as grain=none")
    };
    let first = |words| reading.items.iter().find(|item| is_among(words, &text(item)));
    let (along, across) = (Grain::AlongLength, Grain::AlongWidth);
    // The grain that runs up the panel and the one that runs over it, if a side is called its height.
    let upright = [(&reading.roles.length.main, (along, across)), (width, (across, along))]
        .into_iter()
        .find_map(|(side, grains)| side.is_called(HEIGHT_WORDS).then_some(grains));
    match [HORIZONTAL, VERTICAL].map(first) {
        [Some(item), None] if upright.is_some() && text(item) == "h" && first(WIDTH).is_none() => {
            return Err(refuse(item, "could be horizontal or along the height"));
        }
        _ if upright.is_some() => {}
        [Some(_), Some(item)] => {
            return Err(refuse(item, "could be along the length or along the width"));
        }
        [Some(item), None] | [None, Some(item)] => notes.push(format!(
            "{}the grain {} is taken to be along the length",
            item.row.place(),
            quoted(item.text(column.index))
        )),
        [None, None] => {}
    }
    // "Can rotate" and "Ignore grain" say the opposite of "Grain" and "No rotation".
    let is_turning =
        (rank(column) == Some(1)) != column.is_called("no not lock locked ignore nicht");
    let (yes, no) = if is_turning {
        (Grain::Free, Grain::AlongLength)
    } else {
        (Grain::AlongLength, Grain::Free)
    };
    let is_direction = rank(column) != Some(1);
    let is_wide = reading.roles.length.main.is_called(WIDTH) && upright.is_some();
    let h_is_height = first(VERTICAL).is_none();
    let direction = |text: &str| {
        let says = |words| is_among(words, text);
        let is_height = says(HEIGHT_WORDS) && (text != "h" || h_is_height);
        match upright {
            Some((up, _)) if is_height || says(VERTICAL) || says("縦") => Some(up),
            Some((_, over)) if says(HORIZONTAL) || says("横") => Some(over),
            _ if says(WIDTH) => Some(if is_wide { along } else { across }),
            _ if says(ALONG) || says(HORIZONTAL) || says(VERTICAL) => Some(along),
            _ => says(ACROSS).then_some(across),
        }
    };
    let grain = |item: &Item| match text(item) {
        text if text.is_empty() || is_among(NONE, &text) && is_direction => Ok(no),
        text => yes_or_no(&text)
            .map(|is_yes| if is_yes { yes } else { no })
            .or(direction(&text).filter(|_| is_direction))
            .ok_or_else(|| refuse(item, "is neither yes, no nor a direction")),
    };
    reading.items.iter().map(grain).collect()
}

/// The one word that counts in a phrase such as "Along the length (upright)" or "No grain".
fn gist(text: &str) -> String {
    let text = fold(text);
    let words = text.split(' ').filter(|word| !is_among("the grain", word));
    match words.take(3).collect::<Vec<_>>()[..] {
        [word] | ["along", word] => word.into(),
        ["along", word, remark] if remark.starts_with('(') => word.into(),
        _ => text,
    }
}

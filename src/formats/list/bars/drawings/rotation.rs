//! How a row's part may be turned: freely, not at all, by listed angles, or in steps of one angle.

use crate::formats::display::quoted;
use crate::formats::error::ReadError;
use crate::formats::list::body::{Item, yes_or_no};
use crate::formats::list::column::Column;
use crate::formats::list::vocabulary::is_among;
use crate::formats::text::fold;
use crate::nesting::job::limits;

pub const WORDS: &str =
    "rotation rotations rotate turn angle angles drehung drehen winkel rotacion giro 回転 旋转";
const FREE: &str = "free any all frei beliebig libre 自由";
const FIXED: &str = "none fixed keine fest fixe fijo 固定 不可";

#[derive(Clone, Debug, PartialEq)]
pub enum Rotation {
    Free,
    /// In degrees.
    Listed(Vec<f64>),
}

/// `None` for an empty cell.
pub fn read(
    item: &Item,
    column: &Column,
    notes: &mut Vec<String>,
) -> Result<Option<Rotation>, ReadError> {
    let given = item.text(column.index);
    if given.is_empty() {
        return Ok(None);
    }
    let text = fold(given);
    let tick = yes_or_no(&text);
    if is_among(FIXED, &text) || tick == Some(false) {
        return Ok(Some(Rotation::Listed(vec![0.0])));
    }
    let mut note = |meaning: &str| {
        let note = format!("the rotation {} is taken as {meaning}", quoted(given));
        notes.extend((!notes.contains(&note)).then_some(note));
    };
    let rotation = match angles(&text).as_deref() {
        _ if is_among(FREE, &text) => Some(Rotation::Free),
        _ if tick == Some(true) => {
            note("any angle");
            Some(Rotation::Free)
        }
        Some(&[step]) if step != 0.0 => {
            steps_of(step).inspect(|_| note("every multiple of that angle"))
        }
        listed => listed.map(|angles| Rotation::Listed(angles.into())),
    };
    let cause = || format!("{} under {} is no rotation", quoted(given), column.quoted());
    rotation.map(Some).ok_or_else(|| {
        item.row
            .place()
            .ambiguous(cause(), "write free, none, a step such as 90, or angles such as 0 180")
    })
}

/// They must rise, so that a decimal comma, as in 22,5, is not taken for two angles.
fn angles(text: &str) -> Option<Vec<f64>> {
    let words = text.split([' ', ',', ';', '/', '|', '°']).filter(|word| !word.is_empty());
    let angles: Vec<f64> = words
        .map(|word| word.parse().ok().filter(|angle: &f64| angle.is_finite()))
        .collect::<Option<_>>()?;
    (!angles.is_empty() && (angles.is_sorted() || !text.contains(','))).then_some(angles)
}

/// `None` unless the steps go round exactly. A step of 360 might mean a free turn or none.
fn steps_of(step: f64) -> Option<Rotation> {
    let count = Some(360.0 / step)
        .filter(|count| count.fract() == 0.0 && (2.0..=limits::ROTATIONS as f64).contains(count))?;
    Some(Rotation::Listed((0..count as u32).map(|index| f64::from(index) * step).collect()))
}

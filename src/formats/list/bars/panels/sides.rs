//! Panels whose sides have other names than length and width.

use std::collections::HashSet;

use super::width_rank;
use crate::formats::error::ReadError;
use crate::formats::list::bars::field::Field;
use crate::formats::list::bars::ranks;
use crate::formats::list::bars::roles::Chooser;
use crate::formats::list::bars::{source, usual_mark};
use crate::formats::list::column::{Column, Columns};
use crate::formats::list::header::{Header, Wanted};
use crate::formats::list::numbers::{Figure, Numbers};
use crate::formats::list::table::{Row, Table};
use crate::formats::list::vocabulary::Word::*;
use crate::formats::number::DecimalMark;
use crate::formats::unit::Unit;

pub const HEIGHT_WORDS: &str = "h height hight heigth hohe hoehe hauteur alto altura altezza hoogte \
    wysokosc vyska hojd yukseklik cao tinggi высота висота 高さ 高度 高 높이";
const DEPTH_WORDS: &str =
    "depth tiefe profondeur profundidad fondo profondita diepte глубина 奥行 奥行き 深度";
/// A strip may be narrower than it is thick, but not by this factor.
const SLIMMEST_STRIP: f64 = 2.0;

/// Glass and fronts are listed by width and height, tops by length and depth, and some lists only
/// letter the sides. The first of the two is along the length.
pub fn name(chooser: &Chooser, columns: &mut Columns) {
    let free = columns.free().to_vec();
    let is_length =
        |column: &Column| column.title.has(Length) && ranks::length(column, chooser.kind).is_some();
    let is_width = |column: &Column| width_rank(column).is_some();
    let has_length = chooser.given(Field::Length).is_some() || free.iter().any(is_length);
    let has_width = chooser.given(Field::Width).is_some() || free.iter().any(is_width);
    let called =
        |words| free.iter().find(|column| column.is_called(words) && !column.title.has(Feature));
    let lettered = |letter| called(letter).filter(|column| column.holds_numbers());
    let mut retitle = |side: &Column, name: &str| {
        let unit = side.title.unit.map_or(String::new(), |unit| format!(" ({unit})"));
        columns.retitle(|column| column.index == side.index, &format!("{name}{unit}"));
    };
    let other = called(HEIGHT_WORDS).or(called(DEPTH_WORDS));
    if has_length {
        // Numbers under a title that is unknown may be the widths, and the height a thickness.
        if let Some(other) =
            other.filter(|_| !has_width && !free.iter().any(Column::holds_unknown_numbers))
        {
            retitle(other, "width");
        }
        return;
    }
    let width = free.iter().filter(|column| is_width(column)).min_by_key(|side| width_rank(side));
    let mut sides: Vec<&Column> = match width.zip(other) {
        Some((width, other)) => vec![width, other],
        None => [["a", "b", "c"], ["x", "y", "z"]]
            .into_iter()
            .map(|letters| letters.into_iter().map_while(lettered).collect::<Vec<_>>())
            .find(|sides| sides.len() > 1)
            .unwrap_or_default(),
    };
    sides.sort_by_key(|side| side.index);
    sides.iter().zip(["length", "width", "thickness"]).for_each(|(side, name)| retitle(side, name));
}

/// Design programs give a panel's extent along the model's axes, so that its thickness may stand in
/// any of three columns. This moves it to the one that is read as the thickness.
pub fn lay_flat(
    table: &mut Table,
    wanted: &Wanted,
    mark: Option<DecimalMark>,
    notes: &mut Vec<String>,
) -> Result<(), ReadError> {
    let header = Header::find(table, wanted)?;
    let (columns, start) = (header.columns(), header.above.len() + header.rows.len());
    let is_side = |column: &&Column| {
        let is_named =
            column.title.has_any(&[Length, Width, Thickness]) || column.is_called("x y z");
        is_named && !column.title.has_any(&[Feature, Total, Price])
    };
    let sides: Vec<&Column> = columns.iter().filter(is_side).collect();
    // A column called just that wins over a depth, and that over a height.
    let thickness =
        (0..sides.len()).filter(|&at| sides[at].title.has(Thickness) || sides[at].is_called("z"));
    let thickness = thickness
        .min_by_key(|&at| [HEIGHT_WORDS, DEPTH_WORDS].map(|words| sides[at].is_called(words)));
    let is_box =
        sides.len() == 3 && sides.iter().all(|side| side.title.unit == sides[0].title.unit);
    let Some(thickness) = thickness.filter(|_| is_box && wanted.key.is_none()) else {
        return Ok(());
    };
    let sources: Vec<_> = sides.iter().map(|side| source::length(side)).collect();
    let (rows, usual) = (header.below.iter().collect::<Vec<_>>(), usual_mark(table, &header));
    let numbers = Numbers::new(mark, &rows, &sources, (table.delimiter, usual));
    // The place of the row's thinnest side, and how many times thicker the supposed thickness is.
    let thinnest = |row: &Row| {
        let sizes = sides.iter().map(|side| {
            let size = numbers.parse(row.cell(side.index)?, Figure::Length).ok()?;
            Some(size.value * size.unit.map_or(1.0, Unit::millimetres))
        });
        let sizes: Vec<f64> = sizes.collect::<Option<_>>()?;
        let at = (0..sizes.len()).min_by(|&one, &other| sizes[one].total_cmp(&sizes[other]))?;
        Some((at, sizes[thickness] / sizes[at])).filter(|&(_, ratio)| ratio > 1.0)
    };
    let rows = &mut table.rows[start..];
    // Without units, 1.2 by 0.6 by 18 is in metres and millimetres. A thickness that is out of place
    // is known by standing in its place in another row.
    let in_place = rows.iter().filter(|row| thinnest(row).is_none());
    let in_place: HashSet<&str> = in_place.map(|row| row.text(sides[thickness].index)).collect();
    let is_upright = |row: &Row| {
        thinnest(row).is_some_and(|(at, ratio)| {
            let is_thickness =
                sides[at].title.unit.is_some() || in_place.contains(row.text(sides[at].index));
            ratio > SLIMMEST_STRIP && is_thickness
        })
    };
    if !rows.iter().any(is_upright) {
        return Ok(());
    }
    notes.push("the least of each row's three sizes is taken for its thickness".into());
    for row in rows {
        wanted.budget.spend(0)?;
        let Some((at, _)) = thinnest(row) else { continue };
        let mut order: Vec<usize> = sides.iter().map(|side| side.index).collect();
        let moved = order.remove(at);
        order.insert(thickness, moved);
        for cell in &mut row.cells {
            let place = order.iter().position(|&column| column == cell.column);
            cell.column = place.map_or(cell.column, |place| sides[place].index);
        }
        row.cells.sort_by_key(|cell| cell.column);
    }
    Ok(())
}

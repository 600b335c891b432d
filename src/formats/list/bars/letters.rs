//! Letters in titles that name no dimension, though L, B and D usually do.

use crate::formats::list::column::{Column, Columns};
use crate::formats::list::title::simplified;
use crate::formats::list::vocabulary::Word::*;
use crate::formats::list::vocabulary::is_among;

/// A letter for one end of a piece, and those that the other end has in the same languages.
const ENDS: [(&str, &str); 2] = [("l", "r"), ("d", "g i")];

/// A bar schedule letters the legs of a bent bar from A on. There, B is no breadth and D no diameter.
pub fn set_legs_aside(columns: &mut Columns) {
    let is_lettered = |column: &Column, letters| {
        let name = simplified(&column.names.concat());
        is_among(letters, name.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default())
    };
    let shows_schedule = |column: &Column| {
        let title = column.title;
        title.has(Diameter) && !title.is_letter
            || [[Type, Number], [Bar, Mark], [Bar, Size]].iter().any(|words| title.is(words))
    };
    let free = columns.free();
    if free.iter().any(shows_schedule) && free.iter().any(|column| is_lettered(column, "a")) {
        columns.retitle(|column| column.title.is_letter && is_lettered(column, "b d h"), "leg");
    }
}

/// "Cut L" and "Cut R", or "Coupe G" and "Coupe D", are the angles at the two ends.
pub fn set_ends_aside(columns: &mut Columns) {
    let is_cut = |column: &Column, letters| {
        column.title.has(Raw) && !column.title.has(Feature) && column.is_called(letters)
    };
    for (letter, others) in ENDS {
        if columns.free().iter().any(|column| is_cut(column, others)) {
            columns.retitle(|column| column.title.is_letter && is_cut(column, letter), "angle");
        }
    }
}

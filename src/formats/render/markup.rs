//! Text, numbers and colours for HTML and SVG.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::formats::display::{printable, rounded};

/// The width of a Latin letter or a digit, as a share of the font's size.
const LETTER_WIDTH: f64 = 0.6;
/// Pale enough for black text and a mono printer.
const COLOURS: [&str; 10] = [
    "#bcd9f0", "#fbd8a8", "#c3e5c0", "#f5c4c4", "#d9cdee", "#f3ecab", "#b9e6e1", "#f2cde4",
    "#dccbb9", "#d3dfa9",
];

/// A user's text, safe in an element and in a quoted attribute.
pub fn text(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}

/// With all the places that the contract keeps.
pub fn number(value: f64) -> String {
    rounded(value, 6)
}

pub fn percent(share: f64) -> String {
    format!("{:.2}%", 100.0 * share)
}

pub fn colour(index: usize) -> &'static str {
    COLOURS[index % COLOURS.len()]
}

/// In sizes of the font.
pub fn width(text: &str) -> f64 {
    text.width().max(1) as f64 * LETTER_WIDTH
}

/// As much of `text` as fits in `room` sizes of the font; nothing if that is too little to read.
pub fn shortened(text: &str, room: f64) -> String {
    if width(text) <= room {
        return text.to_owned();
    }
    let mut left = room / LETTER_WIDTH - 2.0;
    let fitting = text.chars().take_while(|character| {
        left -= character.width().unwrap_or(1) as f64;
        left >= 0.0
    });
    let start: String = fitting.collect();
    if start.width() < 3 { String::new() } else { start + "…" }
}

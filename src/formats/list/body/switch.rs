//! A column that turns rows on and off, such as CutList Optimizer's `Enabled`.

use super::Item;
use crate::formats::display::quoted;
use crate::formats::error::ReadError;
use crate::formats::list::column::Column;
use crate::formats::list::table::Row;
use crate::formats::list::vocabulary::{Word, is_among};
use crate::formats::text::fold;

/// All folded.
const TICKS: &str = "x ✓ ✔ ☑ ○ 〇 ● √";
const YES: &str = "true yes y 1 on wahr ja j vrai oui verdadero sí si はい 是";
const NO: &str = "false no n 0 off - ✗ ☐ falsch nein faux non falso いいえ 否";
const CANCELLED: &str = "cancelled canceled void deleted obsolete disabled inactive storniert \
    entfällt gelöscht annulé supprimé cancelado anulado 取消 中止 削除 作废";

pub fn yes_or_no(text: &str) -> Option<bool> {
    let text = fold(text);
    let is_yes = is_among(YES, &text) || is_among(TICKS, &text);
    (is_yes || is_among(NO, &text)).then_some(is_yes)
}

pub struct Switch {
    pub column: Column,
    /// Whether the column has ticks and gaps, so that a gap is a no.
    is_ticked: bool,
}

impl Switch {
    pub fn new(column: Column, rows: &[Row]) -> Self {
        let has = |words| rows.iter().any(|row| is_among(words, &fold(row.text(column.index))));
        Self { is_ticked: has(TICKS) && !has(NO), column }
    }

    /// Whether the title says so and a cell bears it out: "Use" may as well head "door frame".
    pub fn is_one(column: &Column, rows: &[Row]) -> bool {
        use Word::*;
        let title = column.title;
        let words: &[&str] = if title.has(Status) { &[CANCELLED] } else { &[TICKS, YES, NO] };
        let is_telling = |row: &Row| {
            let text = fold(row.text(column.index));
            words.iter().any(|words| is_among(words, &text))
        };
        title.has_any(&[Enabled, Disabled, Status])
            && title.has_only(&[Enabled, Disabled, Status, Part, Order, Raw])
            && rows.iter().any(is_telling)
    }

    pub fn is_off(&self, item: &Item) -> Result<bool, ReadError> {
        let (title, given) = (self.column.title, item.text(self.column.index));
        let (text, is_inverse) = (fold(given), title.has(Word::Disabled));
        if title.has(Word::Status) || is_among(CANCELLED, &text) {
            Ok(is_among(CANCELLED, &text))
        } else if text.is_empty() {
            Ok(self.is_ticked && !is_inverse)
        } else if let Some(is_yes) = yes_or_no(&text) {
            Ok(is_yes == is_inverse)
        } else {
            let cause =
                format!("{} under {} is neither yes nor no", quoted(given), self.column.quoted());
            Err(item.row.place().ambiguous(cause, "correct it, or map the field as enabled=none"))
        }
    }
}

//! Rows that say of themselves that they are not what is wanted: stock or offcuts among the pieces,
//! pieces among the stock, or goods of another kind.

use super::{Kind, ranks};
use crate::formats::list::body::Item;
use crate::formats::list::column::{Column, Columns};
use crate::formats::list::title::{Title, simplified};
use crate::formats::list::vocabulary::Word::*;
use crate::formats::list::vocabulary::is_among;

/// Beside the vocabulary's words for stock. Only a column that also says "part" is read with these.
const STOCK_WORDS: &str = "sheet platte plaque lamina plancha tablero";
/// Unlike "rest" and "chute", these name no piece.
const OFFCUTS: &str = "offcut remnant leftover reststuck 端材 残材 余料";
/// OpenCutList's kinds of material, without spaces.
const HARDWARE: &str = "hardware beschlag beschlage accessoire";
const OTHER_THAN_SHEETS: &str = "solidwood dimensional edgebanding edge veneer massivholz stabmaterial \
    kantenband furnier boismassif barre chant placage";
/// Each costs a pass over the list.
const MOST_COLUMNS: usize = 24;

fn kind_in(text: &str) -> Option<Kind> {
    let title = Title::parse(text);
    if title.is_known() && title.has_any(&[Stock, Remnant])
        || is_among(STOCK_WORDS, &simplified(text))
    {
        return Some(Kind::Stock);
    }
    let is_piece =
        title.is_known() && title.has_only(&[Part, Pieces, Raw, Order, Required, Quantity]);
    is_piece.then_some(Kind::Orders)
}

pub fn drop(kind: Kind, columns: &mut Columns, items: &mut Vec<Item>, notes: &mut Vec<String>) {
    // Under "Source" or "Status", "stock" and "order" would say where a piece comes from.
    let sorts_rows = |column: &&Column| {
        let kinds = || items.iter().map(|item| kind_in(item.text(column.index)));
        kinds().all(|kind| kind.is_some())
            && [Kind::Orders, Kind::Stock].iter().all(|&kind| kinds().any(|own| own == Some(kind)))
    };
    let types = columns
        .free()
        .iter()
        .filter(|column| column.title.has_only(&[Type, Part]) && column.title.has(Type));
    let sorter = types.take(MOST_COLUMNS).find(sorts_rows).cloned();
    let names = columns.ranked(|column| ranks::id(column).filter(|_| kind == Kind::Orders));
    let is_other = |item: &Item| {
        let is_offcut = |(_, column): &(u8, Column)| {
            let name = item.text(column.index).trim_matches(['(', ')']);
            !column.title.has(Stock) && is_among(OFFCUTS, &simplified(name))
        };
        sorter.as_ref().is_some_and(|column| kind_in(item.text(column.index)) != Some(kind))
            || names.iter().take(2).any(is_offcut)
    };
    let what = if kind == Kind::Orders { "no piece" } else { "no stock" };
    skip_where(items, is_other, what, notes);
    if let Some(column) = &sorter {
        columns.take(column);
        columns.tell("which rows are stock", column.quoted());
    }
}

/// Passes over hardware, and among panels over all that is not sheet goods.
pub fn drop_goods(
    has_panels: bool,
    columns: &Columns,
    items: &mut Vec<Item>,
    notes: &mut Vec<String>,
) {
    let mut free = columns.free().iter();
    let Some(column) = free.find(|column| column.title.is(&[Material, Type])) else { return };
    let is_other = |item: &Item| {
        let goods = simplified(item.text(column.index)).replace(' ', "");
        is_among(HARDWARE, &goods) || has_panels && is_among(OTHER_THAN_SHEETS, &goods)
    };
    skip_where(items, is_other, if has_panels { "not sheet goods" } else { "hardware" }, notes);
}

/// A list with nothing else is taken at its word, since it was given as what is wanted.
fn skip_where(
    items: &mut Vec<Item>,
    is_other: impl Fn(&Item) -> bool,
    what: &str,
    notes: &mut Vec<String>,
) {
    if !items.iter().all(&is_other) {
        let rows = items.extract_if(.., |item| is_other(item)).map(|item| item.row);
        notes.extend(
            rows.map(|row| format!("{}skipped what is {what}, {}", row.place(), row.quoted())),
        );
    }
}

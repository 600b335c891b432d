//! Which column is which in a list of bars. Each function gives a column's rank for one role, or
//! `None` if it cannot have it. The lowest rank wins, and a tie needs the caller's word.

use super::Kind;
use crate::formats::list::column::Column;
use crate::formats::list::material::THICKEST_BAR;
use crate::formats::list::table::Row;
use crate::formats::list::title::Title;
use crate::formats::list::vocabulary::Word::{self, *};

/// A length with a word that is not understood, such as "Length A".
pub const QUALIFIED_LENGTH: u8 = 5;
/// From this rank on a title does not say "length", so the column must hold numbers.
pub const IMPLIED_LENGTH: u8 = 6;
/// The length of all the row's pieces, or of one bent bar from end to end.
pub const TOTAL_LENGTH: u8 = 10;

/// Most lists have a row with no more pieces than this.
const FEW_PIECES: u32 = 5;
const LEAST_ARTICLE_NUMBER: u32 = 100;

/// These say whose figure it is, and change nothing about it.
const OWNERS: [Word; 7] = [Part, Bar, Pieces, Slit, Order, Required, Filler];

fn has_only(title: &Title, words: &[Word]) -> bool {
    title.has_only(&[words, &OWNERS].concat())
}

/// Whether a column with this title could give the length.
pub fn is_key(title: &Title) -> bool {
    let is_size = title.has_any(&[Width, Size, Raw])
        && has_only(title, &[Width, Size, Raw, Finished, Stock])
        && (!title.has_unknown || title.has(Size))
        && !title.is_letter;
    title.has(Length) && !title.has_any(&[Feature, Price, Weight, Quantity, Number])
        || is_size
        || is_bare_unit(title)
}

/// A title such as "Feet" or "mm".
pub fn is_bare_unit(title: &Title) -> bool {
    title.is(&[]) && title.unit.is_some()
}

/// A cut or raw length wins over a plain one, and that over a finished one. A list with no length
/// is cut across its width.
pub fn length(column: &Column, kind: Kind) -> Option<u8> {
    let title = &column.title;
    let is_of_stock = title.has_any(&[Stock, Material]);
    if title.has_any(&[
        Feature, Price, Value, Weight, Area, Maximum, Overrun, Substitute, Setting, Remark, Id,
        Mark,
    ]) || kind == Kind::Orders && title.has_any(&[Stock, Remnant])
    {
        return None;
    }
    let sizes = [Size, Raw, Finished, Stock, Material, Each];
    let rank = if title.has(Length) && !title.has_any(&[Quantity, Number, Unit])
        || title.is(&[Length, Unit]) && column.holds_numbers()
    {
        match () {
            _ if title.has(Total) => TOTAL_LENGTH,
            _ if title.has_unknown && !title.has(Raw) || title.has(Member) => QUALIFIED_LENGTH,
            _ if kind == Kind::Stock && (is_of_stock || title.has(Bar)) => 0,
            _ if title.has(Raw) => 1,
            _ if title.has_any(&[Each, Unit]) => 2,
            _ if title.has_any(&[Finished, Remnant]) || title.is_letter || is_of_stock => 4,
            _ => 3,
        }
    } else if title.has(Size) && (title.has_unknown || title.has(Bar)) && has_only(title, &sizes) {
        column.least.filter(|&least| least > THICKEST_BAR).map(|_| 9)?
    } else if title.has_unknown || title.is_letter || !column.holds_numbers() {
        return None;
    } else if title.has(Size) && title.has(Raw) && has_only(title, &sizes) {
        1
    } else if title.has(Quantity) && title.has_any(&[Unit, Each]) && column.holds_units() {
        // Inventor gives the length of a frame member as its "Unit QTY".
        IMPLIED_LENGTH
    } else if title.has(Width) && has_only(title, &[Width, Raw, Finished, Stock]) {
        if title.has_any(&[Slit, Raw]) { 7 } else { 8 }
    } else if title.has(Size) && has_only(title, &sizes) || title.is(&[Raw]) || is_bare_unit(title)
    {
        9
    } else {
        return None;
    };
    Some(rank)
}

/// Whether the column has the length of all the row's pieces together.
pub fn is_total_length(column: &Column) -> bool {
    let title = &column.title;
    let is_running = title.has(Quantity)
        && !title.has_any(&[Unit, Each, Weight, Maximum])
        && (title.unit.is_some() || column.holds_units());
    column.holds_numbers()
        && (title.has(Length) && title.has(Total) && !title.has(Feature) || is_running)
}

/// A total quantity wins over one for each member.
pub fn quantity(column: &Column, kind: Kind) -> Option<u8> {
    let title = &column.title;
    let counts =
        title.has(Quantity) || title.has(Number) && title.has_any(&[Pieces, Required, Each, Total]);
    let stock: &[Word] = if kind == Kind::Stock { &[Stock] } else { &[] };
    let words = [&[Quantity, Number, Name, Total, Each, Unit, Raw, Member][..], stock].concat();
    if counts && title.has(Length) && title.has(Pieces) {
        return column.holds_numbers().then_some(3);
    }
    if !has_only(title, &words)
        || is_total_length(column)
        || column.holds_units()
        || column.counts_something_else()
        || title.has(Member) && !title.has_any(&[Each, Total])
    {
        return None;
    }
    if title.is(&[Quantity]) && !title.is_letter {
        return Some(1);
    }
    let rank = match () {
        _ if counts && title.has(Total) || title.has(Pieces) && title.has(Total) => 0,
        _ if title.has_unknown => counts.then_some(5)?,
        _ if counts && title.has_any(&[Each, Unit]) => 4,
        _ if counts && !title.is_letter && !title.has_any(&[Name, Raw]) => 1,
        _ if counts || title.has(Pieces) => 2,
        _ if title.has_any(&[Required, Stock]) && title.has_only(&[Required, Stock]) => 3,
        _ => return None,
    };
    // A stock list leaves the quantity empty or says "unlimited".
    let is_open = kind == Kind::Stock
        && !title.has(Name)
        && (column.is_empty() || counts || title.has(Pieces));
    (column.holds_numbers() || is_open || kind == Kind::Stock && column.says_unlimited)
        .then_some(rank)
}

/// Whether the column says how often the row's assembly is built.
pub fn counts_members(column: &Column) -> bool {
    let title = &column.title;
    let name = column.names.concat().to_lowercase();
    let says = |words: &[&str]| words.iter().any(|word| name.contains(word));
    // After another word, 箇所 counts the bends or the splices of one piece.
    let is_plural = says(&["members", "sets", "assemblies", "elements", "elementos", "mbrs"])
        || says(&["箇所"]) && !title.has_unknown;
    let is_factor = says(&["multiplier", "multiplikator", "multiplicador", "veces"])
        || title.has(Number) && says(&["of beams", "of columns", "of footings"]);
    (is_factor || title.has(Member) && (title.has(Quantity) || is_plural))
        && title.has_only(&[Member, Quantity, Number, Name, Pieces])
        && column.holds_numbers()
}

fn whole_numbers(column: &Column, rows: &[Row]) -> Vec<u32> {
    rows.iter().filter_map(|row| row.text(column.index).parse().ok()).collect()
}

/// Whether small numbers come back out of order, as those of rows, parts or groups do not.
pub fn looks_counted(column: &Column, rows: &[Row]) -> bool {
    let mut values = whole_numbers(column, rows);
    let is_in_order = values.is_sorted();
    values.sort_unstable();
    let repeats = values.windows(2).any(|pair| pair[0] == pair[1]);
    column.holds_numbers() && !is_in_order && repeats && (1..=FEW_PIECES).contains(&values[0])
}

/// Whether a column called just "No." or "Number" does something other than number the rows.
pub fn may_count(column: &Column, rows: &[Row]) -> bool {
    let mut values = whole_numbers(column, rows);
    let rises = values.is_sorted_by(|one, next| one < next);
    values.sort_unstable();
    let is_shuffled = values.windows(2).all(|pair| pair[1] - pair[0] == 1);
    column.title.is(&[Number]) && column.holds_numbers() && !rises && !is_shuffled
}

/// Whether such a column may rise only by chance. Row numbers mostly go up by one, even where some
/// rows were taken out, and articles have longer numbers.
pub fn rises_unevenly(column: &Column, rows: &[Row]) -> bool {
    let values = whole_numbers(column, rows);
    let steps: Vec<u32> = values.windows(2).map(|pair| pair[0].abs_diff(pair[1])).collect();
    let by = |size: u32| steps.iter().filter(|&&step| step == size).count();
    column.title.is(&[Number])
        && column.holds_numbers()
        && values.is_sorted()
        && 2 * by(1).max(by(10)) < steps.len()
        && values.first().is_some_and(|&first| first < LEAST_ARTICLE_NUMBER)
}

/// Revit's count is called "Total" in French and Chinese, and its last row, "Total: 12", bears that out.
pub fn is_stated_count(column: &Column, rows: &[Row]) -> bool {
    let Some((last, rows)) = rows.split_last().filter(|_| column.title.is(&[Total])) else {
        return false;
    };
    let pieces = rows.iter().filter(|row| row.stated_count().is_none());
    let counts = pieces.filter_map(|row| row.text(column.index).parse::<u32>().ok());
    last.stated_count() == Some(counts.map(f64::from).sum())
}

pub fn max_quantity(column: &Column) -> Option<u8> {
    let title = &column.title;
    let is_one = title.has(Maximum) && title.has_any(&[Quantity, Pieces]) && !title.has_unknown;
    (is_one && has_only(title, &[Maximum, Quantity, Number])).then_some(0)
}

/// The price of a bar wins over one that has to be worked out.
pub fn price(column: &Column) -> Option<u8> {
    let title = &column.title;
    let is_rate = title.unit.is_some() || title.has_any(&[Weight, Area, Length]);
    let is_one = title.has(Price)
        && !title.has_any(&[Total, Feature, Raw, Remark, Remnant])
        && (column.has_digits || title.is(&[Price]) || column.is_empty());
    is_one.then_some(
        u8::from(is_rate)
            + u8::from(title.has_any(&[Weight, Area]))
            + 3 * u8::from(title.has_unknown),
    )
}

/// A mark wins over a name, and a name over a running number.
pub fn id(column: &Column) -> Option<u8> {
    let title = &column.title;
    let words =
        [Id, Serial, Mark, Name, Description, Number, Position, Stock, Member, Raw, Quantity];
    let is_count = title.has(Quantity) && (!title.has(Name) || column.holds_numbers());
    if title.is(&[Part, Type]) {
        return Some(9);
    }
    if !has_only(title, &words) || is_count || column.is_empty() {
        return None;
    }
    let rank = match () {
        _ if title.has_any(&[Id, Serial]) => 0,
        _ if title.has(Mark) || title.has(Position) && title.has_any(&[Part, Bar]) => 1,
        _ if title.has(Name) => 2,
        _ if title.has(Description) => 7,
        _ if title.has(Order) => 5,
        _ if title.has(Number) && title.has_any(&[Part, Bar, Stock]) => 4,
        _ if title.has_any(&[Number, Position]) => 6,
        _ if title.has(Part) => 3,
        _ if title.has_any(&[Bar, Member, Stock, Pieces]) && !column.holds_numbers() => 8,
        _ => return None,
    };
    let is_of_another = title.has(Member) && title.has_any(&[Id, Mark, Name, Number, Position]);
    Some(rank + 10 * u8::from(is_of_another) + 20 * u8::from(title.has_unknown))
}

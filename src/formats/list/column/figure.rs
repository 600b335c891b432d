//! Whether a cell holds a number, and the signs and words that may stand beside one.

use crate::formats::list::vocabulary::is_among;
use crate::formats::number::{DecimalMark, NumberError, measure};
use crate::formats::text::fold;

/// What may stand beside a number of pieces or a price.
const COUNTERS: &str = "pieces piece pcs. pcs pc ea nos. nos no. off stück stck stk. stk st. pièces pce \
    piezas pzas uds. uds x 本 個 根 支 件 个";
const CURRENCIES: &str = "us$ $ € £ ¥ ￥ 円 元 usd eur gbp jpy chf cny";
const UNLIMITED: &str = "unlimited inf infinite ∞ unbegrenzt illimité ilimitado 無制限 无限 不限";

/// What a number is, which decides the words that may stand beside it.
#[derive(Clone, Copy, PartialEq)]
pub enum Figure {
    Length,
    Count,
    Price,
}

/// Folded `text` without the marks that may stand around a length, as in `~ 1203 mm` and `L=600`.
pub fn bare(text: &str) -> &str {
    let text = text.trim_start_matches(['~', '≈', '≒']).trim_start();
    let text = ["l=", "l ="].iter().find_map(|mark| text.strip_prefix(mark)).unwrap_or(text);
    ["long", "lg.", "lg"].iter().find_map(|mark| text.strip_suffix(mark)).unwrap_or(text).trim()
}

pub fn is_number(text: &str) -> bool {
    text.contains(char::is_numeric)
        && !matches!(measure(bare(&fold(text)), None), Err(NumberError::Malformed))
}

/// A row that was saved with another delimiter than the rest.
pub fn is_unsplit(text: &str) -> bool {
    [',', ';', '\t', '|']
        .into_iter()
        .any(|mark| text.split(mark).filter(|cell| is_number(cell)).count() > 1)
}

/// Whether `text` is a length with its unit, whichever its decimal mark is.
pub fn has_unit(text: &str) -> bool {
    let size = |mark| measure(bare(&fold(text)), Some(mark)).ok();
    size(DecimalMark::Point)
        .or_else(|| size(DecimalMark::Comma))
        .is_some_and(|size| size.unit.is_some())
}

pub fn is_unlimited(text: &str) -> bool {
    is_among(UNLIMITED, &fold(text))
}

/// Whether `text` is a number of pieces, such as `4 pcs`.
pub fn is_count(text: &str) -> bool {
    digits(text, Figure::Count).parse::<u32>().is_ok()
}

/// Splits a folded price such as `7.00 €/m` into the amount and what it is the price of.
pub fn split_price(text: &str) -> (&str, &str) {
    let split = ["/", " per ", " pro ", " je ", " par ", " por "]
        .iter()
        .find_map(|per| text.split_once(per));
    let split = split.filter(|(_, basis)| !basis.starts_with(|c: char| c.is_ascii_digit()));
    split.map_or((text, ""), |(amount, basis)| (amount.trim(), basis.trim()))
}

/// `text` without the signs and words that may stand beside its number.
pub fn digits(text: &str, figure: Figure) -> String {
    let text = fold(text);
    let (text, words) = match figure {
        Figure::Length => return bare(&text).to_owned(),
        Figure::Count => (&text[..], COUNTERS),
        Figure::Price => (split_price(&text).0, CURRENCIES),
    };
    let mut words = words.split_whitespace();
    let bare = words.find_map(|word| text.strip_suffix(word).or(text.strip_prefix(word)));
    bare.unwrap_or(text).trim().to_owned()
}

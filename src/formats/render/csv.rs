//! Plans as CSV that Excel opens correctly: UTF-8 with a byte-order mark, and text that stays text.

use super::bar::Run;
use super::{Cuts, RenderError, joined};
use crate::formats::display::{printable, rounded};
use crate::formats::number::DecimalMark;
use crate::formats::text::fold;

/// The months in English, German, French and Spanish. Excel takes any start of three letters or more.
const MONTHS: &str = "january february march april may june july august september october november \
    december januar jänner februar märz maerz mrz mai juni juli oktober dezember janvier février \
    fevrier mars avril juin juillet août aout septembre octobre novembre décembre enero febrero marzo \
    abril mayo junio julio agosto septiembre setiembre octubre noviembre diciembre";
/// What else may stand among the digits of a number, a date or a time.
const NUMBER_WORDS: &str = "e am pm de 年 月 日 時 分 秒 时 午前 午後 上午 下午 令和 平成 昭和 大正 明治 \
    令 平 昭 令和元年 平成元年";
/// The initials of Japanese eras, as in R6.3.4.
const ERAS: [char; 5] = ['r', 'h', 's', 't', 'm'];
const TRUTH_VALUES: [&str; 8] =
    ["true", "false", "wahr", "falsch", "vrai", "faux", "verdadero", "falso"];
/// Excel shows a longer number with an exponent, and saves it so.
const KEPT_DIGITS: usize = 11;

/// One row for each order in each pattern.
pub fn cuts(
    Cuts { job, plan, summary, .. }: Cuts,
    mark: DecimalMark,
) -> Result<String, RenderError> {
    let number = |value| number(value, 6, mark);
    let patterns = plan.patterns.iter().zip(&summary.leftovers).zip(1..);
    let rows = patterns.flat_map(|((pattern, &(leftover, is_remnant)), index): (_, usize)| {
        let stock = &job.stock[pattern.stock];
        Run::all(pattern, &job.rules).flat_map(move |run| {
            run.cut.allocations.iter().map(move |share| {
                [
                    index.to_string(),
                    pattern.repeat.to_string(),
                    text(&stock.id),
                    text(&stock.material),
                    number(stock.length.to_f64()),
                    number(run.cut.length.to_f64()),
                    run.cut.count.to_string(),
                    number(run.end_of(0)),
                    text(&job.orders[share.order].id),
                    share.quantity.to_string(),
                    number(leftover.to_f64()),
                    yes_or_no(is_remnant),
                    text(&job.unit),
                ]
            })
        })
    });
    let names = [
        "Pattern",
        "Bars",
        "Stock",
        "Material",
        "Stock length",
        "Length",
        "Per bar",
        "First cut at",
        "Order",
        "Quantity",
        "Leftover",
        "Remnant",
        "Unit",
    ];
    file(names, rows, mark)
}

pub fn file<const N: usize>(
    names: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
    mark: DecimalMark,
) -> Result<String, RenderError> {
    let delimiter = if mark == DecimalMark::Comma { ";" } else { "," };
    let header = format!("\u{feff}{}\r\n", names.join(delimiter));
    joined([header].into_iter().chain(rows.map(|row| row.join(delimiter) + "\r\n")))
}

pub fn number(value: f64, decimals: usize, mark: DecimalMark) -> String {
    rounded(value, decimals).replace('.', if mark == DecimalMark::Comma { "," } else { "." })
}

pub fn yes_or_no(holds: bool) -> String {
    if holds { "yes" } else { "no" }.into()
}

/// An apostrophe goes before what a spreadsheet would run as a formula or turn into a number or a date.
pub fn text(given: &str) -> String {
    let (shown, folded) = (printable(given), fold(given));
    let is_kept = !given.starts_with('0')
        && given.len() <= KEPT_DIGITS
        && given.bytes().all(|byte| byte.is_ascii_digit());
    let is_converted = !is_kept && is_value(&folded);
    let is_run = folded.starts_with(['=', '+', '-', '@']);
    // A spreadsheet that expects the other delimiter splits a cell there, quoted or not.
    let mut cell = String::from(if is_run || is_converted { "'" } else { "" });
    for (index, piece) in shown.split_inclusive([',', ';']).enumerate() {
        let is_run =
            index > 0 && piece.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        cell.extend(is_run.then_some('\''));
        cell += &piece.replace('"', "\"\"");
    }
    if cell.contains([',', ';', '"']) { format!("\"{cell}\"") } else { cell }
}

/// Whether Excel, in any of the languages that lists are read in, takes this for more than text.
fn is_value(folded: &str) -> bool {
    let has_era = folded.starts_with(ERAS)
        && (folded.contains('年') || folded.matches(['.', '/', '-']).count() == 2);
    let folded = if has_era { &folded[1..] } else { folded };
    let is_numeric = |word: &str| {
        word.is_empty()
            || NUMBER_WORDS.split_whitespace().any(|known| known == word)
            || word.chars().count() >= 3
                && MONTHS.split_whitespace().any(|month| month.starts_with(word))
    };
    let is_error = folded.starts_with('#')
        && (folded.ends_with(['!', '?']) || ["#n/a", "#nv"].contains(&folded));
    let mut words = folded.split(|character: char| !character.is_alphabetic());
    TRUTH_VALUES.contains(&folded)
        || is_error
        || folded.contains(|character: char| character.is_ascii_digit()) && words.all(is_numeric)
}

#[cfg(test)]
mod tests {
    use super::text;

    #[test]
    fn only_what_a_spreadsheet_would_change_is_marked() {
        for kept in ["", "17", "joist 2", "A-1", "土台", "2x4", "Mark 1", "H-1", "R6", "3月号"]
        {
            assert_eq!(text(kept), kept);
        }
        for marked in [
            "=1+1",
            "+A1",
            "-2",
            "@x",
            " =1",
            "＝1",
            "007",
            "1-2",
            "1E5",
            "3/4",
            "Mar-1",
            "123456789012",
            "TRUE",
            "WAHR",
            "Falsch",
            "VRAI",
            "#N/A",
            "1-Okt",
            "3. März",
            "Mrz 24",
            "Dez-3",
            "1 janv.",
            "3月4日",
            "２０２４年３月",
            "令和6年3月4日",
            "R6.3.4",
            "H30/1/2",
            "9時30分",
        ] {
            assert_eq!(text(marked), format!("'{marked}"));
        }
        assert_eq!(text("a;=1,\"b\"\n"), "\"a;'=1,\"\"b\"\" \"");
    }
}

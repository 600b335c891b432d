//! Tests of whole lists. This file has the helpers, and the ways of saving one.

mod columns;
mod exports;
mod materials;
mod panels;
mod rows;
mod shapes;
mod urgency_and_worth;
mod workbooks;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rust_xlsxwriter::{Format, Workbook};

use super::*;
use crate::formats::unit::Unit;
use crate::search::Budget;

fn orders(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Vec<(f64, u32)>, String> {
    let list =
        read(bytes.as_ref(), Kind::Orders, options, &Budget::new(None, None), &mut Vec::new())
            .map_err(|error| error.to_string())?;
    Ok(list.entries.iter().map(|entry| (entry.length, entry.quantity.unwrap())).collect())
}

fn plain(bytes: impl AsRef<[u8]>) -> Result<Vec<(f64, u32)>, String> {
    orders(bytes, &Options::default())
}

/// Each entry as "id length×quantity material $cost", without what is empty, and then the notes.
fn reading(
    bytes: impl AsRef<[u8]>,
    kind: Kind,
    options: &Options,
) -> Result<(String, String), String> {
    let mut notes = Vec::new();
    let list = read(bytes.as_ref(), kind, options, &Budget::new(None, None), &mut notes);
    let shown = |entry: &Entry| {
        let quantity = entry.quantity.map_or("∞".into(), |count| count.to_string());
        let cost = entry.cost.map_or(String::new(), |cost| format!("${cost}"));
        let line =
            format!("{} {}×{quantity} {} {cost}", entry.id, entry.length, entry.material.name);
        line.split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let entries: Vec<_> =
        list.map_err(|error| error.to_string())?.entries.iter().map(shown).collect();
    Ok((entries.join("; "), notes.join("\n")))
}

/// Each case is a list and its entries as `reading` shows them, or `!` and a part of its refusal.
/// After ` # ` comes a part of its notes.
#[track_caller]
fn check(kind: Kind, cases: &[(&str, &str)]) {
    let is_wrong = |&(text, expected): &(&str, &str)| {
        let (expected, note) = expected.split_once(" # ").unwrap_or((expected, ""));
        let outcome = reading(text, kind, &Options::default());
        let is_right = match (&outcome, expected.strip_prefix('!')) {
            (Ok((entries, notes)), None) => entries == expected && notes.contains(note),
            (Err(refusal), Some(cause)) => refusal.contains(cause),
            _ => false,
        };
        (!is_right).then(|| format!("{text:?}\n  expected {expected} {note}\n  got {outcome:?}"))
    };
    let wrong: Vec<_> = cases.iter().filter_map(is_wrong).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn entries(text: &str, kind: Kind) -> Result<Vec<Entry>, String> {
    let list =
        read(text.as_bytes(), kind, &Options::default(), &Budget::new(None, None), &mut Vec::new());
    list.map(|list| list.entries).map_err(|error| error.to_string())
}

fn mapped(columns: &[&str]) -> Options {
    Options {
        columns: columns.iter().map(|column| column.parse().unwrap()).collect(),
        ..Options::default()
    }
}

pub fn workbook(sheets: &[(&str, &[&[&str]])]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, rows) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (cells, row) in rows.iter().zip(0..) {
            for (cell, column) in cells.iter().zip(0..) {
                match (cell.parse::<f64>(), *cell) {
                    (Ok(number), _) => sheet.write(row, column, number),
                    (_, "DATE") => sheet.write_with_format(
                        row,
                        column,
                        45720,
                        &Format::new().set_num_format("d-mmm"),
                    ),
                    (_, text) => sheet.write(row, column, text),
                }
                .unwrap();
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn each_way_of_saving_a_list_reads_like_the_clean_one() {
    for text in [
        "length,quantity\n1200.5,3\n850,1000",
        "\u{feff}QTY\tLENGTH\r\n3\t1200.5\r\n1000\t850\r\n",
        "Anzahl;Länge\n3;1.200,5\n1.000;850",
        "sep=;\nStück;Länge (mm)\n3;1200,5\n1000;850",
        "Length,Qty\n\"1,200.5\",3\n850,\"1,000\"",
        "長さ,本数\n１２００．５,３本\n８５０,１０００",
        "長さ;本数\n1.200,5;3\n850;1.000",
        "House 12\n\nNote,Length,Qty,\n\"a, b\",1200.5,3,\n,,,\n12\" gap,850,1000,\nTotal,,1003,\nPrinted on Monday",
        "Length|Qty\nmm|pcs\n1200 1/2|3\nLength|Qty\n850|1000",
    ] {
        assert_eq!(plain(text), Ok(vec![(1200.5, 3), (850.0, 1000)]), "{text}");
    }
}

#[test]
fn lengths_with_units_come_out_in_one() {
    assert_eq!(
        plain("Length,Qty\n5' 6 1/2\",1\n8',2\n\"92 5/8\"\"\",3"),
        Ok(vec![(66.5, 1), (96.0, 2), (92.625, 3)])
    );
    let millimetres = Options { unit: Some(Unit::Millimetre), ..Options::default() };
    assert_eq!(
        orders("Länge in m;Anzahl\n2,4;1\n60 cm;2", &millimetres),
        Ok(vec![(2400.0, 1), (600.0, 2)])
    );
}

#[test]
fn what_is_unclear_is_refused_with_its_row_and_value() {
    for (text, expected) in [
        ("Length,Qty\n100,1\nabout 5,2", "row 3: the length \"about 5\" is not a number"),
        ("Length,Qty\n100,1.5", "row 2: the quantity \"1.5\" is not a whole number"),
        ("Length,Qty\n100,\n200,1", "row 2: the quantity is empty"),
        ("Length,Qty\n-100,1", "row 2: the length \"-100\" is negative"),
        ("Length;Qty\n1.200;1", "row 2: the length \"1.200\" could have decimals or thousands"),
        ("Length,Qty\n1,200,4", "row 2: \"1 | 200 | 4\" has more cells"),
        ("Name,Length,Qty\n\"post,100,1\nrail,200,2", "row 2: a quotation mark is never closed"),
        ("Length,Länge,Qty\n1,2,3", "row 1: both"),
        ("Length,Boards\n100,4", "\"Boards\" holds numbers"),
        ("Length,Qty\n2 m,1\n300,1", "row 3: the length \"300\" has no unit"),
        ("Length,Qty,Material\n100,1,oak\n200,1,", "row 3: the material is empty"),
        ("100,4\n200,5", "no length column"),
        ("", "empty"),
    ] {
        let error = plain(text).unwrap_err();
        assert!(error.contains(expected), "{text}: {error}");
    }
}

#[test]
fn a_mapping_names_or_numbers_the_columns() {
    assert_eq!(
        orders("100,4\n200,5", &mapped(&["length=1", "quantity=2"])),
        Ok(vec![(100.0, 4), (200.0, 5)])
    );
    assert_eq!(
        orders("Length,Maß,n\n1,100,4", &mapped(&["length=maß", "quantity=N"])),
        Ok(vec![(100.0, 4)])
    );
    assert_eq!(orders("Length,Width\n100,4", &mapped(&["quantity=none"])), Ok(vec![(100.0, 1)]));
}

#[test]
fn a_stock_list_has_prices_and_may_be_unlimited() {
    let list = read(
        "Länge;Bestand;Preis;Werkstoff\n6000;;41,50 €;S235\n1850;1;0;S235".as_bytes(),
        Kind::Stock,
        &Options::default(),
        &Budget::new(None, None),
        &mut Vec::new(),
    );
    let rows: Vec<_> = list
        .unwrap()
        .entries
        .into_iter()
        .map(|row| (row.length, row.quantity, row.cost, row.material.name.clone()))
        .collect();
    assert_eq!(
        rows,
        [(6000.0, None, Some(41.5), "S235".into()), (1850.0, Some(1), Some(0.0), "S235".into())]
    );
}

#[test]
fn random_lists_read_back_whatever_their_dialect() {
    use encoding_rs::{SHIFT_JIS, UTF_8, WINDOWS_1252};
    // About ten for each pair of a dialect and an encoding.
    for seed in 0..120 {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let dialects = [
            (["Name", "Length", "Qty", "Remark"], ",", ".", "\"Bob’s, \"\"big\"\"\"", WINDOWS_1252),
            (["Bezeichnung", "LÄNGE", "Anzahl", "Notiz"], ";", ",", "Tür", WINDOWS_1252),
            (["部材名", "長さ", "本数", "備考"], ",", ".", "土台", SHIFT_JIS),
            (["id", "length", "quantity", "x"], "\t", ".", "a;b", UTF_8),
        ];
        let &(names, delimiter, mark, name, code_page) = dialects.choose(random).unwrap();
        let expected: Vec<(f64, u32)> = (0..random.random_range(1..20))
            .map(|_| {
                (f64::from(random.random_range(1..900_000)) / 100.0, random.random_range(0..5000))
            })
            .collect();
        let mut columns = [0, 1, 2, 3];
        columns.shuffle(random);
        let line = |cells: [&str; 4]| columns.map(|column| cells[column]).join(delimiter) + "\r\n";
        let mut text = "Job 7\r\n".repeat(random.random_range(0..3)) + &line(names);
        for (length, quantity) in &expected {
            text += &line([""; 4]).repeat(random.random_range(0..2));
            text += &line([
                name,
                &length.to_string().replace('.', mark),
                &quantity.to_string(),
                "see plan",
            ]);
        }
        let bytes = match random.random_range(0..3) {
            0 => code_page.encode(&text).0.into_owned(),
            1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => text.clone().into_bytes(),
        };
        assert_eq!(plain(bytes), Ok(expected), "seed {seed}: {text}");
    }
}

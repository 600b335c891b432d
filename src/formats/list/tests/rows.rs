//! Which rows are pieces, which are passed over, and which stop the file.

use super::*;

#[test]
fn totals_are_known_by_their_words_or_their_sums() {
    check(
        Kind::Orders,
        &[
            (
                "Name,Length,Qty\na,100,2\nb,200,1\n,,3",
                "a 100×2; b 200×1 # row 4: skipped the total",
            ),
            ("Name,Length,Qty\na,100,2\nb,200,1\n,400,3", "a 100×2; b 200×1"),
            ("Name,Length,Qty\na,100,2\nTotal for level 1,200,2\nb,50,1", "a 100×2; b 50×1"),
            (
                "Type,Length,Count\nW8X10,100,1\nW8X10,200,1\nW8X10: 2,300,2",
                "100×1 W8x10; 200×1 W8x10",
            ),
            ("名称,長さ,本数\n柱,100,2\n合　計,,2", "柱 100×2"),
            ("Name,Length,Qty\na,100,2\nTotal,,5", "a 100×2 # differs from the 2 pieces above it"),
            ("Name,Length,Qty\na,100,2\nTotal,700,5", "!does not add up"),
            (
                "Name,Length,Qty\na,100,2\nTotal station arm,700,2",
                "a 100×2; Total station arm 700×2",
            ),
            ("Name,Length,Note\na,100,total length\nb,100,", "a 100×1; b 100×1"),
            ("Length,Qty\n100,1\n200,1\n300,2", "100×1; 200×1; 300×2"),
        ],
    );
    check(Kind::Stock, &[("Length,Qty\n2000,1\n4000,1\n6000,", "2000×1; 4000×1; 6000×∞")]);
}

#[test]
fn footers_rules_and_settings_do_not_stop_a_file() {
    let expected = "a 100×2; b 200×1";
    check(
        Kind::Orders,
        &[
            (
                "Name,Length,Qty\na,100,2\nPage 1 of 2\nName,Length,Qty\nb,200,1\n,Page 2 of 2,",
                expected,
            ),
            ("Name,Length,Qty\na,100,2\nPrinted,2024-03-04,Page 1\nb,200,1", expected),
            (
                "Name,Length,Qty\n====,====,====\na,100,2\nGround floor,,\nb,200,1\n,0,0\n7,,",
                expected,
            ),
            ("| Name | Length | Qty |\n|---|--:|--:|\n| a | 100 | 2 |\n| b | 200 | 1 |", expected),
            (
                "Name,Length,Qty\na,100,2\nb,200,1\n\nKerf,3\nStock length,6000\nChecked by,QA",
                expected,
            ),
            ("Name,Length,Qty\na,100,2\nb,200,1\n\nSettings\nEnd cut,10\nTrim,5,5", expected),
            ("Stock length,6000,10\nBlade,3,1\nName,Length,Qty\na,100,2\nb,200,1", expected),
            ("Stock length,Kerf\n6000,3\n\nName,Length,Qty\na,100,2\nb,200,1", expected),
            ("Name,Length,Qty\na,100,2\nb,200,1\n\nHardware,Item,Qty\nx,Screw,40", expected),
            (
                "Name,Length,Qty\na,100,2\nb,200,1\n\nNOTE,Lengths are exact; the sockets leave 2 mm at each end",
                expected,
            ),
            ("Name,Length,Qty\nTrim,100,2\nBlade,200,1", "Trim 100×2; Blade 200×1"),
        ],
    );
}

#[test]
fn one_file_can_hold_the_orders_and_the_stock() {
    for text in [
        "Parts\nLength,Qty\n100,2\n\nStock\nLength,Qty\n6000,9",
        "Stock\nLength,Qty\n6000,9\n\nParts\nLength,Qty\n100,2",
        "Cut length,Qty\n100,2\n\nStock length,Qty\n6000,9",
    ] {
        check(Kind::Orders, &[(text, "100×2")]);
        check(Kind::Stock, &[(text, "6000×9")]);
    }
}

#[test]
fn what_may_be_a_piece_is_never_lost() {
    check(
        Kind::Orders,
        &[
            (
                "Name,Length,Qty\na,100,2\nPlate,,2",
                "!row 3: the length is empty in \"Plate | 2\"; fill it in, or leave such rows out with --skip-incomplete",
            ),
            ("Name,Length,Qty\na,100,2\nPlate,-,4", "!--skip-incomplete"),
            ("Name,Length,Qty\na,100,2\nPlate,0,4", "!must be above 0"),
            ("Name,Length\na,100\nb,\nc,200", "!row 3: the length is empty"),
            (
                "Name,Material,Length,Qty\na,Oak,100,1\nb,Oak,,\nc,Oak,5,1",
                "!row 3: the length is empty",
            ),
            ("Name,Length,Qty\na,100,2\nb,12oo,", "!row 3"),
            ("Name,Length,Qty\na,100,2\nb;200;1", "!row 3: \"b;200;1\" is not split"),
            (
                "a,100,2\nName,Length,Qty\nb,200,1",
                "!row 1: \"a | 100 | 2\" stands above the header",
            ),
            (
                "Name,Length,Qty\na,100,2\n\nQty,Length,Name\n1,200,b",
                "!row 4: \"Qty | Length | Name\" begins a second list",
            ),
            ("Length,Qty\n100,2\n\nQty,Length,Name\n1,200,b", "!begins a second list"),
        ],
    );
}

#[test]
fn rows_without_a_length_can_be_skipped_but_not_those_with_a_garbled_one() {
    let options = Options { skip_incomplete: true, ..Options::default() };
    let read = |text| reading(text, Kind::Orders, &options);
    let (entries, notes) = read("Name,Length,Qty\nPlate,,4\na,100,2\nBolt,n/a,8").unwrap();
    assert_eq!(entries, "a 100×2");
    assert!(notes.contains("row 2: skipped the row without a length") && notes.contains("row 4: "));
    assert!(read("Name,Length,Qty\na,12oo,2").unwrap_err().contains("\"12oo\" is not a number"));
}

#[test]
fn rows_that_are_turned_off_are_not_cut() {
    check(
        Kind::Orders,
        &[
            (
                "Länge;Anzahl;Aktiv\n100;1;WAHR\n200;1;FALSCH\n;1;FALSCH",
                "100×1 # row 3: skipped the disabled row",
            ),
            ("Length,Qty,Include\n100,1,x\n200,1,", "100×1"),
            ("Length,Qty,Exclude\n100,1,\n200,1,yes", "100×1"),
            ("Length,Qty,Status\n100,1,open\n200,1,Cancelled", "100×1"),
            ("Length,Qty,Use\n100,1,door frame", "100×1"),
            ("Length,Qty,Enabled\n100,1,true\n200,1,later", "!neither yes nor no"),
        ],
    );
}

#[test]
fn a_ditto_mark_stands_for_the_cell_above() {
    check(
        Kind::Orders,
        &[
            (
                "Name;Material;Length;Qty\na;Oak;100;2\nb;''; do. ;1\nc;Fir;50;〃\nd;同上;20;3",
                "a 100×2 Oak; b 100×1 Oak; c 50×1 Fir; d 20×3 Fir",
            ),
            ("Material,Length\n〃,100\nOak,200", "!row 2: the material is empty"),
        ],
    );
}

#[test]
fn a_report_in_aligned_columns_is_read_by_position() {
    let report = "\
 MATERIAL LIST          Page: 1
 ---------------------------------------------
 Size        Grade     Qty.   Length(mm)  Weight(kg)
 ---------------------------------------------
 HEA160      S355         2        3400       103.4
 HEA160      S355        10         900        27.4
                                 ------      ------
                                  15800       480.8
 UPN 100     S235         1        2100        22.3
                                   2100        22.3";
    check(Kind::Orders, &[(report, "3400×2 HEA160 S355; 900×10 HEA160 S355; 2100×1 UPN 100 S235")]);
}

#[test]
fn summaries_and_rows_that_are_commented_out_are_passed_over() {
    check(
        Kind::Orders,
        &[
            ("Length,Qty\n#REF!,2\n1200,4", "!row 2: the length \"#REF!\""),
            ("Name,Length,Qty\nSummary board,900,2", "Summary board 900×2"),
            ("Length,Qty\n# 2400,2\n1200,4", "1200×4 # row 2: skipped the remark"),
            (
                "Name,Length,Dia,Qty\nA,900,12,2\nB,700,12,1\nSummary by diameter\n,,12,3",
                "A 900×2 Ø12; B 700×1 Ø12",
            ),
        ],
    );
}

#[test]
fn a_merged_length_counts_once_for_each_quantity() {
    let (mut book, format) = (Workbook::new(), Format::new());
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["Length", "Qty", "End"]).unwrap();
    sheet.write_column(1, 2, ["left", "right", "left", "right"]).unwrap();
    for (row, column, text) in [(1, 0, "1045"), (1, 1, "2"), (3, 0, "600")] {
        sheet.merge_range(row, column, row + 1, column, text, &format).unwrap();
    }
    sheet.write_column(3, 1, [3, 4]).unwrap();
    assert_eq!(
        plain(book.save_to_buffer().unwrap()),
        Ok(vec![(1045.0, 2), (600.0, 3), (600.0, 4)])
    );
}

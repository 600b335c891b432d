//! XLSX, XLS and ODS: their worksheets, their merged cells, and files that try to be too large.

use std::io::{Cursor, Write};

use super::*;

fn entries(bytes: &[u8]) -> Result<String, String> {
    reading(bytes, Kind::Orders, &Options::default()).map(|(entries, _)| entries)
}

/// `rows` are the XML of one worksheet, with `<r` and `<c` for rows and cells.
fn ods(rows: &str) -> Vec<u8> {
    let tags = [
        ("<r", "<table:table-row"),
        ("</r>", "</table:table-row>"),
        ("<c", "<table:table-cell"),
        ("</c>", "</table:table-cell>"),
    ];
    let rows = tags.iter().fold(rows.to_owned(), |rows, (short, long)| rows.replace(short, long));
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    write!(archive, "<table:table table:name=\"Cuts\">{rows}</table:table>").unwrap();
    archive.finish().unwrap().into_inner()
}

/// A workbook of Excel 97 with these records about itself and in its one worksheet.
fn xls(global: &[(u16, Vec<u8>)], cells: &[(u16, Vec<u8>)]) -> Vec<u8> {
    let part = |records: &[(u16, Vec<u8>)]| -> Vec<u8> {
        let all = [&[(0x809, vec![0, 6])], records, &[(0x0a, Vec::new())]].concat();
        all.iter()
            .flat_map(|(kind, data)| [shorts(&[*kind, data.len() as u16]), data.clone()].concat())
            .collect()
    };
    let start = |at: usize| {
        part(
            &[global, &[(0x85, [&(at as u32).to_le_bytes()[..], b"\0\0\x01\0a"].concat())]]
                .concat(),
        )
    };
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    let stream = [start(start(0).len()), part(cells)].concat();
    file.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
    file.into_inner().into_inner()
}

fn shorts(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

#[test]
fn a_workbook_is_read_from_its_one_list_or_the_named_one() {
    let cuts: &[&[&str]] = &[
        &["Haus 12"],
        &[],
        &["Pos", "Länge", "Anzahl"],
        &["a", "1.2", "3"],
        &["b", "８５０", "2"],
    ];
    let expected = Ok(vec![(1.2, 3), (850.0, 2)]);
    assert_eq!(plain(workbook(&[("Cover", &[&["Hello"]]), ("Cuts", cuts)])), expected);
    let two = workbook(&[("Cuts", cuts), ("More", &[&["Length", "Qty"], &["DATE", "1"]])]);
    assert!(plain(&two).unwrap_err().contains("\"Cuts\", \"More\""));
    let named =
        |name: &str| orders(&two, &Options { worksheet: Some(name.into()), ..Options::default() });
    assert_eq!(named("cuts"), expected);
    assert!(named("More").unwrap_err().contains("row 2: the length \"2025-03-04\""));
    assert!(named("Less").unwrap_err().contains("no worksheet \"Less\""));
}

#[test]
fn a_zip_bomb_and_an_endless_list_are_refused() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive
        .start_file(
            "xl/sharedStrings.xml",
            zip::write::SimpleFileOptions::default().compression_level(Some(1)),
        )
        .unwrap();
    std::io::copy(&mut std::io::Read::take(std::io::repeat(b' '), 70 << 20), &mut archive).unwrap();
    assert!(plain(archive.finish().unwrap().into_inner()).unwrap_err().contains("once unpacked"));
    assert!(
        plain("Length\n".to_owned() + &"1\n".repeat(200_000))
            .unwrap_err()
            .contains("more than 100000 rows")
    );
}

#[test]
fn the_orders_and_the_stock_are_each_found_on_their_worksheet() {
    let file = workbook(&[
        ("Stock", &[&["Length", "Qty"], &["6000", "9"]]),
        ("Parts", &[&["Length", "Qty"], &["100", "2"]]),
    ]);
    assert_eq!(entries(&file).unwrap(), "100×2");
    let (stock, notes) = reading(&file, Kind::Stock, &Options::default()).unwrap();
    assert!(stock == "6000×9" && notes.contains("not the lists on \"Parts\""), "{stock} {notes}");
}

#[test]
fn the_worksheet_with_quantities_wins_over_one_with_bare_sizes() {
    let file = workbook(&[
        ("Rolls", &[&["Width"], &["900"]]),
        ("May", &[&["Width", "Number ordered"], &["250", "7"]]),
    ]);
    assert_eq!(entries(&file).unwrap(), "250×7");
}

#[test]
fn a_merged_cell_names_the_material_of_all_its_rows() {
    let mut file = Workbook::new();
    let sheet = file.add_worksheet();
    sheet.write_row(0, 0, ["Profile", "Length"]).unwrap();
    sheet.write_column(1, 1, [100, 200, 300]).unwrap();
    sheet.merge_range(1, 0, 2, 0, "HEA160", &Format::new()).unwrap();
    sheet.write(3, 0, "UPN100").unwrap();
    assert_eq!(
        entries(&file.save_to_buffer().unwrap()).unwrap(),
        "100×1 HEA160; 200×1 HEA160; 300×1 UPN100"
    );
}

#[test]
fn ods_repeats_merges_and_comments_are_understood() {
    let file = ods(
        r#"<r><c><text:p>Material</text:p></c><c table:number-columns-repeated="9000"/><c><text:p>Length</text:p></c></r>
        <r table:number-rows-repeated="900000"><c table:number-columns-repeated="16384"/></r>
        <r><c table:number-rows-spanned="3"><office:annotation><text:p>ask</text:p></office:annotation><text:p>A&amp;B<text:s/>1</text:p></c>
        <c table:number-columns-repeated="9000"/><c office:value="1200.5"><text:p>1.201</text:p></c></r>
        <r table:number-rows-repeated="2"><c table:number-columns-repeated="9001"/><c office:value="7"/></r>"#,
    );
    assert_eq!(entries(&file).unwrap(), "1200.5×1 A&B 1; 7×1 A&B 1; 7×1 A&B 1");
}

#[test]
fn xls_texts_numbers_formulas_and_dates_are_understood() {
    // The second shared text goes on in the next record, in wide characters.
    let texts = [
        (0xfc, [&[0; 8][..], b"\x06\0\0Length\x03\0\0Q"].concat()),
        (0x3c, b"\x01t\0y\0".to_vec()),
    ];
    let styles = [(0xe0, shorts(&[0, 0])), (0xe0, shorts(&[0, 14]))];
    let global = [&texts[..], &styles].concat();
    let mut cells = vec![
        (0xfd, shorts(&[0, 0, 0, 0, 0])),
        (0xfd, shorts(&[0, 1, 0, 1, 0])),
        // 12.5 in hundredths, and then a whole 3.
        (0xbd, shorts(&[1, 0, 0, 1250 << 2 | 3, 0, 0, 3 << 2 | 2, 0, 1])),
        (0x06, shorts(&[2, 0, 0, 0, 0, 0, 0xffff])),
        (0x207, b"\x03\0\0850".to_vec()),
        (0x06, [&shorts(&[2, 1, 0])[..], &2f64.to_le_bytes()].concat()),
    ];
    assert_eq!(entries(&xls(&global, &cells)).unwrap(), "12.5×3; 850×2");
    cells[2] = (0x203, [&shorts(&[1, 0, 1])[..], &45720f64.to_le_bytes()].concat());
    cells.push((0x27e, shorts(&[1, 1, 0, 1 << 2 | 2, 0])));
    assert!(
        entries(&xls(&global, &cells)).unwrap_err().contains("row 2: the length \"2025-03-04\"")
    );
    assert!(entries(&xls(&[(0x2f, shorts(&[1]))], &[])).unwrap_err().contains("password"));
}

#[test]
fn a_small_workbook_cannot_repeat_its_way_out_of_the_limits() {
    let filled =
        r#"<r table:number-rows-repeated="999999"><c table:number-columns-repeated="9999">"#;
    let long_text = format!("{filled}<text:p>{}</text:p></c></r>", "x".repeat(50_000));
    assert!(entries(&ods(&long_text)).unwrap_err().contains("too large"));
    let text = (0xfc, [&[0; 8][..], &shorts(&[60_000]), &[0], &[b'x'; 60_000]].concat());
    let uses: Vec<_> = (0..2000).map(|row| (0xfd, shorts(&[row, 0, 0, 0, 0]))).collect();
    assert!(entries(&xls(&[text], &uses)).unwrap_err().contains("too large"));
}

#[test]
fn xlsx_styles_and_worksheets_cannot_copy_a_long_value_without_end() {
    let long = "x".repeat(50_000);
    for parts in [
        vec![("xl/styles.xml", format!("<name val='{long}'/>{}", "<xf/>".repeat(5000)))],
        vec![
            ("xl/_rels/workbook.xml.rels", format!("<Relationship Target='{long}'/>")),
            ("xl/workbook.xml", "<sheet name='a'/>".repeat(5000)),
        ],
    ] {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, content) in parts {
            archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            archive.write_all(content.as_bytes()).unwrap();
        }
        assert!(
            entries(&archive.finish().unwrap().into_inner()).unwrap_err().contains("too large")
        );
    }
}

#[test]
fn the_cut_list_is_not_taken_for_the_stock_for_having_quantities() {
    let book = workbook(&[
        ("Sheet1", &[&["Length", "Qty"], &["200", "5"]]),
        ("Sheet2", &[&["Material", "Length"], &["Oak", "5000"]]),
    ]);
    let refusal = reading(book, Kind::Stock, &Options::default()).unwrap_err();
    assert!(refusal.contains("could be on any of the worksheets"), "{refusal}");
}

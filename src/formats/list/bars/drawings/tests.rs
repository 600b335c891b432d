use super::*;

fn read(text: &str, kind: Kind) -> Result<Drawings, String> {
    let read = read_drawings(
        text.as_bytes(),
        kind,
        &Options::default(),
        &Budget::new(None, None),
        &mut Vec::new(),
    );
    read.map_err(|error| error.to_string())?.ok_or("no column of files".into())
}

#[test]
fn a_parts_list_gives_each_drawing_its_quantity_material_rotation_and_priority() {
    let list = "Orders of Monday\n\
        Pos;Drawing no.;File name;Qty;Max qty;Material;Thickness;Rotation;Mirror;Priority\n\
        1;D-1;parts/a.dxf;12;;S235;3;0 180;yes;urgent\n\
        2;D-2;b.svg;0;unlimited;S235;5;90;;\n\
        3;D-3;c.dxf;2;4;S235;5;free;no;low\n\
        Total;;;14;;;;;;\n";
    let rows = read(list, Kind::Orders).unwrap().rows;
    let figures: Vec<_> = rows
        .iter()
        .map(|Drawn { file, entry, .. }| {
            (&**file, entry.quantity, entry.max_quantity, entry.priority)
        })
        .collect();
    assert_eq!(
        figures,
        [
            ("parts/a.dxf", Some(12), None, 2),
            ("b.svg", Some(0), Some(u32::MAX), 0),
            ("c.dxf", Some(2), Some(4), -1)
        ]
    );
    let turns: Vec<_> =
        rows.iter().map(|row| (row.rotation.clone().unwrap(), row.allow_mirror)).collect();
    let (half, quarter) =
        (Rotation::Listed(vec![0.0, 180.0]), Rotation::Listed(vec![0.0, 90.0, 180.0, 270.0]));
    assert_eq!(turns, [(half, Some(true)), (quarter, None), (Rotation::Free, Some(false))]);
    let names: Vec<&str> = rows.iter().map(|row| &*row.entry.material.name).collect();
    assert!(names[0] != names[1] && names[1] == names[2] && names[0].contains("S235"), "{names:?}");
}

#[test]
fn a_row_that_could_be_misread_is_refused_by_its_number() {
    for (row, cause) in [
        (",3,0", "the file is empty"),
        ("a.dxf,3,0,180", "more cells than the header"),
        ("a.dxf,3,\"22,5\"", "is no rotation"),
        ("a.dxf,3,360", "is no rotation"),
        ("a.dxf,3,sideways", "is no rotation"),
        ("a.dxf,2.5,0", "not a whole number"),
        ("a.dxf,,0", "the quantity is empty"),
    ] {
        let error =
            read(&format!("file,quantity,rotation\nb.dxf,1,0\n{row}\n"), Kind::Orders).unwrap_err();
        assert!(error.contains("row 3") && error.contains(cause), "{row}: {error}");
    }
}

#[test]
fn a_list_of_sheets_may_have_sizes_or_drawings_or_both() {
    assert_eq!(read("length,width\n3000,1500\n", Kind::Stock).unwrap_err(), "no column of files");
    let both =
        read("length,width,file,price\n3000,1500,,90\n,,rest.dxf,12.5\n", Kind::Stock).unwrap();
    let [Drawn { file, entry, .. }] = &both.rows[..] else { panic!("{both:?}") };
    assert_eq!((both.has_sizes, &**file, entry.row, entry.cost), (true, "rest.dxf", 3, Some(12.5)));
}

#[test]
fn the_files_are_found_by_their_names_under_any_title_but_not_without_a_header() {
    let rows = read("name,qty\nside.svg,2\n", Kind::Orders).unwrap().rows;
    assert_eq!((&*rows[0].file, rows[0].entry.quantity), ("side.svg", Some(2)));
    assert_eq!(read("side.svg,2\n", Kind::Orders).unwrap_err(), "no column of files");
}

#[test]
fn the_parts_are_found_in_a_workbook_that_also_lists_the_sheets() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let tables = [
        [["Length", "Width", "Quantity"], ["2000", "1000", "3"]],
        [["Drawing", "Rotation", "Quantity"], ["side", "0 180", "7"]],
    ];
    for table in tables {
        workbook.add_worksheet().write_row_matrix(0, 0, table).unwrap();
    }
    let (bytes, budget) = (workbook.save_to_buffer().unwrap(), Budget::new(None, None));
    let read =
        |kind| read_drawings(&bytes, kind, &Options::default(), &budget, &mut Vec::new()).unwrap();
    let rows = read(Kind::Orders).unwrap().rows;
    assert_eq!((&*rows[0].file, rows[0].entry.quantity), ("side", Some(7)));
    assert!(read(Kind::Stock).is_none());
}

//! Garment patterns in AAMA and ASTM DXF.

use super::*;

pub const GRADED: &str = include_str!("../../../../tests/files/drawings/aama-graded.dxf");

/// One piece in millimetres, with `_` for a space in its texts.
fn garment(quantity: &str, entities: &str) -> String {
    let text = |content: &str| format!(" 0 TEXT 8 1 10 0 20 0 1 {content} ");
    let block =
        format!("0 BLOCK 2 b {} {} {entities} 0 ENDBLK", text("Piece_Name:_Yoke"), text(quantity));
    dxf(0, &block, &text("Units:_METRIC")).replace('_', " ")
}

const TRIANGLE: &str = "0 LWPOLYLINE 8 1 70 1 10 0 20 0 10 100 20 0 10 0 20 300";

#[test]
fn each_block_is_a_piece_with_its_name_size_and_lines() {
    let both = [[508.0, 711.2, 361_289.6, 0.0, 1.0], [533.4, 736.6, 392_902.44, 0.0, 1.0]];
    assert_parts(GRADED, &Options::default(), &both);
    assert_eq!(layers(GRADED), ["7", "8"]);
    let medium = shapes(GRADED, &Options { sizes: vec!["m".into()], ..Options::default() });
    assert_eq!((medium.len(), medium[0].name.as_deref()), (1, Some("FRONT M")));
    let missing = read_with(GRADED, &Options { sizes: vec!["XL".into()], ..Options::default() });
    assert!(missing.unwrap_err().to_string().contains(r#"--size chooses among "S", "M""#));
}

#[test]
fn other_sizes_take_the_quantity_of_the_sample_size() {
    let sample_only =
        GRADED.replacen("Quantity: 1", "Category: A", 1).replace("Quantity: 1", "Quantity: 4");
    assert!(shapes(&sample_only, &Options::default()).iter().all(|piece| piece.copies == 4));
    assert!(refusal(&garment("Quantity:_two", TRIANGLE)).contains("the quantity \"two\""));
}

#[test]
fn the_grain_runs_along_x_and_a_pair_is_mirrored_across_it() {
    let file = garment("Quantity:_2,1", &format!("{TRIANGLE} 0 LINE 8 7 10 10 20 10 11 10 21 100"));
    assert_parts(
        &file,
        &Options::default(),
        &[[300.0, 100.0, 15_000.0, 0.0, 2.0], [300.0, 100.0, 15_000.0, 0.0, 1.0]],
    );
    let tips = shapes(&file, &Options::default())
        .into_iter()
        .map(|piece| piece.polygon.outline.iter().find(|vertex| vertex.x == 300.0).unwrap().y);
    assert_eq!(tips.collect::<Vec<_>>(), [100.0, 0.0]);
}

#[test]
fn a_half_piece_is_unfolded_with_its_cut_outs_and_notches() {
    let inner = "0 LINE 8 6 10 0 20 0 11 0 21 300 0 CIRCLE 8 11 10 30 20 50 40 5 0 POINT 8 4 10 50 20 0 0 POINT 8 2 10 0 20 0";
    let file = garment("Quantity:_1", &format!("{TRIANGLE} {inner}"));
    assert_parts(&file, &Options::default(), &[[200.0, 300.0, 30_000.0 - 50.0 * PI, 2.0, 1.0]]);
    assert_eq!(layers(&file), ["6", "4", "4"]);
}

#[test]
fn a_piece_keeps_its_fabric() {
    let file = garment("Material:_Lining", TRIANGLE);
    assert_eq!(shapes(&file, &Options::default())[0].fabric, "Lining");
}

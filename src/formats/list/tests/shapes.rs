//! Lists that are not one plain table: side by side, without a header, or in groups.

use super::*;

#[test]
fn tables_side_by_side_are_read_in_turn_or_refused() {
    check(
        Kind::Orders,
        &[
            ("Length,Qty,,Length,Qty\n100,2,,300,4\n200,1", "100×2; 200×1; 300×4 # read 2 tables"),
            (
                "Steel1,,Steel2\nLength,Qty,Length,Qty\n100,2,100,2\n,,50,1",
                "100×2 Steel1; 100×2 Steel2; 50×1 Steel2",
            ),
            ("Length,Qty,,Length,Qty\n100,2,,300,4\n200,1,,,3o", "!row 3"),
            ("Length,Qty,,Stock length,Stock qty\n100,2,,6000,9", "100×2"),
            ("Length,Qty,,Length,Qty\n100,2,,100,2", "!may be copies"),
            (
                "Name,Length,Qty,,Name,Cut length,Pcs\na,100,2,,b,300,4",
                "!several tables side by side",
            ),
        ],
    );
    for text in [
        "Parts,,,Stock\nLength,Qty,,Length,Qty\n100,2,,6000,9",
        "Stock,,,Parts\nLength,Qty,,Length,Qty\n6000,9,,100,2",
    ] {
        check(Kind::Orders, &[(text, "100×2")]);
        check(Kind::Stock, &[(text, "6000×9")]);
    }
    let right = mapped(&["length=4", "quantity=5"]);
    assert_eq!(orders("Length,Qty,,Length,Qty\n100,2,,300,4", &right), Ok(vec![(300.0, 4)]));
}

#[test]
fn a_list_without_a_header_is_read_only_where_its_cells_leave_no_doubt() {
    check(
        Kind::Orders,
        &[
            ("1200\n800.5\n1200", "1200×1; 800.5×1; 1200×1 # has no header"),
            ("4,1200 mm\n2,80 cm", "1200×4; 800×2"),
            ("Leg,700 mm,4\nRail,500 mm,4", "Leg 700×4; Rail 500×4"),
            ("1,1200 mm\n2,800 mm", "!no length column"),
            ("40 mm,1200 mm\n20 mm,800 mm", "!no length column"),
            ("1200 mm,16\n800 mm,12", "!no length column"),
            ("6000\n1200\n800", "!no length column"),
            ("1200,4\n800,2", "!no length column"),
            ("2\n100\n60\n40", "!no length column"),
        ],
    );
}

#[test]
fn a_heading_that_changes_the_numbers_under_it_is_not_passed_over() {
    let frames = "Name,Length,Qty\nFrame (x4),,\na,100,2";
    check(
        Kind::Orders,
        &[
            (frames, "!row 2: the quantities under \"Frame (x4)\" could be for one assembly"),
            ("Name,Length,Total qty\nFrame (x4),,\na,100,8", "a 100×8"),
            ("Name,Length,Qty\na,100,2\nUnits: cm\nb,20,1", "!row 3: \"Units: cm\" gives a unit"),
            ("Name,Length (cm),Qty\na,100,2\nUnits: cm\nb,20,1", "a 100×2; b 20×1"),
        ],
    );
    assert_eq!(orders(frames, &mapped(&["quantity=Qty"])), Ok(vec![(100.0, 2)]));
    let millimetres = Options { unit: Some(Unit::Millimetre), ..Options::default() };
    for line in ["All dimensions in cm unless noted otherwise.", "Cut list (cm)"] {
        assert_eq!(orders(format!("{line}\nLength,Qty\n10,2"), &millimetres), Ok(vec![(100.0, 2)]));
    }
}

#[test]
fn skipping_an_assembly_does_not_lose_how_often_it_is_built() {
    let options = Options { skip_incomplete: true, ..Options::default() };
    let read = |frames| {
        orders(format!("Item,Name,Length,Qty\n1,Frame,,{frames}\n1.1,Leg,100,4"), &options)
    };
    assert_eq!(read(1), Ok(vec![(100.0, 4)]));
    assert!(read(2).unwrap_err().contains("for one assembly or for all"));
}

#[test]
fn stock_in_a_heading_holds_for_the_groups_under_it() {
    check(
        Kind::Orders,
        &[
            (
                "Length,Qty\n2x4\nNorth\n1,1\nSouth\n2,1\n2x6\nNorth\n3,1\nSouth\n4,1",
                "1×1 2x4; 2×1 2x4; 3×1 2x6; 4×1 2x6",
            ),
            (
                "Length,Qty\n2x4\n1,1\nNorth\n2,1\nSouth\n3,1\n2x6\n4,1\nEast\n5,1",
                "1×1 2x4; 2×1 2x4; 3×1 2x4; 4×1 2x6; 5×1 2x6",
            ),
            (
                "Length,Qty\nIroko\n1,1\nSapele\n2,1",
                "1×1; 2×1 # \"Iroko\" and \"Sapele\" share their stock",
            ),
        ],
    );
}

#[test]
fn pieces_are_told_from_what_stands_between_and_after_them() {
    check(
        Kind::Orders,
        &[
            ("Profile,Qty,Length\nL60*6,100,188\nTotal  L60*6,,18750", "188×100 L60*6"),
            ("Name,Length,Qty\na,100,2\n\nStock,6000,5", "a 100×2"),
            (
                "Name,Length,Qty\na,100,2\n\nHardware,Item,Qty\nx,Screw,40\n\nb,200,1",
                "!row 7: \"b | 200 | 1\" could be a piece",
            ),
            (
                "Name,Length,Qty,Note\na,100,2,\nb,,,to be measured on site before we can cut it\nc,5,1,",
                "!row 3: the length is empty",
            ),
            ("Length,Dia,Nos,No of beams\n100,12,2,3", "100×6 Ø12"),
            ("Length,Qty,Multiplier\n100,2,3", "100×6"),
        ],
    );
}

#[test]
fn sizes_in_one_cell_give_the_length_and_the_section() {
    check(
        Kind::Orders,
        &[
            (
                "Part,Rough size (in),Final size (in),Qty\nLeg,32 x 2 x 2,30 x 1.5 x 1.5,4\nRail,21x3x1,20x2.5x0.75,2",
                "Leg 32×4 2x2; Rail 21×2 3x1 # took \"Rough size (in)\" apart as length x width x height",
            ),
            ("Part,T x W x L,Qty\nBlock,45x90x40,3", "Block 40×3 90x45"),
            (
                "Part,Size,Qty\nStud,2 x 4 x 8',3\nPlate,2 x 6 x 10',1",
                "Stud 8×3 2x4; Plate 10×1 2x6",
            ),
            ("Part,Size,Qty\nLeg,700x45x90,4\nBlock,40x45x90,1", "!no length column"),
            ("Part;Size;Qty\nLeg;1.200x45x45;4", "!no length column"),
            ("Part,Size,Qty\nPost,100x50x4,4\nRail,40x40x2,2", "!no length column"),
            ("Size,Run,Qty\n100x50x4,2400,2", "!no length column"),
            ("Size,Length,Qty\n100x50x4,2400,2", "2400×2 100x50x4"),
            (
                "Part,Size,Qty\nLeg,700x45x45,4\nRail,900x45x45,2\nTop,to fit,1",
                "!row 4: the length \"to fit\"",
            ),
        ],
    );
}

#[test]
fn bare_numbers_are_read_only_one_way_round() {
    check(
        Kind::Orders,
        &[
            ("1200;4\n850;2", "1200×4; 850×2 # has no header"),
            ("4\t1200\n2\t850", "1200×4; 850×2"),
            ("1200,10\n850,2", "1200×10; 850×2"),
            ("Leg,700\nRail,450.5", "Leg 700×1; Rail 450.5×1"),
            // These could be 1200.4 and 850.2, lengths with diameters, and lengths in feet.
            ("1200,4\n850,2", "!no length column"),
            ("1200;12\n850;8", "!no length column"),
            ("stock;6000\nleg;700", "!no length column"),
            ("8;20\n10;2", "!no length column"),
        ],
    );
}

#[test]
fn a_list_may_run_across_the_page() {
    check(
        Kind::Orders,
        &[
            ("Mark,A,B,C\nLength (m),6,4.5,2\nQty,3,1,8", "A 6×3; B 4.5×1; C 2×8 # runs across"),
            ("Length,6000\nQty,3", "!no rows under its header"),
        ],
    );
}

#[test]
fn widths_that_all_differ_are_not_taken_for_boards() {
    check(
        Kind::Orders,
        &[
            (
                "width,length\n690,984\n680,859\n670,1953\n660,1516\n650,1135",
                "!could be a slitting list",
            ),
            ("width,length\n90,984\n140,859\n90,1953", "984×1 90; 859×1 140; 1953×1 90"),
        ],
    );
}

#[test]
fn stock_and_pieces_in_one_table_are_told_apart() {
    let both = "Type,Length,Qty\nstock,6000,\ncut,1200,4\ncut,850,2";
    check(
        Kind::Orders,
        &[
            ("Type,Name,Length\nBar,Chute,900\nPart,Rest,800", "Chute 900×1; Rest 800×1"),
            (both, "1200×4; 850×2 # row 2: skipped what is no piece"),
            (
                "Part,Length\nBoom,1431\n(offcut),566",
                "Boom 1431×1 # row 3: skipped what is no piece",
            ),
        ],
    );
    check(Kind::Stock, &[(both, "6000×∞")]);
}

#[test]
fn an_inventory_is_not_unlimited() {
    check(
        Kind::Stock,
        &[
            ("Serial,Length\nR1,100\nR2,120", "R1 100×1; R2 120×1 # each is there once"),
            ("Offcut length\n1850\n900", "1850×1; 900×1"),
            ("Length\n914\n914\n914\n685", "914×1; 914×1; 914×1; 685×1"),
            ("Id,Length\n1,50\n2,50\n3,50", "1 50×1; 2 50×1; 3 50×1"),
            ("Name,Length\nA,50\nB,50\nC,50", "A 50×∞; B 50×∞; C 50×∞"),
            ("Length,Reject count\n6000,0\n4000,0", "6000×∞; 4000×∞"),
            ("Name,Length\nLong,6000\nShort,4000", "Long 6000×∞; Short 4000×∞"),
        ],
    );
}

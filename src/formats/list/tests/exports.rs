//! The habits of particular programs and trades.

use super::*;

#[test]
fn a_bar_schedule_keeps_its_sizes_apart_whatever_it_calls_them() {
    check(
        Kind::Orders,
        &[
            ("Mark,Bar #,Length\na,4,90\nb,5,80\nc,4,70", "a 90×1 4; b 80×1 5; c 70×1 4"),
            ("Bar #,Length,Qty\n1,90,2\n2,80,1\n1,70,1", "1 90×2; 2 80×1; 1 70×1"),
            ("Varilla;Largo;Piezas\n3/8;90;2\n1/2;80;1", "90×2 3/8; 80×1 1/2"),
            ("Name,Bar,Length,Qty\na,6 m,900,2\nb,12 m,800,1", "a 900×2; b 800×1"),
            ("Pos;ds;Länge;Anz\n1;12;900;2\n2;8;800;1", "1 900×2 12; 2 800×1 8"),
            ("Type,Length,Qty\n15M,900,2\n20M,800,1", "900×2 15M; 800×1 20M"),
        ],
    );
}

#[test]
fn pipes_wires_and_beams_keep_their_sizes_apart() {
    check(
        Kind::Orders,
        &[
            ("DN,Length\n50,900\n80,800", "900×1 dn 50; 800×1 dn 80"),
            ("AWG,Length,Qty\n18,900,2\n22,800,1", "900×2 awg 18; 800×1 awg 22"),
            ("Size,Sch,Length\n2,40,900\n2,80,800", "900×1 2 sch 40; 800×1 2 sch 80"),
            ("Shape,Size,Length\nHSS,6x4,90\nL,6x4,80", "90×1 6x4 HSS; 80×1 6x4 L"),
        ],
    );
}

#[test]
fn an_article_that_comes_in_several_lengths_is_the_stock() {
    check(
        Kind::Orders,
        &[
            (
                "Artikel;Name;Länge;Stück\n5510;a;900;2\n5510;b;800;1\n5520;c;700;1",
                "a 900×2 5510; b 800×1 5510; c 700×1 5520",
            ),
            ("Code,Length,Qty\nJ-100,900,2\nJ-100,800,1", "J-100 900×2; J-100 800×1"),
            ("Code,Length,Qty\nJ-100,900,2\nJ-200,800,1", "J-100 900×2; J-200 800×1"),
            (
                "Id,Product,Slit width,Rolls\n1,PET,90,2\n2,PET,80,1\n3,OPP,80,1",
                "1 90×2 PET; 2 80×1 PET; 3 80×1 OPP",
            ),
        ],
    );
}

#[test]
fn a_breakdown_of_the_quantity_is_no_stock() {
    check(
        Kind::Orders,
        &[
            (
                "Profile,Length,Qty,Used as\n40x40,900,3,Post ×2; Rail 900×1\n40x40,800,1,Tie 800×1\n40x40,70,2,Foot×2",
                "900×3 40x40; 800×1 40x40; 70×2 40x40",
            ),
            (
                "Id,Stock,Length,Qty\na,Pine 2x4,90,4\nb,Pine 2x6,80,6",
                "a 90×4 Pine 2x4; b 80×6 Pine 2x6",
            ),
        ],
    );
}

#[test]
fn a_count_is_found_under_its_trade_name_or_refused() {
    check(
        Kind::Orders,
        &[
            ("PART_POS;NUMBER;LENGTH\np1;14;900\np2;2;800", "p1 900×14; p2 800×2"),
            ("Mark;No.;Length\na;1;900\nb;2;800\nc;4;700", "a 900×1; b 800×1; c 700×1"),
            ("Slit width,No. of slits\n90,4\n80,6", "90×4; 80×6"),
            ("Name,Length,No. of studs\na,900,4\nb,800,6", "!\"No. of studs\" holds numbers"),
            ("Longitud;Recuento\n900;2", "900×2"),
            ("Type;Total;Longueur\nIPE 200;2;900\nTotal général: 2", "900×2 IPE 200"),
            ("Type;Total;Longueur\nIPE 200;2;900\nTotal général: 1", "!\"Total\" holds numbers"),
            ("符号,切寸,本数,箇所\nG1,900,2,3", "G1 900×6"),
            ("符号,長さ,本数,継手箇所\nG1,900,2,3", "G1 900×2"),
            ("符号,長さ,本数,曲げ箇所\nG1,900,2,3", "G1 900×2"),
            ("符号,長さ,本数,使用箇所\nG1,900,2,101", "G1 900×2"),
        ],
    );
}

#[test]
fn a_length_is_found_beside_a_section_or_a_count() {
    check(
        Kind::Orders,
        &[
            (
                "Id,Qty,Item\na,4,2020 extrusion 400mm\nb,2,350 mm 2040 extrusion",
                "a 400×4 2020 extrusion; b 350×2 2040 extrusion",
            ),
            ("Qty,Item\n4,Round tube 120 mm", "!no length column"),
            ("Qty,Item\n4,Tube 40x40 x 120 mm", "!no length column"),
            ("Qty,Item\n4,Tube 40x40 1 200 mm\n2,Tube 40x40 3 mm", "!no length column"),
            (
                "Qty,Item,Need\n4,Tube 40x40 6000mm,900\n2,Tube 30x30 3000mm,800",
                "!no length column",
            ),
            ("Qty,Item\n4,2x4 8 ft 6 in", "!no length column"),
            ("Qty,Item\n4,8 ft 6 in 2x4", "!no length column"),
            ("Qty,Item\n4,2x4 10' 6 1/2\"", "!no length column"),
            ("Qty,Item\n4,2x4 8' - 6\"", "!no length column"),
            ("4 x 1200\n2x 800", "1200×4; 800×2"),
            ("4 @ 36\"\n2 @ 22 1/2\"", "36×4; 22.5×2"),
            ("600x400\n500x300", "!no length column"),
        ],
    );
}

#[test]
fn hardware_and_components_without_a_body_are_passed_over() {
    let model = "Name,Qty,Volume,Length,Width,Height\na,1,9,90,4,2\nGroup,";
    check(
        Kind::Orders,
        &[
            (
                "Name,Length,Material type\na,90,Dimensional\nScrew,4,Hardware",
                "a 90×1 Dimensional # row 3: skipped what is hardware",
            ),
            (&format!("{model}1,0,0.0,0.0,0.0"), "a 90×1 4x2 # skipped the row without a body"),
            (&format!("{model}2,0,0.0,0.0,0.0"), "!--skip-incomplete"),
            (&format!("{model}1,9,0.0,4,2"), "!--skip-incomplete"),
        ],
    );
}

#[test]
fn an_assembly_that_is_needed_several_times_is_not_skipped_over_its_parts() {
    let options = Options { skip_incomplete: true, ..Options::default() };
    let list = |count| format!("Assembly,Part,Qty,Length\nB1,,{count},\n,p1,2,900");
    assert_eq!(orders(list(1), &options), Ok(vec![(900.0, 2)]));
    assert!(orders(list(3), &options).unwrap_err().contains("for one assembly or for all"));
    let with_total = "Name,Qty,Length\na,2,900\nPlate,4,\n,,1800";
    assert_eq!(orders(with_total, &options), Ok(vec![(900.0, 2)]));
}

#[test]
fn pieces_are_named_by_their_own_marks() {
    check(
        Kind::Orders,
        &[
            ("Wire,Length\nW1,900\nW2,800", "W1 900×1; W2 800×1"),
            ("Room,Length\nR1,900\nR1,800", "900×1; 800×1"),
            ("Assembly,Member,Length\nbed,rail,900\nbed,post,800", "rail 900×1; post 800×1"),
        ],
    );
}

#[test]
fn a_summary_with_titles_of_its_own_holds_no_pieces() {
    let list = "Name,Qty,Length\na,2,900\n\nMaterial summary\nMaterial,Parts,Area\nOak,2,1.5";
    check(
        Kind::Orders,
        &[
            (list, "a 900×2 # row 6: skipped a row of another table"),
            (&format!("{list}\n\nb,1,800"), "!could be a piece"),
            (
                "Name,Qty,Length\na,2,900\n\nSummary\nPieces,2\n\nPart,Count,Cut length\nb,1,800",
                "!second",
            ),
        ],
    );
}

#[test]
fn the_title_of_the_material_may_be_cut_short() {
    check(Kind::Orders, &[("Mate,Length\nK1,900\nK2,800", "900×1 K1; 800×1 K2")]);
}

#[test]
fn sections_are_known_by_their_trade_names() {
    let list = |one, other| format!("Id,Description,Length\na,{one},900\nb,{other},800");
    for (one, other) in [
        ("200UB25", "150PFC"),
        ("362S162-43", "362T125-43"),
        ("Aluprofil 2020", "Aluprofil 2040"),
        ("2020铝型材", "2040铝型材"),
        ("M8 smooth rod", "M10 smooth rod"),
    ] {
        check(Kind::Orders, &[(&list(one, other), &format!("a 900×1 {one}; b 800×1 {other}"))]);
    }
    check(
        Kind::Orders,
        &[
            (
                "Id,Description,Length\na,Tube 30x30,90\nb,Guide MGN12,80\nc,Screw T8,70\nd,Spacer 2,60",
                "a 90×1 Tube 30x30; b 80×1 Guide MGN12; c 70×1 Screw T8; d 60×1",
            ),
            (
                "Id,Member,Length\na,310UB40,90\nb,Z20015,80\nc,B12,70",
                "a 90×1 310UB40; b 80×1 Z20015; c 70×1",
            ),
            (
                "Id,Ref,Length\na,2040,90\nb,2040,80\nc,2020,70",
                "a 90×1 2040; b 80×1 2040; c 70×1 2020",
            ),
        ],
    );
}

#[test]
fn codes_that_may_name_the_stock_get_a_note() {
    check(
        Kind::Orders,
        &[
            (
                "Id,Type,Length\na,Z20015,900\nb,Z15019,800",
                "a 900×1; b 800×1 # differ under \"Type\"",
            ),
            ("Series,Length,Qty\n55,900,1\n70,800,1", "900×1; 800×1 # differ under \"Series\""),
        ],
    );
}

#[test]
fn a_further_count_multiplies_the_quantity_or_gets_a_note() {
    check(
        Kind::Orders,
        &[
            ("Length,Qty per unit,Units\n900,4,10", "900×40"),
            ("Longitud;Cantidad;Veces\n900;4;10", "900×40"),
            ("Länge;Stück;Faktor\n900;4;10", "900×4 # \"Faktor\" may count pieces too"),
            ("Length,Qty left,Qty right\n900,2,2", "900×2 # \"Qty right\" may count pieces too"),
        ],
    );
}

#[test]
fn numbers_that_could_be_counts_or_those_of_a_filtered_list_are_refused() {
    check(
        Kind::Orders,
        &[
            ("Mark,No,Length\na,20,900\nb,34,800\nc,48,700", "!\"No\" holds numbers"),
            ("Mark,No,Length\na,2,900\nb,2,800\nc,2,700", "a 900×2; b 800×2; c 700×2"),
            ("Mark,No,Length\na,10,900\nb,20,800\nc,30,700", "a 900×1; b 800×1; c 700×1"),
            ("Length,Number\n900,20\n800,34\n700,48", "!\"Number\" holds numbers"),
        ],
    );
}

#[test]
fn the_cuts_at_the_two_ends_are_no_dimensions() {
    check(
        Kind::Orders,
        &[
            ("Length,Qty,Cut L,Cut R\n900,2,45,90", "900×2"),
            ("Qty,Cut L,Cut angle L,Cut angle R\n2,900,45,90", "900×2"),
            ("Lg;Nbre;Coupe G;Coupe D\n900;2;45;90", "900×2"),
        ],
    );
}

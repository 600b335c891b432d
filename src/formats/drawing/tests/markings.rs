//! What is taken for a marking, and where it ends up.

use glam::DVec2;

use super::*;
use crate::nesting::marking::{Anchor, Marking};

fn plate(colour: &str, content: &str) -> String {
    svg(&format!(
        r#"<g fill="none" stroke-width="0.1"><rect x="10" y="10" width="100" height="60" stroke="{colour}"/>{content}</g>"#
    ))
}

fn markings(file: &str) -> Vec<Marking> {
    shapes(file, &Options::default()).remove(0).markings
}

#[test]
fn a_layers_name_says_whether_it_cuts() {
    let holes = |layer: &str, options: &Options| {
        let file =
            dxf(4, "", &format!("{} 0 CIRCLE 8 {layer} 10 50 20 50 40 9", square(0.0, 100.0)));
        let part = shapes(&file, options).remove(0);
        (part.polygon.holes.len(), part.markings.len())
    };
    for layer in [
        "Bending",
        "IV_BEND_DOWN",
        "VectorEtch",
        "Poc_In_7mm",
        "Pocket-cut",
        "Gravur",
        "曲げ線",
        "do_not_cut",
    ] {
        assert_eq!(holes(layer, &Options::default()), (0, 1), "{layer}");
    }
    for layer in ["Sketch1", "CENTER_HOLES", "Folder", "IV_INTERIOR_PROFILES", "Market"] {
        assert_eq!(holes(layer, &Options::default()), (1, 0), "{layer}");
    }
    assert_eq!(holes("DIMENSIONS", &Options::default()), (0, 0));
    assert_eq!(
        holes("Etch", &Options { cut_layers: vec!["etch".into()], ..Options::default() }),
        (1, 0)
    );
    assert_eq!(
        holes("L7", &Options { marked_layers: vec!["L7".into()], ..Options::default() }),
        (0, 1)
    );
    assert_eq!(holes("Etch", &Options { skip_markings: true, ..Options::default() }), (0, 0));
}

#[test]
fn an_outline_on_a_layer_with_a_misleading_name_is_still_cut() {
    let outline = square(0.0, 100.0).replace("70 1", "8 Frame 70 1");
    for (holes, count) in [("", 0), ("0 CIRCLE 8 Screws 10 9 20 9 40 2", 1)] {
        let parts = shapes(&dxf(4, "", &format!("{outline} {holes}")), &Options::default());
        assert_eq!(
            (parts.len(), size(&parts[0].polygon), parts[0].polygon.holes.len()),
            (1, [100.0; 2], count)
        );
    }
}

#[test]
fn a_second_colour_is_judged_by_custom_and_by_what_it_draws() {
    let (window, letter) = ("M30 20h20v20h-20z", "M30 20h20v20h-20zM35 25h10v10h-10z");
    let holes = |outer, inner: &str, data: &str, options: &Options| {
        let parts =
            shapes(&plate(outer, &format!(r#"<path stroke="{inner}" d="{data}"/>"#)), options);
        assert_eq!(parts.len(), 1);
        parts[0].polygon.holes.len()
    };
    let default = Options::default();
    for (outer, inner, data, expected) in [
        ("red", "blue", window, 0),
        ("black", "lime", window, 0),
        ("black", "blue", window, 1),
        ("blue", "red", window, 1),
        ("blue", "red", letter, 0),
    ] {
        assert_eq!(holes(outer, inner, data, &default), expected, "{inner} in {outer}");
    }
    assert_eq!(
        holes("red", "blue", window, &Options { cut_colours: vec![0xff], ..default.clone() }),
        1
    );
    assert_eq!(
        holes("black", "blue", window, &Options { marked_colours: vec![0xff], ..default }),
        0
    );
}

#[test]
fn a_sheets_edge_around_the_parts_is_left_out() {
    let part = |x| {
        format!(
            r#"<g stroke="red"><rect x="{x}" y="15" width="40" height="40"/><circle cx="{}" cy="25" r="3"/></g>"#,
            x + 10
        )
    };
    let parts = shapes(&plate("gray", &(part(15) + &part(60))), &Options::default());
    assert_eq!((parts.len(), parts[0].copies, parts[0].polygon.holes.len()), (1, 2, 1));
}

#[test]
fn markings_keep_their_place_and_colour_and_end_at_the_outline() {
    let line =
        markings(&plate("red", r#"<path d="M0 20H200" stroke="blue" stroke-dasharray="2"/>"#))
            .remove(0);
    let ends: Vec<DVec2> = line.paths[0].vertices.iter().map(|vertex| vertex.point()).collect();
    assert_eq!(
        (ends, line.colour, line.dashed, line.through),
        (vec![DVec2::new(0.0, 50.0), DVec2::new(100.0, 50.0)], Some(0xff), true, false)
    );
    let area =
        markings(&plate("red", r#"<rect x="100" y="20" width="50" height="10" fill="black"/>"#))
            .remove(0);
    assert!(area.filled && (signed_area(&area.paths[0].vertices).abs() - 100.0).abs() < 1e-3);
    assert!(markings(&plate("red", r#"<rect width="200" height="100" fill="tan"/>"#)).is_empty());
}

#[test]
fn a_centre_mark_keeps_other_parts_out_of_its_hole() {
    let flange = square(0.0, 100.0) + "0 CIRCLE 10 50 20 50 40 30";
    for (mark, count) in [
        (String::new(), 0),
        ("0 POINT 10 50 20 50".into(), 1),
        (lines(&[(15.0, 50.0), (85.0, 50.0)]), 1),
    ] {
        let part = shapes(&dxf(4, "", &format!("{flange} {mark}")), &Options::default()).remove(0);
        assert_eq!((part.markings.len(), part.keep_holes_empty), (count, count > 0));
        assert!(part.markings.iter().all(|marking| !marking.through));
    }
}

#[test]
fn text_is_read_without_its_codes_and_tells_copies_apart() {
    let texts = |file: &str| {
        markings(file).into_iter().filter_map(|marking| marking.text).collect::<Vec<_>>()
    };
    let entities = r"0 TEXT 10 10 20 10 40 4 50 90 1 %%c8_5%_\U+571F 0 MTEXT 10 50 20 60 40 3 71 2 1 {\fArial|b1;top}\Pnext";
    let found = texts(&dxf(4, "", &(square(0.0, 100.0) + entities)));
    let found: Vec<_> = found
        .iter()
        .map(|text| (&*text.content, text.position.to_array(), text.rotation, text.anchor))
        .collect();
    assert_eq!(
        found,
        [
            ("Ø8_5%_土", [10.0, 10.0], 90.0, Anchor::Start),
            ("top", [50.0, 57.0], 0.0, Anchor::Middle),
            ("next", [50.0, 52.0], 0.0, Anchor::Middle)
        ]
    );
    let spans = r#"<text font-size="5" fill="blue"><tspan x="20" y="30">A <tspan>1</tspan></tspan><tspan x="20" dy="10">B</tspan></text>"#;
    let found = texts(&plate("red", spans));
    let found: Vec<_> = found
        .iter()
        .map(|text| (&*text.content, text.position.y, text.rotation, text.mirrored))
        .collect();
    assert_eq!(found, [("A 1", 40.0, 0.0, false), ("B", 30.0, 0.0, false)]);
    let tags = square(0.0, 20.0)
        + &square(30.0, 20.0)
        + "0 TEXT 10 5 20 5 40 3 1 A 0 TEXT 10 35 20 35 40 3 1 B";
    assert_eq!(shapes(&dxf(4, "", &tags), &Options::default()).len(), 2);
}

pub const HATCH: &str = "0 HATCH 10 0 20 0 2 SOLID 70 1 91 2 92 2 72 1 73 1 93 2 10 20 20 50 42 1 10 80 20 50 42 1 97 0 \
    92 1 93 2 72 1 10 40 20 50 11 60 21 50 72 2 10 50 20 50 40 10 50 0 51 180 73 0 97 0";

#[test]
fn a_solid_hatch_is_a_filled_marking() {
    let logo = markings(&dxf(4, "", &(square(0.0, 100.0) + HATCH))).remove(0);
    let areas: Vec<f64> =
        logo.paths.iter().map(|path| (signed_area(&path.vertices) / PI).round()).collect();
    assert_eq!((logo.filled, areas), (true, vec![900.0, -50.0]));
}

#[test]
fn a_pocket_on_the_edge_stays_closed() {
    let pocket = square(90.0, 20.0).replace("70 1", "8 Pocket 70 1");
    let path = markings(&dxf(4, "", &(square(0.0, 100.0) + &pocket))).remove(0).paths.remove(0);
    assert!(path.closed && (signed_area(&path.vertices).abs() - 100.0).abs() < 1e-3, "{path:?}");
}

#[test]
fn text_in_an_unnamed_code_page_is_guessed_with_a_note() {
    let file = dxf(4, "", &(square(0.0, 100.0) + "0 TEXT 10 9 20 9 40 3 1 土台の金具、曲げ加工"));
    let (bytes, mut notes) = (encoding_rs::SHIFT_JIS.encode(&file).0, Vec::new());
    let drawing = read(&bytes, &Options::default(), &Budget::new(None, None), &mut notes).unwrap();
    assert_eq!(
        drawing.shapes[0].markings[0].text.as_ref().unwrap().content,
        "土台の金具、曲げ加工"
    );
    assert!(notes[0].contains("Shift_JIS"), "{notes:?}");
}

#[test]
fn a_word_with_counters_is_engraved_though_it_is_drawn_like_a_hole() {
    let [o, u, l] =
        ["M20 30h9v12h-9z M22 32h5v8h-5z", "M30 30h2v10h4v-10h2v12h-8z", "M40 30h2v10h6v2h-8z"]
            .map(|data| format!(r#"<path stroke="black" d="{data}"/>"#));
    let screw = r#"<circle stroke="black" cx="54" cy="36" r="3"/>"#;
    let word = plate("black", &format!("{o}{u}{l}{screw}"));
    let with_screw = 6000.0 - 9.0 * PI;
    assert_parts(&word, &Options::default(), &[[100.0, 60.0, with_screw, 1.0, 1.0]]);
    assert_eq!(layers(&word), ["ENGRAVE"; 4]);
    assert!(notes(&word).contains("took 4 contours for lettering"));

    let holes = |file: &str, options: &Options| shapes(file, options)[0].polygon.holes.len();
    assert_eq!(holes(&word, &Options { cut_colours: vec![0], ..Options::default() }), 4);
    // Beside a part, letters of 6 mm are a caption, and those of 12 mm are parts.
    let beside = |scale: f64| {
        let word = format!(r#"<g transform="translate(120 0) scale({scale})">{o}{u}{l}</g>"#);
        shapes(&plate("black", &word), &Options::default()).len()
    };
    assert_eq!([0.5, 1.0].map(beside), [1, 4]);
    // A stencil has no counters, and a lone island is a small part.
    assert_eq!(holes(&plate("black", &format!("{u}{l}")), &Options::default()), 2);
    assert_eq!(holes(&plate("black", &format!("{o}{screw}")), &Options::default()), 2);
}

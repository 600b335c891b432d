use std::f64::consts::{PI, TAU};

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::formats::edge::Edge;
use crate::nesting::testing::is_sound;

/// Codes and values are separated by spaces here, and by lines in the file.
pub fn dxf(units: u8, blocks: &str, entities: &str) -> String {
    let text = format!(
        "0 SECTION 2 HEADER 9 $INSUNITS 70 {units} 0 ENDSEC 0 SECTION 2 TABLES 0 LAYER 2 off 62 -7 0 ENDSEC \
         0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    text.split_whitespace().map(|word| format!("{word}\r\n")).collect()
}

pub fn svg(content: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="200mm" height="100mm" viewBox="0 0 200 100">{content}</svg>"#
    )
}

fn lines(corners: &[(f64, f64)]) -> String {
    corners
        .windows(2)
        .map(|ends| {
            format!(" 0 LINE 10 {} 20 {} 11 {} 21 {} ", ends[0].0, ends[0].1, ends[1].0, ends[1].1)
        })
        .collect()
}

fn square(corner: f64, side: f64) -> String {
    let far = corner + side;
    format!(
        " 0 LWPOLYLINE 70 1 10 {corner} 20 {corner} 10 {far} 20 {corner} 10 {far} 20 {far} 10 {corner} 20 {far} "
    )
}

fn shapes(file: &str, options: &Options) -> Vec<(Polygon, u32)> {
    read(file.as_bytes(), options, &mut Vec::new())
        .unwrap_or_else(|error| panic!("{error}: {file}"))
        .shapes
}

fn refusal(file: &str) -> String {
    read(file.as_bytes(), &Options::default(), &mut Vec::new()).unwrap_err().to_string()
}

/// Each part's length, width, area, holes and copies.
#[track_caller]
fn assert_parts(file: &str, options: &Options, expected: &[[f64; 5]]) {
    let found = shapes(file, options);
    assert!(found.iter().all(|(shape, _)| is_sound(shape)), "{file}");
    let found: Vec<[f64; 5]> = found
        .iter()
        .map(|(shape, copies)| {
            [
                size(shape)[0],
                size(shape)[1],
                shape.area(),
                shape.holes.len() as f64,
                f64::from(*copies),
            ]
        })
        .collect();
    let is_close = |(found, expected): (&f64, &f64)| (found - expected).abs() <= 1e-4 * expected;
    assert!(
        found.len() == expected.len()
            && found.iter().flatten().zip(expected.iter().flatten()).all(is_close),
        "{found:?} for {file}"
    );
}

pub const DXF_SHAPES: [(&str, [f64; 3]); 10] = [
    ("0 CIRCLE 10 5 20 5 40 10", [20.0, 20.0, 100.0 * PI]),
    (
        "0 LWPOLYLINE 70 1 10 0 20 0 10 30 20 0 42 1 10 30 20 10 10 0 20 10",
        [35.0, 10.0, 300.0 + 12.5 * PI],
    ),
    (
        "0 POLYLINE 70 1 0 VERTEX 10 0 20 0 42 1 0 VERTEX 10 20 20 0 0 SEQEND",
        [20.0, 10.0, 50.0 * PI],
    ),
    ("0 ARC 10 0 20 0 40 10 50 270 51 90 0 LINE 10 0 20 10 11 0 21 -10", [10.0, 20.0, 50.0 * PI]),
    // Seen from behind, the arc's centre is at x = -50 and it bulges to the left.
    (
        "0 ARC 10 50 20 0 40 10 50 270 51 90 230 -1 0 LWPOLYLINE 10 -50 20 10 10 -40 20 0 10 -50 20 -10",
        [20.0, 20.0, 100.0 + 50.0 * PI],
    ),
    ("0 ELLIPSE 10 0 20 0 11 0 21 30 40 0.5 41 0 42 6.283185307179586", [30.0, 60.0, 450.0 * PI]),
    (
        "0 ELLIPSE 10 0 20 0 11 30 21 0 40 0.5 41 0 42 3.141592653589793 230 -1 0 LWPOLYLINE 10 -30 20 0 10 0 20 5 10 30 20 0",
        [60.0, 20.0, 150.0 + 225.0 * PI],
    ),
    (
        "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 0 10 15 20 20 10 30 20 0 0 LINE 10 0 20 0 11 30 21 0",
        [30.0, 10.0, 200.0],
    ),
    (
        "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 0.70710678118655 41 1 10 10 20 0 10 10 20 10 10 0 20 10 0 LWPOLYLINE 10 0 20 10 10 0 20 0 10 10 20 0",
        [10.0, 10.0, 25.0 * PI],
    ),
    (
        "0 SPLINE 71 3 11 0 21 0 11 10 21 10 11 20 21 0 0 LINE 10 0 20 0 11 20 21 0",
        [20.0, 10.0, 125.0],
    ),
];

pub const SVG_SHAPES: [(&str, [f64; 3]); 12] = [
    (r#"<circle cx="5" cy="5" r="10"/>"#, [20.0, 20.0, 100.0 * PI]),
    (r#"<ellipse rx="30" ry="10" transform="rotate(90)"/>"#, [20.0, 60.0, 300.0 * PI]),
    (r#"<rect width="50%" height="20" rx="5"/>"#, [100.0, 20.0, 1900.0 + 25.0 * PI]),
    (r#"<polygon points="0,0 30,0 0,10"/>"#, [30.0, 10.0, 150.0]),
    (
        r#"<g stroke="red"><polyline points="0 0 30 0 0 10"/><line y2="10"/></g>"#,
        [30.0, 10.0, 150.0],
    ),
    (r#"<path d="M0 0h30a5 5 0 0 1 0 10H0z"/>"#, [35.0, 10.0, 300.0 + 12.5 * PI]),
    (r#"<path d="M0 0H10A10 10 0 1 0 0 10"/>"#, [20.0, 20.0, 75.0 * PI]),
    (r#"<path d="M0 0q15 20 30 0t30 0v-20H0z"/>"#, [60.0, 30.0, 1200.0]),
    (r#"<path d="M0 0c0 20 30 20 30 0s30-20 30 0h5v-20H0z"/>"#, [65.0, 35.0, 1300.0]),
    (r#"<g transform="scale(2 1)"><circle r="10"/></g>"#, [40.0, 20.0, 200.0 * PI]),
    (
        r##"<symbol id="s" viewBox="0 0 1 1"><rect width="1" height="1"/></symbol><use href="#s" width="8" height="9"/>"##,
        [8.0, 8.0, 64.0],
    ),
    (
        r#"<style>.a{display:none}</style><rect class="a" width="90" height="90"/><rect style="fill:none" width="80" height="80"/><text>a</text><rect width="4" height="3"/>"#,
        [4.0, 3.0, 12.0],
    ),
];

#[test]
fn every_kind_of_curve_keeps_its_size_and_area() {
    let files = DXF_SHAPES.map(|(entities, figures)| (dxf(4, "", entities), figures));
    for (file, [length, width, area]) in
        files.into_iter().chain(SVG_SHAPES.map(|(content, figures)| (svg(content), figures)))
    {
        assert_parts(&file, &Options::default(), &[[length, width, area, 0.0, 1.0]]);
    }
}

#[test]
fn circles_stay_arcs_and_svg_is_not_mirrored() {
    for file in [dxf(4, "", DXF_SHAPES[0].0), svg(SVG_SHAPES[0].0)] {
        assert_eq!(
            shapes(&file, &Options::default())[0]
                .0
                .outline
                .iter()
                .map(|vertex| vertex.bulge)
                .collect::<Vec<_>>(),
            [1.0, 1.0]
        );
    }
    let wide_on_top = &shapes(&svg(SVG_SHAPES[3].0), &Options::default())[0].0;
    assert!(wide_on_top.outline.contains(&Vertex { x: 30.0, y: 10.0, bulge: 0.0 }));
}

#[test]
fn units_are_honoured_converted_and_overridden() {
    let options = |unit, drawing_unit| Options { unit, drawing_unit, ..Options::default() };
    let page = |size: &str| format!(r#"<svg {size}><rect width="96" height="96"/></svg>"#);
    for (file, options, side) in [
        (dxf(1, "", &square(0.0, 2.0)), options(None, None), 50.8),
        (dxf(6, "", &square(0.0, 2.0)), options(Some(Unit::Centimetre), None), 200.0),
        (dxf(0, "", &square(0.0, 2.0)), options(Some(Unit::Inch), None), 2.0),
        (dxf(7, "", &square(0.0, 2.0)), options(None, Some(Unit::Millimetre)), 2.0),
        (page(""), options(None, None), 25.4),
        (page(r#"width="10cm" height="10cm""#), options(None, None), 25.4),
        (page(r#"width="2in" viewBox="0 0 96 96""#), options(None, None), 50.8),
        (page(r#"width="100%" viewBox="0 0 96 96""#), options(None, Some(Unit::Millimetre)), 96.0),
    ] {
        assert_parts(&file, &options, &[[side, side, side * side, 0.0, 1.0]]);
    }
}

#[test]
fn containment_finds_holes_and_the_parts_inside_them() {
    let rings = [
        square(40.0, 20.0),
        square(0.0, 100.0),
        square(10.0, 80.0),
        square(45.0, 10.0),
        square(100.0, 5.0),
        square(0.0, 100.0),
    ];
    let expected = [
        [20.0, 20.0, 300.0, 1.0, 1.0],
        [100.0, 100.0, 3600.0, 1.0, 1.0],
        [5.0, 5.0, 25.0, 0.0, 1.0],
    ];
    assert_parts(&dxf(4, "", &rings.concat()), &Options::default(), &expected);
}

#[test]
fn a_perforated_plate_keeps_all_its_holes() {
    let hole = |index: u32| {
        format!(" 0 CIRCLE 10 {} 20 {} 40 3", index % 140 * 10 + 20, index / 140 * 10 + 20)
    };
    let file = dxf(4, "", &(square(0.0, 1500.0) + &(0..19_600).map(hole).collect::<String>()));
    assert_eq!(shapes(&file, &Options::default())[0].0.holes.len(), 19_600);
}

#[test]
fn blocks_are_placed_scaled_mirrored_and_counted() {
    let blocks = "0 BLOCK 2 disc 10 7 20 7 0 CIRCLE 10 7 20 7 40 1 0 ENDBLK \
        0 BLOCK 2 plate 0 LWPOLYLINE 70 1 10 0 20 0 10 20 20 0 42 1 10 20 20 10 10 0 20 10 0 INSERT 2 DISC 10 5 20 5 41 2 42 3 0 ENDBLK";
    let inserts = "0 INSERT 2 plate 10 0 20 0 70 3 71 2 44 50 45 50 0 ATTRIB 1 x 0 SEQEND 0 INSERT 2 plate 10 -100 20 0 41 -2 42 2 50 90";
    let area = 200.0 + 6.5 * PI;
    assert_parts(
        &dxf(4, blocks, inserts),
        &Options::default(),
        &[[25.0, 10.0, area, 1.0, 6.0], [20.0, 50.0, 4.0 * area, 1.0, 1.0]],
    );
}

#[test]
fn annotations_hidden_layers_and_retraced_lines_are_passed_over() {
    let noise = "0 TEXT 1 hello 0 DIMENSION 2 *D1 0 CIRCLE 8 off 10 5 20 5 40 1 0 CIRCLE 67 1 10 5 20 5 40 2 0 LINE 10 2 20 0 11 7 21 0";
    let (file, mut notes) = (dxf(4, "", &(square(0.0, 10.0) + noise)), Vec::new());
    assert_parts(&file, &Options::default(), &[[10.0, 10.0, 100.0, 0.0, 1.0]]);
    read(file.as_bytes(), &Options::default(), &mut notes).unwrap();
    assert_eq!(
        notes,
        ["ignored 1 DIMENSION, 1 TEXT, 1 invisible or in paper space, 1 on layer \"off\""]
    );

    let bent = dxf(4, "", &(square(0.0, 10.0) + "0 LINE 8 Bend 10 5 20 0 11 5 21 10"));
    assert!(
        refusal(&bent).contains("loose ends at (5, 0), (5, 10)")
            && refusal(&bent).contains("\"Bend\"")
    );
    let default = Options::default;
    for options in [
        Options { skip_open: true, ..default() },
        Options { skipped_layers: vec!["bend".into()], ..default() },
        Options { layers: vec!["0".into()], ..default() },
    ] {
        assert_parts(&bent, &options, &[[10.0, 10.0, 100.0, 0.0, 1.0]]);
    }
}

#[test]
fn what_makes_no_part_is_refused_with_its_place() {
    let gap = dxf(4, "", &lines(&[(0.0, 0.0), (90.0, 0.0), (90.0, 90.0), (0.0, 0.5)]));
    assert_eq!(shapes(&gap, &Options { tolerance: Some(0.6), ..Options::default() }).len(), 1);
    for (file, expected) in [
        (gap, "loose ends at (0, 0), (0, 0.5)"),
        (svg(r#"<path d="M1 2H9V8" stroke="red"/>"#), "loose ends at (1, 2), (9, 8)"),
        (
            dxf(
                4,
                "",
                &lines(&[(0.0, 0.0), (9.0, 0.0), (9.0, 9.0), (0.0, 9.0), (0.0, 0.0), (9.0, 9.0)]),
            ),
            "at (0, 0): more than two lines meet",
        ),
        (dxf(4, "", &(square(0.0, 10.0) + &square(6.0, 8.0))), "crosses another"),
        (
            dxf(
                4,
                "",
                &(square(0.0, 90.0)
                    + "0 LWPOLYLINE 70 1 10 0 20 0 10 90 20 0 10 90 20 85 10 85 20 90 10 0 20 90"),
            ),
            "partly retraces",
        ),
        (svg("<circle r='1'/>").replace("mm", "e200mm"), "--drawing-unit"),
        (dxf(7, "", &square(0.0, 1.0)), "$INSUNITS is 7"),
        (dxf(4, "", "0 REGION"), "line 33: a \"REGION\" cannot be read"),
        (dxf(4, "", "0 CIRCLE 10 0 20 0 40 1,5"), "\"1,5\" in this \"CIRCLE\" is not a number"),
        (dxf(4, "", "0 CIRCLE 10 0 20 0 40 1 210 1 230 1"), "XY plane"),
        (dxf(4, "", "0 INSERT 2 gone 10 0 20 0"), "\"gone\" is not in the file"),
        (
            dxf(4, "", &square(0.0, 1.0)).replace("0\r\nENDSEC\r\n0\r\nEOF\r\n", ""),
            "ends in the middle",
        ),
        (dxf(4, "", "0 TEXT"), "no lines; ignored 1 TEXT"),
        (svg("\n<path d=\"M0 0L5\"/>"), "line 2: d=\"M0 0L5\" is damaged"),
        (svg(r#"<use href="other.svg#a"/>"#), "is not in this file"),
        ("Length,Qty\n1,2".into(), "neither DXF nor SVG"),
    ] {
        assert!(refusal(&file).contains(expected), "{}", refusal(&file));
    }
}

#[test]
fn files_that_nest_or_multiply_without_end_are_refused() {
    let doubling = |level: usize| {
        format!(r##"<g id="g{}"><use href="#g{level}"/><use href="#g{level}"/></g>"##, level + 1)
    };
    for (file, expected) in [
        (
            dxf(4, "0 BLOCK 2 a 0 INSERT 2 a 10 0 20 0 0 ENDBLK", "0 INSERT 2 a 10 0 20 0"),
            "blocks within blocks",
        ),
        (
            dxf(4, "0 BLOCK 2 a 0 ENDBLK", "0 INSERT 2 a 10 0 20 0 70 30000 71 30000"),
            "once all copies are made",
        ),
        (svg(&"<g>".repeat(100_000)), "levels of elements"),
        (
            svg(&format!(
                "<style>{}a{{{}}}</style>",
                "a,".repeat(30_000),
                "fill:red;".repeat(30_000)
            )),
            "too large",
        ),
        (svg(r##"<g id="a"><use href="#a"/></g>"##), "levels of groups"),
        (
            svg(&(r#"<rect id="g0" width="1" height="1"/>"#.to_owned()
                + &(0..25).map(doubling).collect::<String>())),
            "too large",
        ),
        (
            r#"<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>"#.to_owned() + &svg("&b;"),
            "XML entity",
        ),
    ] {
        assert!(refusal(&file).contains(expected), "{}", refusal(&file));
    }
}

#[test]
fn random_outlines_survive_being_shuffled_doubled_reversed_and_nudged() {
    for seed in 0..300 {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let corners = random.random_range(4..14);
        let corner = |index| {
            let angle = TAU * f64::from(index) / f64::from(corners);
            let radius = random.random_range(300.0..400.0);
            Vertex {
                x: 5e5 + radius * angle.cos(),
                y: radius * angle.sin(),
                bulge: f64::from(random.random_range(-1..2)) / 10.0,
            }
        };
        let outline: Vec<Vertex> = (0..corners).map(corner).collect();
        let mut edges: Vec<Edge> = Edge::round(&outline).collect();
        for edge in edges.clone() {
            let stretch = Edge { from: edge.at(0.2), to: edge.at(0.7), bulge: edge.bulge_of(0.5) };
            edges.extend([edge, stretch].get(random.random_range(0..6)));
        }
        edges.shuffle(random);
        let drawn: Vec<Edge> = edges
            .into_iter()
            .map(|edge| {
                let nudged = Edge { from: edge.from + random.random_range(-0.005..0.005), ..edge };
                if random.random() { nudged } else { nudged.reversed() }
            })
            .collect();
        let entity = |Edge { from, to, bulge }: &Edge| {
            format!("0 LWPOLYLINE 10 {} 20 {} 42 {bulge} 10 {} 20 {} ", from.x, from.y, to.x, to.y)
        };
        let element = |edge: &Edge| {
            let from = edge.from;
            let to = edge.to;
            let radius = if edge.is_straight() { 0.0 } else { edge.radius() };
            format!(
                r#"<path stroke="red" d="M{} {}A{radius} {radius} 0 0 {} {} {}"/>"#,
                from.x,
                from.y,
                u8::from(edge.bulge > 0.0),
                to.x,
                to.y
            )
        };
        let whole = Polygon { outline, holes: Vec::new() };
        for file in [
            dxf(4, "", &drawn.iter().map(entity).collect::<String>()),
            svg(&drawn.iter().map(element).collect::<String>()),
        ] {
            assert_parts(
                &file,
                &Options::default(),
                &[[size(&whole)[0], size(&whole)[1], whole.area(), 0.0, 1.0]],
            );
        }
    }
}

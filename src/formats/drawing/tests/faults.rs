//! One small file for each way in which shops' drawings have been misread, and its relatives.

use std::f64::consts::PI;

use super::*;

fn file(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/files/drawings/{name}", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

fn skipping_open() -> Options {
    Options { skip_open: true, ..Options::default() }
}

#[test]
fn each_sample_gives_its_part_and_its_markings() {
    for (name, [length, width, area, holes], layer, markings) in [
        ("bend-line-at-vertices.dxf", [120.0, 80.0, 9600.0 - 16.0 * PI, 1.0], "BEND", 1),
        ("bend-line-skip-open.dxf", [120.0, 80.0, 9600.0 - 16.0 * PI, 1.0], "MARKS", 1),
        ("counterbore.dxf", [100.0, 60.0, 6000.0 - 16.0 * PI, 1.0], "POCKET_6MM", 1),
        ("engraved-fill.svg", [100.0, 60.0, 6000.0, 0.0], "ENGRAVE", 1),
        ("engraved-layer-closed.dxf", [100.0, 60.0, 6000.0 - 9.0 * PI, 1.0], "ENGRAVE", 2),
        ("hairline-gap.svg", [70.0, 80.0, 5600.0 - 8.0 * PI, 2.0], "", 0),
        ("inkscape-048-90dpi.svg", [100.0, 50.0, 5000.0, 0.0], "", 0),
        ("living-hinge.svg", [100.0, 60.0, 6000.0, 0.0], "SLITS", 15),
        ("plate-as-wireframe.dxf", [90.0, 50.0, 4500.0, 0.0], "", 0),
        ("shared-edge.dxf", [110.0, 40.0, 4400.0, 0.0], "BEND", 1),
        ("text-on-part.svg", [53.0, 33.0, 1749.0, 0.0], "TEXT", 1),
        ("tiny-loop-at-corner.svg", [60.0, 50.0, 2100.0, 0.0], "", 0),
    ] {
        for options in [Options::default(), skipping_open()] {
            assert_parts(&file(name), &options, &[[length, width, area, holes, 1.0]]);
        }
        assert_eq!(layers(&file(name)), vec![layer; markings], "{name}");
    }
}

#[test]
fn a_small_curve_becomes_few_arcs_and_a_curl_none() {
    let strips = shapes(&file("corner-curls-arc-limit.svg"), &Options::default());
    assert!(strips.len() == 22 && strips.iter().all(|strip| strip.polygon.outline.len() < 210));
    let rounded = svg(r#"<path d="M0 0H29.9C29.955 0 30 .045 30 .1V20C29 21 28 19 27 20H0Z"/>"#);
    assert!(shapes(&rounded, &Options::default())[0].polygon.outline.len() <= 12);
}

#[test]
fn loops_and_overshoots_at_corners_are_dropped() {
    let looped = [
        (0.0, 0.0),
        (50.5, 0.0),
        (50.5, -0.5),
        (50.0, -0.5),
        (50.0, 40.0),
        (0.0, 40.0),
        (0.0, 0.0),
    ];
    let overshooting = [
        [(-0.4, 0.0), (50.4, 0.0)],
        [(50.0, -0.4), (50.0, 40.0)],
        [(50.0, 40.0), (-0.2, 40.0)],
        [(0.0, 40.3), (0.0, -0.3)],
    ];
    for entities in [lines(&looped), overshooting.map(|line| lines(&line)).concat()] {
        assert_parts(
            &dxf(4, "", &entities),
            &Options::default(),
            &[[50.0, 40.0, 2000.0, 0.0, 1.0]],
        );
    }
}

#[test]
fn parts_that_share_an_edge_come_apart_by_a_flag_or_a_layer() {
    let (shared, both) =
        (file("shared-edge.dxf"), [[50.0, 40.0, 2000.0, 0.0, 1.0], [60.0, 40.0, 2400.0, 0.0, 1.0]]);
    let flag = Options { shared_edges: true, ..Options::default() };
    assert_parts(&shared, &flag, &both);
    assert!(notes(&shared).contains("--shared-edges"));
    assert_parts(&shared.replace("8\n0\n", "8\nCUT\n"), &Options::default(), &both);
    let first = [(0.0, 0.0), (50.0, 0.0), (50.0, 40.0), (0.0, 40.0), (0.0, 0.0)];
    let second = [(50.0, 0.0), (110.0, 0.0), (110.0, 40.0), (50.0, 40.0), (50.0, 0.0)];
    let each_whole = dxf(4, "", &(lines(&first) + &lines(&second)));
    assert_parts(&each_whole, &flag, &both);
    assert_eq!(layers(&each_whole), ["BEND"]);
    let flap = svg(
        r#"<g fill="none" stroke="red"><rect width="50" height="40"/><path d="M50 0h60v40h-60"/></g>"#,
    );
    assert_parts(&flap, &Options::default(), &[[110.0, 40.0, 4400.0, 0.0, 1.0]]);
    assert_eq!(shapes(&flap, &flag).len(), 2);
    let grid = square(0.0, 60.0)
        + &lines(&[(30.0, 0.0), (30.0, 60.0)])
        + &lines(&[(0.0, 30.0), (60.0, 30.0)]);
    let grid = shapes(&dxf(4, "", &grid), &flag);
    assert_eq!(
        grid.iter()
            .map(|shape| (shape.polygon.area() * f64::from(shape.copies)) as u32)
            .sum::<u32>(),
        3600
    );
    assert!(grid.iter().all(|shape| shape.polygon.is_box() && shape.markings.is_empty()));
}

#[test]
fn the_floor_of_a_tray_is_no_hole_and_a_hole_on_a_bend_still_is() {
    let cross = [
        (20, 0),
        (80, 0),
        (80, 20),
        (100, 20),
        (100, 80),
        (80, 80),
        (80, 100),
        (20, 100),
        (20, 80),
        (0, 80),
        (0, 20),
        (20, 20),
        (20, 0),
    ];
    let floor = [(20.0, 20.0), (80.0, 20.0), (80.0, 80.0), (20.0, 80.0), (20.0, 20.0)];
    let outline = lines(&cross.map(|(x, y)| (f64::from(x), f64::from(y))));
    for floor in [lines(&floor), square(20.0, 60.0)] {
        let tray = dxf(4, "", &format!("{outline} {floor} 0 CIRCLE 10 50 20 50 40 5"));
        assert_parts(&tray, &Options::default(), &[[100.0, 100.0, 8400.0 - 25.0 * PI, 1.0, 1.0]]);
        assert!(!layers(&tray).is_empty());
    }
    let halves = "0 ARC 10 50 20 20 40 5 50 0 51 180 0 ARC 10 50 20 20 40 5 50 180 51 360";
    let bend = lines(&[(20.0, 20.0), (45.0, 20.0)]) + &lines(&[(55.0, 20.0), (80.0, 20.0)]);
    assert_parts(
        &dxf(4, "", &(outline + halves + &bend)),
        &Options::default(),
        &[[100.0, 100.0, 8400.0 - 25.0 * PI, 1.0, 1.0]],
    );
}

#[test]
fn contours_that_overlap_are_read_as_the_machine_would_leave_them() {
    for (inner, area, holes) in [
        (square(20.0, 10.0) + &square(25.0, 10.0), 9825.0, 1.0),
        ("0 CIRCLE 10 50 20 0 40 10".into(), 10_000.0 - 50.0 * PI, 0.0),
        (square(0.0, 10.0), 9900.0, 0.0),
        ("0 CIRCLE 10 30 20 30 40 8 0 CIRCLE 10 30 20 30 40 4".into(), 10_000.0 - 16.0 * PI, 1.0),
    ] {
        assert_parts(
            &dxf(4, "", &(square(0.0, 100.0) + &inner)),
            &Options::default(),
            &[[100.0, 100.0, area, holes, 1.0]],
        );
    }
    let grazing = dxf(4, "", &(square(0.0, 100.0) + &square(99.8, 50.0)));
    assert_parts(
        &grazing,
        &Options::default(),
        &[[100.0, 100.0, 1e4, 0.0, 1.0], [50.0, 50.0, 2500.0, 0.0, 1.0]],
    );
}

#[test]
fn no_advice_turns_screw_holes_into_parts() {
    let plate = |outline: &str| {
        svg(&format!(
            r#"<g fill="none" stroke="red"><path d="{outline}"/><circle cx="20" cy="20" r="2"/></g>"#
        ))
    };
    for outline in [
        "M10 10H80V90H10V13",
        "M10 10H80V90H10",
        "M12 10H78M80 12V88M78 90H12M10 88V12",
        "M45 10H80V90H45M42 90H10V10H42",
    ] {
        for options in [Options::default(), skipping_open()] {
            let refusal = read_with(&plate(outline), &options).unwrap_err().to_string();
            assert!(refusal.contains("is open") && !refusal.contains("--skip-open"), "{refusal}");
            let Some((_, advice)) = refusal.split_once("--tolerance ") else {
                assert_eq!(outline, "M10 10H80V90H10");
                continue;
            };
            let mended =
                shapes(&plate(outline), &Options { tolerance: advice.parse().ok(), ..options });
            assert_eq!(
                (mended.len(), size(&mended[0].polygon), mended[0].polygon.holes.len()),
                (1, [70.0, 80.0], 1)
            );
        }
    }
    let with_tabs = plate("M45 10H80V90H45M44.5 90H10V10H44.5");
    assert_parts(&with_tabs, &Options::default(), &[[70.0, 80.0, 5600.0 - 4.0 * PI, 1.0, 1.0]]);
    assert!(notes(&with_tabs).contains("closed 2 gaps of up to 0.5"));
}

#[test]
fn a_wide_tolerance_leaves_a_hinge_as_it_is() {
    let hinge =
        shapes(&file("living-hinge.svg"), &Options { tolerance: Some(4.5), ..Options::default() });
    assert_eq!((hinge.len(), hinge[0].polygon.area(), hinge[0].markings.len()), (1, 6000.0, 15));
}

#[test]
fn a_pixel_is_what_the_program_that_wrote_the_file_meant() {
    let inkscape =
        r#"xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" inkscape:version"#;
    let illustrator = "<!-- Generator: Adobe Illustrator 24.0.0, SVG Export Plug-In -->";
    for (before, root, side) in [
        ("", format!(r#"{inkscape}="0.91 r13725" width="210mm" height="297mm""#), 101.6),
        ("", format!(r#"{inkscape}="0.48.4" width="400mm" viewBox="0 0 400 400""#), 360.0),
        ("", format!(r#"{inkscape}="0.92.4""#), 95.25),
        (illustrator, r#"width="720px" height="720px" viewBox="0 0 720 720""#.into(), 127.0),
        (illustrator, r#"viewBox="0 0 720 720""#.into(), 127.0),
        (illustrator, format!(r#"{inkscape}="1.3""#), 95.25),
    ] {
        let file = format!(r#"{before}<svg {root}><rect width="360" height="360"/></svg>"#);
        assert_parts(&file, &Options::default(), &[[side, side, side * side, 0.0, 1.0]]);
    }
}

#[test]
fn a_wireframe_is_read_in_any_plane_and_keeps_its_pockets() {
    let wireframe = file("plate-as-wireframe.dxf");
    let circle = |x, z| format!("0\nCIRCLE\n10\n{x}\n20\n25\n30\n{z}\n40\n5\n");
    let extras = [circle(20, 0), circle(20, 6), circle(60, 6), circle(60, 3)].concat();
    let machined = wireframe.replace("0\nENDSEC\n0\nEOF", &(extras + "0\nENDSEC\n0\nEOF"));
    assert_parts(&machined, &Options::default(), &[[90.0, 50.0, 4500.0 - 25.0 * PI, 1.0, 1.0]]);
    assert_eq!(layers(&machined), ["POCKET"]);
    let swapped = |(index, line)| match (index % 2, line) {
        (0, "20") => "30",
        (0, "30") => "20",
        (0, "21") => "31",
        (0, "31") => "21",
        _ => line,
    };
    let standing = wireframe.lines().enumerate().map(swapped).collect::<Vec<_>>().join("\n");
    assert_parts(&standing, &Options::default(), &[[90.0, 50.0, 4500.0, 0.0, 1.0]]);
}

#[test]
fn inches_are_doubted_only_where_size_and_holes_speak_against_them() {
    let side = |side: f64, radius: f64, options: &Options| {
        let holes = [20, 60].map(|x| format!(" 0 CIRCLE 10 {x} 20 20 40 {radius} ")).concat();
        size(&shapes(&dxf(1, "", &(square(0.0, side) + &holes)), options)[0].polygon)[0]
    };
    let (plain, inches) = (Options::default(), Some(Unit::Inch));
    assert_eq!(side(150.0, 1.6, &plain), 150.0);
    assert_eq!(side(370.0, 1.5, &plain), 370.0);
    // Twelve feet with holes for pipes or for bolts, and a part that fits a sheet.
    assert_eq!(side(144.0, 2.0, &plain), 3657.6);
    assert_eq!(side(370.0, 0.2, &plain), 9398.0);
    assert_eq!(side(96.0, 1.6, &plain), 2438.4);
    assert_eq!(side(150.0, 1.6, &Options { drawing_unit: inches, ..plain }), 3810.0);
}

//! A day's orders at the edge: what is refused, and the way from lists to files and back.

use serde_json::{Value, json};
use tempfile::TempDir;

use super::{SQUARE, on_strip, part, refusals};
use crate::command_line::kidori;
use crate::support::Server;
use crate::support::proto::*;

const DAY: &str = "solve nesting --parts examples/day/parts.csv --sheet examples/day/sheets.csv \
    --spacing 4 --margin 10 --min-remnant 250 --work-limit 60000 --threads 1 --time-limit 60s";

/// `~` stands for the folder.
fn run(folder: &TempDir, arguments: &str) -> (i32, String, String) {
    let words = arguments.split(' ').map(|word| word.replace('~', folder.path().to_str().unwrap()));
    kidori(&words.collect::<Vec<_>>().iter().map(String::as_str).collect::<Vec<_>>(), b"")
}

fn read(folder: &TempDir, name: &str) -> String {
    std::fs::read_to_string(folder.path().join(name)).unwrap()
}

#[tokio::test]
async fn orders_and_locks_that_cannot_be_kept_are_refused_by_their_field() {
    let server = Server::start(&[]);
    let with = |change: fn(&mut Part)| {
        let mut square = part("a", &SQUARE);
        change(&mut square);
        on_strip(vec![square])
    };
    let locked_at = |x, y| {
        let placements =
            vec![Placement { part_id: "a".into(), x, y, locked: true, ..Default::default() }];
        let layouts = vec![Layout { repeat: 1, placements, ..Default::default() }];
        SolveNestingRequest {
            start: Some(NestingPlan { layouts, ..Default::default() }),
            ..with(|_| {})
        }
    };
    let by_genes = |request| SolveNestingRequest {
        options: Some(SolveOptions { method: Method::Genetic.into(), ..Default::default() }),
        ..request
    };
    for (request, refusal) in [
        (
            with(|part| part.material = "oak".into()),
            "job.parts[0].material: must be empty on a strip",
        ),
        (with(|part| part.max_quantity = Some(1)), "job.parts[0].max_quantity: must be at least"),
        (locked_at(0.0, 6.0), "start.layouts[0].placements[0]: among the locked placements"),
        (locked_at(3e9, 0.0), "start.layouts[0].placements[0].x: must"),
        (
            by_genes(locked_at(0.0, 0.0)),
            "options.method: METHOD_GENETIC does not suit a start plan",
        ),
        (
            by_genes(with(|part| part.max_quantity = Some(3))),
            "options.method: METHOD_GENETIC does not suit fillers",
        ),
    ] {
        let found = refusals(&server, request).await;
        assert!(found.len() == 1 && found[0].starts_with(refusal), "{found:?}");
    }
}

#[test]
fn a_day_goes_from_two_lists_to_files_and_its_plan_and_remnants_come_back() {
    let folder = &TempDir::new().unwrap();
    let outputs = "--save-request ~/job.json --output ~/plan.json --output ~/day.html --output ~/day.dxf --output ~/day.csv";
    let (code, _, error) = run(folder, &format!("{DAY} {outputs}"));
    assert_eq!(code, 0, "{error}");
    let (page, table) = (read(folder, "day.html"), read(folder, "day.csv"));
    assert!(
        ["Sheets to fetch", "Remnants to keep", "Of them fillers", "Priority"]
            .iter()
            .all(|words| page.contains(words))
    );
    assert!(table.contains(",remnant,") && table.contains("S235"));
    let (code, told, error) = run(folder, "check ~/job.json ~/plan.json");
    assert!(code == 0 && !(told + &error).contains("plan.layouts"), "{error}");

    // A remnant that is no longer there is corrected, and does not make the plan invalid.
    let mut saved: Value = serde_json::from_str(&read(folder, "plan.json")).unwrap();
    let layouts = saved["plan"]["layouts"].as_array().unwrap().clone();
    let kept = layouts.iter().position(|layout| layout["remnants"][0].is_object()).unwrap();
    saved["plan"]["layouts"][kept]["remnants"][0]["outline"][0] = json!({"x": -5});
    std::fs::write(folder.path().join("stale.json"), saved.to_string()).unwrap();
    let (code, told, error) = run(folder, "check ~/job.json ~/stale.json");
    assert!(code == 0 && (told + &error).contains("remnants are not what that layout leaves"));

    let (code, rush, error) =
        run(folder, &format!("{DAY} --quantity bracket=17 --start ~/plan.json --lock 1 --json"));
    assert_eq!(code, 0, "{error}");
    let rush: Value = serde_json::from_str(&rush).unwrap();
    let placements = |layout: &Value| layout["placements"].as_array().unwrap().clone();
    let all: Vec<Value> =
        rush["plan"]["layouts"].as_array().unwrap().iter().flat_map(placements).collect();
    for mut first in placements(&layouts[0]) {
        first["locked"] = true.into();
        assert!(all.contains(&first), "{first}");
    }

    let again = format!(
        "solve nesting --parts examples/day/washer.svg:2 --sheet ~/day-{}.dxf --work-limit 9000 --save-request ~/again.json",
        kept + 1
    );
    assert_eq!(run(folder, &again).0, 0);
    let again: Value = serde_json::from_str(&read(folder, "again.json")).unwrap();
    assert_eq!(
        again["job"]["sheets"].as_array().unwrap().len(),
        layouts[kept]["remnants"].as_array().unwrap().len()
    );
}

#[test]
fn a_layout_without_remnants_is_named_as_such_when_it_comes_back_as_a_sheet() {
    let folder = &TempDir::new().unwrap();
    let washers = "solve nesting --parts examples/day/washer.svg:2 --work-limit 9000 --sheet";
    assert_eq!(
        run(folder, &format!("{washers} 900x900 --spacing 4 --margin 9 --output ~/cut.dxf")).0,
        0
    );
    let (_, _, echo) = run(folder, &format!("{washers} ~/cut.dxf"));
    assert!(echo.contains("cut.dxf: this layout has no remnants"), "{echo}");
}

#[test]
fn a_list_is_refused_by_its_row_and_its_drawings_are_never_overwritten() {
    let folder = &TempDir::new().unwrap();
    std::fs::copy("examples/plate.dxf", folder.path().join("a.dxf")).unwrap();
    for (rows, flags, refusal) in [
        ("a,1,oak\nb.dxf,1,oak", "--sheet 900x900", "row 3: there is no file"),
        ("a,1,oak", "--sheet 900x900 --output ~/a.dxf", "is an input"),
        ("a,1,oak\na,1,ash", "--strip-width 900", "the parts have 2 materials"),
        ("a,1,oak\na,1,ash", "--sheet 900x900:3", "limited stock needs a stock list"),
    ] {
        std::fs::write(
            folder.path().join("parts.csv"),
            format!("file,quantity,material\n{rows}\n"),
        )
        .unwrap();
        let (code, _, error) = run(folder, &format!("solve nesting --parts ~/parts.csv {flags}"));
        assert!(code == 2 && error.contains(refusal), "{error}");
    }
}

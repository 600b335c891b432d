//! `SolveNesting` at the edge: what is refused, what is repaired, and what comes back.

mod day;
mod markings;

use tonic::Status;
use tonic_types::StatusExt;

use crate::command_line::kidori;
use crate::support::proto::*;
use crate::support::{Server, messages_of};

fn ring(corners: &[(f64, f64)]) -> Vec<Vertex> {
    corners.iter().map(|&(x, y)| Vertex { x, y, bulge: 0.0 }).collect()
}

fn part(id: &str, corners: &[(f64, f64)]) -> Part {
    Part {
        id: id.into(),
        shape: Some(Polygon { outline: ring(corners), holes: Vec::new() }),
        quantity: 2,
        ..Part::default()
    }
}

const SQUARE: [(f64, f64); 4] = [(0.0, 0.0), (5.0, 0.0), (5.0, 5.0), (0.0, 5.0)];

fn on_strip(parts: Vec<Part>) -> SolveNestingRequest {
    let job = NestingJob { parts, strip: Some(Strip { width: 10.0 }), ..NestingJob::default() };
    SolveNestingRequest { job: Some(job), ..SolveNestingRequest::default() }
}

async fn solve(
    server: &Server,
    request: SolveNestingRequest,
) -> Result<SolveNestingResponse, Status> {
    Ok(messages_of(server.client().solve_nesting(request).await?.into_inner())
        .await?
        .pop()
        .unwrap())
}

async fn refusals(server: &Server, request: SolveNestingRequest) -> Vec<String> {
    let violations = solve(server, request)
        .await
        .unwrap_err()
        .get_details_bad_request()
        .unwrap()
        .field_violations;
    violations
        .into_iter()
        .map(|violation| format!("{}: {}", violation.field, violation.description))
        .collect()
}

#[tokio::test]
async fn a_dirty_outline_is_repaired_with_a_note_and_nested_by_either_method() {
    let server = Server::start(&[]);
    let dirty = part(
        "plate",
        &[(0.0, 0.0), (0.0, 5.0), (0.0, 5.0), (5.0, 5.0), (9.0, 5.0), (5.0, 5.0), (5.0, 0.0)],
    );
    for method in [Method::Unspecified, Method::Genetic] {
        let options = Some(SolveOptions { method: method.into(), ..SolveOptions::default() });
        let last = solve(&server, SolveNestingRequest { options, ..on_strip(vec![dirty.clone()]) })
            .await
            .unwrap();
        let progress = last.progress.unwrap();
        let plan = last.plan.unwrap();
        assert_eq!((progress.outcome(), plan.cost, plan.utilization), (Outcome::Optimal, 5.0, 1.0));
        assert!(progress.notes[0].contains("part \"plate\""), "{:?}", progress.notes);
    }
}

#[tokio::test]
async fn one_refusal_names_each_broken_part() {
    let mut holed = part("holed", &SQUARE);
    holed
        .shape
        .as_mut()
        .unwrap()
        .holes
        .push(Ring { vertices: ring(&[(7.0, 0.0), (8.0, 0.0), (8.0, 1.0)]) });
    let parts = vec![
        part("bow", &[(0.0, 0.0), (2.0, 2.0), (2.0, 0.0), (0.0, 2.0)]),
        holed,
        part("nan", &[(0.0, 0.0), (f64::NAN, 1.0), (1.0, 1.0)]),
        Part { rotations: vec![0.0], free_rotation: true, ..part("turning", &SQUARE) },
        Part::default(),
    ];
    let found = refusals(&Server::start(&[]), on_strip(parts)).await;
    let expected = [
        "job.parts[0].shape: the shape of \"bow\" crosses itself near (1.0",
        "job.parts[1].shape: the shape of \"holed\" has a hole",
        "job.parts[2].shape.outline[1].x",
        "job.parts[3].rotations",
        "job.parts[4].shape: the shape of \"5\" has no area",
    ];
    assert!(
        found.len() == 5
            && expected.iter().all(|start| found.iter().any(|line| line.starts_with(start))),
        "{found:#?}"
    );
}

#[tokio::test]
async fn stock_limits_and_genetic_settings_are_validated() {
    type Change = fn(&mut NestingJob, &mut SolveOptions, &mut Option<GeneticSettings>);
    fn sheet() -> Sheet {
        Sheet { length: 10.0, width: 10.0, ..Sheet::default() }
    }
    let cases: [(Change, &str); 7] = [
        (|job, _, _| job.strip = None, "job.strip"),
        (|job, _, _| job.sheets.push(sheet()), "job.sheets"),
        (|job, _, _| job.spacing = -1.0, "job.spacing"),
        (|job, _, _| job.parts[0].quantity = 100_001, "job.parts.quantity"),
        (
            |job, options, _| {
                (job.strip, job.sheets, options.method) =
                    (None, vec![sheet()], Method::Genetic.into())
            },
            "options.method",
        ),
        (|_, _, genetic| *genetic = Some(GeneticSettings::default()), "genetic"),
        (
            |_, options, genetic| {
                (options.method, genetic.get_or_insert_default().population) =
                    (Method::Genetic.into(), Some(1))
            },
            "genetic.population",
        ),
    ];
    let server = Server::start(&[]);
    for (change, field) in cases {
        let mut request = on_strip(vec![part("", &SQUARE)]);
        change(
            request.job.as_mut().unwrap(),
            request.options.get_or_insert_default(),
            &mut request.genetic,
        );
        let found = refusals(&server, request).await;
        assert!(found.len() == 1 && found[0].starts_with(&format!("{field}:")), "{found:?}");
    }
}

#[test]
fn the_example_prints_its_layout() {
    let (code, output, _) =
        kidori(&["solve", "nesting", "examples/plates.json", "--time-limit", "200ms"], b"");
    assert!(code == 0 && output.contains("flange at ("), "{output}");
}

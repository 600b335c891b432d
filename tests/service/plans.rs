//! `CheckPlan` and `RenderPlan`.

use tonic::transport::Channel;
use tonic::{Code, Status};

use crate::support::Server;
use crate::support::jobs::{house, job, request};
use crate::support::proto::check_plan_response::Corrected;
use crate::support::proto::plan_service_client::PlanServiceClient;
use crate::support::proto::*;

const HOSTILE: &str = "=1+1</text><script>\"&\n";

fn client(server: &Server) -> PlanServiceClient<Channel> {
    PlanServiceClient::new(server.channel_to("gRPC"))
}

async fn check(
    server: &Server,
    planned: check_plan_request::Planned,
) -> Result<CheckPlanResponse, Status> {
    Ok(client(server).check_plan(CheckPlanRequest { planned: Some(planned) }).await?.into_inner())
}

async fn render(
    server: &Server,
    planned: render_plan_request::Planned,
    format: FileFormat,
) -> Result<Vec<RenderedFile>, Status> {
    let request = RenderPlanRequest {
        planned: Some(planned),
        format: format.into(),
        title: HOSTILE.into(),
        notes: vec![HOSTILE.into()],
        ..Default::default()
    };
    Ok(client(server).render_plan(request).await?.into_inner().files)
}

fn kinds(verdict: &CheckPlanResponse) -> Vec<(ViolationKind, &str)> {
    verdict
        .violations
        .iter()
        .map(|violation| (violation.kind(), violation.field.as_str()))
        .collect()
}

/// A stock id, a repeat, and each length with its count.
type Bars<'a> = (&'a str, u32, &'a [(f64, u32)]);

fn cuts(job: LinearJob, patterns: &[Bars]) -> PlannedCuts {
    let patterns = patterns.iter().map(|&(stock, repeat, cuts)| {
        let cuts =
            cuts.iter().map(|&(length, count)| Cut { length, count, allocations: Vec::new() });
        Pattern { stock_id: stock.into(), repeat, cuts: cuts.collect(), ..Pattern::default() }
    });
    PlannedCuts {
        job: Some(job),
        plan: Some(CuttingPlan { patterns: patterns.collect(), ..Default::default() }),
        ..Default::default()
    }
}

/// Squares of 4 on sheets of 10, at these places.
fn nest(id: &str, layouts: &[&[(&str, f64, f64)]]) -> PlannedNest {
    let outline =
        [(0.0, 0.0), (4.0, 0.0), (4.0, 4.0), (0.0, 4.0)].map(|(x, y)| Vertex { x, y, bulge: 0.0 });
    let part = Part {
        id: id.into(),
        quantity: 3,
        shape: Some(Polygon { outline: outline.into(), holes: Vec::new() }),
        ..Part::default()
    };
    let sheet = Sheet { id: id.into(), length: 10.0, width: 10.0, ..Sheet::default() };
    let layouts = layouts.iter().map(|places| {
        let placements = places.iter().map(|&(id, x, y)| Placement {
            part_id: id.into(),
            x,
            y,
            ..Placement::default()
        });
        Layout {
            sheet_id: id.into(),
            repeat: 1,
            placements: placements.collect(),
            ..Layout::default()
        }
    });
    PlannedNest {
        job: Some(NestingJob {
            parts: vec![part],
            sheets: vec![sheet],
            unit: id.into(),
            ..NestingJob::default()
        }),
        plan: Some(NestingPlan { layouts: layouts.collect(), ..NestingPlan::default() }),
        allow_partial: false,
    }
}

#[tokio::test]
async fn a_solved_plan_passes_unchanged_and_stale_figures_are_corrected() {
    let server = Server::start(&[]);
    let solved = server.solve(request(house(), |_| {})).await.unwrap().plan.unwrap();
    for (cost, corrections) in [(solved.cost, vec![]), (5.0, vec!["plan.cost is 263317, not 5"])] {
        let planned = PlannedCuts {
            job: Some(house()),
            plan: Some(CuttingPlan { cost, ..solved.clone() }),
            ..Default::default()
        };
        let verdict = check(&server, check_plan_request::Planned::Linear(planned)).await.unwrap();
        assert!(verdict.valid && verdict.corrections == corrections, "{:?}", verdict.corrections);
        assert_eq!(verdict.corrected, Some(Corrected::CuttingPlan(solved.clone())));
    }
}

#[tokio::test]
async fn every_violation_of_an_edited_plan_is_listed() {
    use ViolationKind::*;
    let server = Server::start(&[]);
    let edited = cuts(
        job(&[100.0], &[(60.0, 1), (30.0, 2)]),
        &[("1", 1, &[(60.0, 2)]), ("9", 1, &[(30.0, 1)]), ("1", 1, &[(7.0, 1)])],
    );
    let verdict = check(
        &server,
        check_plan_request::Planned::Linear(PlannedCuts { max_patterns: 2, ..edited }),
    )
    .await
    .unwrap();
    let expected = [
        (DoesNotFit, "plan.patterns[0]"),
        (Malformed, "plan.patterns[1]"),
        (Misallocated, "plan.patterns[2]"),
        (WrongQuantity, "job.orders[0]"),
        (WrongQuantity, "job.orders[1]"),
        (BreaksTerms, "plan"),
    ];
    assert_eq!((verdict.valid, kinds(&verdict)), (false, expected.into()));
    assert!(verdict.violations[0].description.ends_with("by 20"));

    let edited = nest(
        "a",
        &[
            &[("b", 0.0, 0.0), ("a", 0.0, 0.0), ("a", 3.0, 0.0)],
            &[("a", 7.0, 0.0), ("a", 0.0, 0.0)],
        ],
    );
    let verdict = check(&server, check_plan_request::Planned::Nesting(edited)).await.unwrap();
    let expected = [
        (Malformed, "plan.layouts[0].placements[0]"),
        (TooClose, "plan.layouts[0].placements[1]"),
        (DoesNotFit, "plan.layouts[1].placements[0]"),
        (WrongQuantity, "job.parts[0]"),
    ];
    assert_eq!(kinds(&verdict), expected);

    let status =
        check(&server, check_plan_request::Planned::Nesting(nest("a", &[&[("a", f64::NAN, 0.0)]])))
            .await
            .unwrap_err();
    assert!(status.message().starts_with("nesting.plan.layouts[0].placements[0].x"), "{status}");
}

#[tokio::test]
async fn ids_stay_text_in_every_format() {
    let server = Server::start(&[]);
    let mut job = LinearJob { unit: HOSTILE.into(), ..job(&[100.0], &[(60.0, 1)]) };
    (job.orders[0].id, job.orders[0].material) = (HOSTILE.into(), HOSTILE.into());
    (job.stock[0].id, job.stock[0].material) = (HOSTILE.into(), HOSTILE.into());
    let linear = render_plan_request::Planned::Linear(cuts(job, &[(HOSTILE, 1, &[(60.0, 1)])]));
    let nested = render_plan_request::Planned::Nesting(nest(
        HOSTILE,
        &[&[(HOSTILE, 0.0, 0.0), (HOSTILE, 5.0, 0.0)], &[(HOSTILE, 0.0, 0.0)]],
    ));
    for planned in [&linear, &nested] {
        let page = &render(&server, planned.clone(), FileFormat::Html).await.unwrap()[0].content;
        assert!(!page.contains("<script") && page.contains("&lt;script&gt;"), "{page}");
        for file in render(&server, planned.clone(), FileFormat::Svg).await.unwrap() {
            let drawing = roxmltree::Document::parse(&file.content).unwrap();
            assert!(
                drawing
                    .descendants()
                    .any(|node| node.text().is_some_and(|text| text.contains("</text><script>")))
            );
        }
        let table = &render(&server, planned.clone(), FileFormat::Csv).await.unwrap()[0].content;
        assert_eq!(table.matches("=1+1").count(), table.matches("\"'=1+1").count());
        assert!(
            table.starts_with('\u{feff}')
                && table.matches('\n').count() == table.matches("\r\n").count()
        );
    }
    let files = render(&server, nested, FileFormat::Dxf).await.unwrap();
    assert_eq!(
        files.iter().map(|file| (file.name.as_str(), file.repeat)).collect::<Vec<_>>(),
        [("layout-1.dxf", 1), ("layout-2.dxf", 1)]
    );
    assert!(files[0].content.contains("\r\n=1+1</text><script>\"& \r\n"));
    assert_eq!(
        render(&server, linear, FileFormat::Dxf).await.unwrap_err().code(),
        Code::InvalidArgument
    );
}

#[tokio::test]
async fn a_cut_sheet_has_the_positions_stays_small_and_is_refused_for_an_invalid_plan() {
    let server = Server::start(&[]);
    let page = async |planned| {
        render(&server, render_plan_request::Planned::Linear(planned), FileFormat::Html)
            .await
            .map(|mut files| files.remove(0).content)
    };
    let rules = Some(CuttingRules {
        kerf: 3.0,
        trim_start: 10.0,
        min_remnant_length: Some(50.0),
        ..Default::default()
    });
    let sawn = LinearJob { rules, ..job(&[1000.0], &[(300.0, 2), (100.5, 3)]) };
    let partial = cuts(sawn, &[("1", 1, &[(300.0, 2), (100.5, 2)])]);
    assert!(page(partial.clone()).await.unwrap_err().message().starts_with("linear.job.orders[1]"));
    let sheet = page(PlannedCuts { allow_partial: true, ..partial }).await.unwrap();
    assert!(
        ["310, 613", "716.5, 820", "remnant of 177", "leaves out 1"]
            .iter()
            .all(|text| sheet.contains(text)),
        "{sheet}"
    );

    let many =
        page(cuts(job(&[1e9], &[(1.0, 1_000_000_000)]), &[("1", 1, &[(1.0, 1_000_000_000)])]))
            .await
            .unwrap();
    assert!(many.len() < 10_000 && many.contains("1, 2, 3, … 1000000000"));
}

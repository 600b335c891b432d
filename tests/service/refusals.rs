//! Malformed requests, and those past a limit.

use tonic::Code;
use tonic_types::StatusExt;

use crate::support::Server;
use crate::support::jobs::{house, job, random_job, request, seconds};
use crate::support::proto::*;

async fn refused_fields(server: &Server, request: SolveMinMaterialRequest) -> Vec<String> {
    let status = server.solve(request).await.unwrap_err();
    assert_eq!(status.code(), Code::InvalidArgument, "{status}");
    let violations = status.get_details_bad_request().unwrap().field_violations;
    let mut fields: Vec<String> = violations.into_iter().map(|violation| violation.field).collect();
    fields.sort();
    fields
}

#[tokio::test]
async fn one_refusal_names_every_offending_field() {
    let mut job = job(&[f64::INFINITY, 1e10], &[(f64::NAN, 1), (1e-7, 4), (5.0, 1)]);
    (job.stock[0].cost, job.orders[1].max_quantity) = (Some(-1.0), Some(3));
    (job.orders[0].id, job.unit) = ("3".into(), "m".repeat(2000));
    job.rules =
        Some(CuttingRules { kerf: -1.0, max_leftover: Some(f64::NAN), ..CuttingRules::default() });
    let request = request(job, |options| {
        options.time_limit = Some(prost_types::Duration { seconds: 0, nanos: -1 });
        (options.relative_gap, options.method) = (f64::NAN, Method::Genetic.into());
    });
    let expected = "job.orders[0].length job.orders[1].length job.orders[1].max_quantity job.orders[2].id job.rules.kerf \
        job.rules.max_leftover job.stock[0].cost job.stock[0].length job.stock[1].length job.unit \
        options.method options.relative_gap options.time_limit";
    assert_eq!(refused_fields(&Server::start(&[]), request).await.join(" "), expected);
}

#[tokio::test]
async fn what_is_missing_or_past_a_limit_is_named() {
    let server = Server::start(&["--max-time-limit", "10min"]);
    for (request, field) in [
        (SolveMinMaterialRequest::default(), "job"),
        (request(job(&[], &[(1.0, 1)]), |_| {}), "job.stock"),
        (request(random_job(0, 2001, 1), |_| {}), "job.stock"),
        (request(random_job(0, 1, 20_001), |_| {}), "job.orders"),
        (request(job(&[9.0], &[(1.0, u32::MAX), (2.0, u32::MAX)]), |_| {}), "job.orders.quantity"),
        (request(house(), |options| options.time_limit = seconds(600.5)), "options.time_limit"),
        (request(house(), |options| options.method = 99), "options.method"),
    ] {
        assert_eq!(refused_fields(&server, request).await, [field]);
    }
}

#[tokio::test]
async fn thousands_of_bad_rows_hide_no_other_kind_of_fault() {
    let mut job = job(&[10.0], &[(-1.0, 1); 10_000]);
    job.rules = Some(CuttingRules { kerf: -1.0, ..CuttingRules::default() });
    let fields = refused_fields(&Server::start(&[]), request(job, |_| {})).await;
    assert!(fields.len() > 30 && fields.contains(&"job.rules.kerf".into()), "{fields:?}");
}

#[tokio::test]
async fn a_message_past_the_size_limit_is_refused() {
    let server = Server::start(&["--max-message-bytes", "1KiB"]);
    assert_eq!(
        server.solve(request(random_job(0, 1, 200), |_| {})).await.unwrap_err().code(),
        Code::OutOfRange
    );
}

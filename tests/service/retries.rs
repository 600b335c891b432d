//! `request_id` on one replica.

use tonic::Code;

use crate::support::jobs::{endless, house, request, seconds};
use crate::support::proto::{SolveMinMaterialRequest, StopReason};
use crate::support::{Server, eventually, last_of};

/// Stopped by the clock, so that two solves of it differ at least in their elapsed time.
pub fn named(id: &str, time_limit: f64) -> SolveMinMaterialRequest {
    request(endless(), |options| {
        (options.request_id, options.time_limit) = (id.into(), seconds(time_limit))
    })
}

#[tokio::test]
async fn a_retry_gets_the_same_last_message_and_another_request_cannot_take_the_id() {
    let server = Server::start(&[]);
    let first = server.solve(named("a", 0.2)).await.unwrap();
    assert_eq!(server.solve(named("a", 0.2)).await.unwrap(), first);
    let other = request(house(), |options| options.request_id = "a".into());
    assert_eq!(server.solve(other).await.unwrap_err().code(), Code::AlreadyExists);
}

#[tokio::test]
async fn a_retry_joins_the_running_solve_which_outlives_the_first_call() {
    let server = Server::start(&[]);
    let first = server.open(named("a", 600.0)).await.unwrap();
    let second = server.open(named("a", 600.0)).await.unwrap();
    assert_eq!(server.solve(named("a", 599.0)).await.unwrap_err().code(), Code::AlreadyExists);
    drop(first);
    let mut hurried = tonic::Request::new(named("a", 600.0));
    hurried.set_timeout(std::time::Duration::from_secs(2));
    let last = server.solve(hurried).await.unwrap();
    assert_eq!(last_of(second).await.unwrap(), last);
    assert_eq!(
        (last.progress.unwrap().stop_reason(), server.metric("solve_seconds_count")),
        (StopReason::TimeLimit, 1.0)
    );
}

#[tokio::test]
async fn a_retry_after_a_cut_off_call_solves_afresh_and_keeps_the_id() {
    let server = Server::start(&[]);
    drop(server.open(named("a", 600.0)).await.unwrap());
    eventually("the solve ends", async || server.metric("CANCELLED") == 1.0).await;
    assert_eq!(server.solve(named("a", 1.0)).await.unwrap_err().code(), Code::AlreadyExists);
    let mut again = server.open(named("a", 600.0)).await.unwrap();
    assert!(!again.message().await.unwrap().unwrap().progress.unwrap().done);
}

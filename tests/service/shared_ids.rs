//! `request_id` across replicas, when calls break off and when Redis is slow, idle, full or away.

use std::time::Duration;

use tokio::task::JoinSet;
use tonic::Code;

use crate::replicas::{connected, replica, replica_with};
use crate::retries::named;
use crate::support::jobs::{house, random_job, request};
use crate::support::proto::{SolveMinMaterialRequest, SolveMinMaterialResponse};
use crate::support::redis::{Redis, free_port, signal};
use crate::support::{Server, eventually, last_of, messages_of};

pub fn quick(id: &str, seed: u64) -> SolveMinMaterialRequest {
    request(random_job(seed, 1, 5), |options| options.request_id = id.into())
}

/// Both halves of the promise: the id is refused to another request, and a retry gets `first`.
pub async fn assert_holds(server: &Server, id: &str, first: &SolveMinMaterialResponse) {
    assert_eq!(server.solve(quick(id, 99)).await.unwrap_err().code(), Code::AlreadyExists);
    assert_eq!(&server.solve(quick(id, 0)).await.unwrap(), first);
}

async fn assert_streams(server: &Server, id: &str) {
    let mut stream = server.open(named(id, 600.0)).await.unwrap();
    let first = tokio::time::timeout(Duration::from_secs(60), stream.message()).await;
    assert!(!first.expect("no stream").unwrap().unwrap().progress.unwrap().done);
}

#[tokio::test]
#[ignore = "needs redis-server"]
async fn a_retry_streams_after_a_cut_off_a_refusal_or_the_death_of_a_replica() {
    let redis = Redis::start().await;
    let full = replica_with(&["--redis-url", &redis.url(), "--threads", "1", "--queue", "0"]).await;
    let other = replica(&redis).await;
    for server in [&other, &other, &full] {
        assert_streams(server, "cut off").await;
    }
    eventually("no lease is left", async || redis.keys("lease").is_empty()).await;
    // The lease may have been the other replica's, so it does not show that the only thread is free.
    full.calls_logged(1).await;

    let _running = full.open(named("orphaned", 600.0)).await.unwrap();
    for id in ["refused", "given to another"] {
        assert_eq!(full.open(named(id, 600.0)).await.unwrap_err().code(), Code::ResourceExhausted);
    }
    assert_streams(&other, "refused").await;
    assert!(other.solve(quick("given to another", 0)).await.is_ok());
    drop(full);
    assert_streams(&other, "orphaned").await;
}

#[tokio::test]
#[ignore = "needs redis-server"]
async fn a_retry_that_waits_for_another_replica_ends_when_that_one_does() {
    let redis = Redis::start().await;
    let (one, other) = (replica(&redis).await, replica(&redis).await);
    let running = one.open(named("a", 600.0)).await.unwrap();
    let waiting = other.open(named("a", 600.0)).await.unwrap();
    one.terminate();
    let last = last_of(running).await.unwrap();
    assert_eq!(messages_of(waiting).await.unwrap(), [last]);
}

#[tokio::test]
#[ignore = "needs redis-server"]
async fn ids_hold_in_a_burst_over_a_slow_link() {
    let redis = Redis::start().await;
    for (delay, count) in [(2, 24), (80, 3)] {
        let url = format!("redis://127.0.0.1:{}", redis.delayed_port(Duration::from_millis(delay)));
        let (one, other) = (replica(&redis).await, replica_with(&["--redis-url", &url]).await);
        let (ids, mut impostors) =
            ((0..count).map(|number| format!("{delay} {number}")), JoinSet::new());
        let mut firsts = Vec::new();
        for id in ids.clone() {
            firsts.push(one.solve(quick(&id, 0)).await.unwrap());
        }
        for id in ids.clone() {
            let mut client = other.client();
            impostors.spawn(async move {
                client.solve_min_material(quick(&id, 1)).await.unwrap_err().code()
            });
        }
        assert_eq!(impostors.join_all().await, vec![Code::AlreadyExists; count]);
        for (id, first) in ids.zip(firsts) {
            assert_holds(&other, &id, &first).await;
        }
    }
}

#[tokio::test]
#[ignore = "needs redis-server"]
async fn ids_hold_after_redis_has_closed_idle_connections_or_all_of_them() {
    let redis = Redis::start_with("timeout 1").await;
    let (one, other) = (replica(&redis).await, replica(&redis).await);
    let firsts =
        [one.solve(quick("idle", 0)).await.unwrap(), one.solve(quick("killed", 0)).await.unwrap()];
    tokio::time::sleep(Duration::from_secs(3)).await;
    assert_holds(&other, "idle", &firsts[0]).await;
    redis.ask::<()>(&["CLIENT", "KILL", "TYPE", "normal"]);
    assert_holds(&other, "killed", &firsts[1]).await;
}

#[tokio::test]
#[ignore = "needs redis-server"]
async fn a_full_or_read_only_redis_is_not_connected_but_is_read_and_catches_up() {
    let redis = Redis::start_with("maxmemory-policy noeviction").await;
    let (one, other) = (replica(&redis).await, replica(&redis).await);
    let nowhere = free_port().to_string();
    let troubles: [(&[&str], &[&str]); 2] = [
        (&["CONFIG", "SET", "maxmemory", "1"], &["CONFIG", "SET", "maxmemory", "0"]),
        (&["REPLICAOF", "127.0.0.1", &nowhere], &["REPLICAOF", "NO", "ONE"]),
    ];
    for (round, (trouble, remedy)) in troubles.into_iter().enumerate() {
        let (before, during) = (format!("before {round}"), format!("during {round}"));
        let stored = one.solve(quick(&before, 0)).await.unwrap();
        redis.ask::<()>(trouble);
        eventually("it is noticed", async || {
            one.metric("redis_connected") + other.metric("redis_connected") == 0.0
        })
        .await;
        assert_holds(&other, &before, &stored).await;
        let late = one.solve(quick(&during, 0)).await.unwrap();
        redis.ask::<()>(remedy);
        eventually("the result is stored late", async || {
            redis.keys("replay").len() == 2 * round + 2
        })
        .await;
        connected(&one).await;
        connected(&other).await;
        assert_holds(&other, &during, &late).await;
    }
    assert!(one.metric(r#"redis_unanswered_total{topic="claim"}"#) >= 2.0);
    assert!(one.log().concat().contains("Redis did not say"));
}

#[tokio::test]
#[ignore = "needs redis-server"]
async fn a_request_let_in_while_redis_was_away_does_not_take_the_id_from_its_owner() {
    let redis = Redis::start().await;
    let (one, other) = (replica(&redis).await, replica(&redis).await);
    let first = one.solve(quick("a", 0)).await.unwrap();
    signal(&redis.process, "STOP");
    eventually("Redis is given up", async || {
        other.log().concat().contains("going on without Redis")
    })
    .await;
    assert!(other.solve(request(house(), |options| options.request_id = "a".into())).await.is_ok());
    signal(&redis.process, "CONT");
    eventually("its result is stored late", async || redis.keys("replay").len() == 2).await;
    assert_holds(&other, "a", &first).await;
}

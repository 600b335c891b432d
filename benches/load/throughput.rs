//! Small solves a second, and how small jobs and health fare beside long solves.

use std::time::{Duration, Instant};

use tokio::task::JoinSet;
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_client::HealthClient;

use crate::print_latencies;
use crate::support::jobs::{assert_valid, endless, house, random_job, request};
use crate::support::proto::{Outcome, TieBreak};
use crate::support::{Server, last_of};

const CLIENTS: u64 = 16;
const CALLS_PER_CLIENT: u64 = 2500;
const LONG_SOLVES: usize = 30;
const PROBES: usize = 300;

pub async fn run() {
    small_solves(TieBreak::Unspecified, "small solves").await;
    small_solves(TieBreak::None, "small solves without a tie-break").await;
    beside_long_solves().await;
}

async fn small_solves(tie_break: TieBreak, name: &str) {
    let server = Server::start(&[]);
    let (started, mut clients) = (Instant::now(), JoinSet::new());
    for number in 0..CLIENTS {
        let mut client = server.client();
        clients.spawn(async move {
            let mut latencies = Vec::new();
            for call in 0..CALLS_PER_CLIENT {
                // Every job is new, so the cache is written but does not answer.
                let job = random_job(number * CALLS_PER_CLIENT + call, 1, 10);
                let sent = Instant::now();
                let mut request = request(job.clone(), |_| {});
                request.set_tie_break(tie_break);
                let stream = client.solve_min_material(request).await.unwrap();
                let last = last_of(stream.into_inner()).await.unwrap();
                latencies.push(sent.elapsed());
                assert_eq!(last.progress.unwrap().outcome(), Outcome::Optimal);
                assert_valid(&job, &last.plan.unwrap());
            }
            latencies
        });
    }
    let latencies = clients.join_all().await.concat();
    println!("{:.0} solves a second", latencies.len() as f64 / started.elapsed().as_secs_f64());
    print_latencies(name, latencies);
}

async fn beside_long_solves() {
    let server = Server::start(&[]);
    let mut streams = Vec::new();
    for _ in 0..LONG_SOLVES {
        streams.push(server.open(request(endless(), |_| {})).await.unwrap());
    }
    tokio::time::sleep(Duration::from_secs(2)).await;
    let mut health = HealthClient::new(server.channel_to("gRPC"));
    let mut checks = Vec::new();
    let mut solves = Vec::new();
    for _ in 0..PROBES {
        let sent = Instant::now();
        health.check(HealthCheckRequest::default()).await.unwrap();
        checks.push(sent.elapsed());
        let sent = Instant::now();
        server.solve(request(house(), |options| options.bypass_cache = true)).await.unwrap();
        solves.push(sent.elapsed());
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
    print_latencies(&format!("health beside {LONG_SOLVES} long solves"), checks);
    print_latencies(&format!("the house beside {LONG_SOLVES} long solves"), solves);
}

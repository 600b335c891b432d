//! Many unruly clients on two replicas, while Redis is killed and one replica restarts.
//!
//! It panics on an invalid plan, a stream out of order or without a last message, and on any error
//! that the server has no cause to give.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tokio::sync::watch;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tonic::transport::Channel;
use tonic::{Code, Status};

use crate::support::jobs::{assert_valid, endless, house, job, random_job, request, seconds};
use crate::support::proto::cutting_service_client::CuttingServiceClient;
use crate::support::redis::Redis;
use crate::support::{Server, last_of};

const CLIENTS: u64 = 64;
const MOST_CALLS_PER_CLIENT: u64 = 50_000;
/// Far past any time limit and stall here: a call that takes longer has been lost.
const CALL_TIMEOUT: Duration = Duration::from_secs(30);
/// Long enough for spare threads to end.
const IDLE: Duration = Duration::from_secs(12);
const THINKING_MILLIS: std::ops::Range<u64> = 0..400;

type Client = CuttingServiceClient<Channel>;

pub async fn run(duration: Duration) {
    let mut redis = Redis::start().await;
    let url = redis.url();
    // Small budgets, so that most of the run shows memory with both of them full.
    let replica = || {
        Server::start(&[
            "--redis-url",
            &url,
            "--threads",
            "1",
            "--cache-bytes",
            "16MiB",
            "--replay-bytes",
            "4MiB",
        ])
    };
    let mut replicas = [replica(), replica()];
    let (addresses, known) =
        watch::channel(replicas.each_ref().map(|replica| replica.addresses["gRPC"].clone()));
    let (end, mut clients) = (Instant::now() + duration, JoinSet::new());
    (0..CLIENTS).for_each(|number| _ = clients.spawn(client(number, known.clone(), end)));

    for tenth in 1..=10 {
        sleep(duration / 10).await;
        let [one, other] = replicas.each_ref().map(|replica| {
            (resident_mebibytes(replica), replica.metric("cache_bytes") as u64 >> 20)
        });
        println!("{tenth}0%: (resident, cache) MiB {one:?} and {other:?}");
        match tenth {
            3 => redis.kill(),
            4 => redis.restart().await,
            6 => {
                replicas[1].terminate();
                assert!(replicas[1].exit_status().await.success());
                replicas[1] = replica();
                addresses
                    .send_modify(|addresses| addresses[1] = replicas[1].addresses["gRPC"].clone());
            }
            _ => {}
        }
    }
    let mut endings: BTreeMap<String, u64> = BTreeMap::new();
    clients
        .join_all()
        .await
        .into_iter()
        .flatten()
        .for_each(|ending| *endings.entry(ending).or_default() += 1);
    sleep(IDLE).await;
    println!("resident MiB when idle: {:?}", replicas.each_ref().map(resident_mebibytes));
    println!("{} calls: {endings:#?}", endings.values().sum::<u64>());
    assert!(replicas.iter().all(|replica| replica.metric("redis_connected") == 1.0));
}

fn resident_mebibytes(replica: &Server) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", replica.process.id())).unwrap();
    let line = status.lines().find(|line| line.starts_with("VmRSS:")).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap() >> 10
}

/// How each of its calls ended.
async fn client(
    number: u64,
    mut addresses: watch::Receiver<[String; 2]>,
    end: Instant,
) -> Vec<String> {
    let connect = |address: &String| {
        // A narrow window makes a stalled read reach the server.
        let endpoint = Channel::from_shared(format!("http://{address}"))
            .unwrap()
            .initial_stream_window_size(16 << 10);
        Client::new(endpoint.connect_lazy())
    };
    let (mut random, mut endings) = (Xoshiro256PlusPlus::seed_from_u64(number), Vec::new());
    let mut replicas = addresses.borrow_and_update().each_ref().map(connect);
    for call in (0..MOST_CALLS_PER_CLIENT).take_while(|_| Instant::now() < end) {
        if addresses.has_changed().unwrap() {
            replicas = addresses.borrow_and_update().each_ref().map(connect);
        }
        let replica = random.random_range(0..2);
        let kind = random.random_range(0..100);
        let ending = timeout(
            CALL_TIMEOUT,
            act(&mut replicas[replica], kind, number * MOST_CALLS_PER_CLIENT + call),
        )
        .await;
        endings.push(match ending.expect("a call got neither a last message nor an error") {
            Ok(ending) => ending.into(),
            Err(status) if status.code() == Code::InvalidArgument && kind < 5 => {
                "refused as malformed".into()
            }
            Err(status) if status.code() == Code::ResourceExhausted => "refused as full".into(),
            Err(status) if replica == 1 && is_transport_failure(&status) => {
                "failed during the restart".into()
            }
            Err(status) => panic!("{status:?}"),
        });
        sleep(Duration::from_millis(random.random_range(THINKING_MILLIS))).await;
    }
    endings
}

fn is_transport_failure(status: &Status) -> bool {
    status.code() == Code::Unavailable || std::error::Error::source(status).is_some()
}

async fn act(client: &mut Client, kind: u32, seed: u64) -> Result<&'static str, Status> {
    let (job, id) = match kind {
        0..5 => (job(&[-1.0], &[(0.0, 1)]), None),
        5..10 => (endless(), None),
        10..20 => (house(), Some("house".into())),
        20..35 => (random_job(seed, 3, 40), Some(seed.to_string())),
        _ => (random_job(seed, 1, 15), None),
    };
    let request = request(job.clone(), |options| {
        (options.time_limit, options.request_id) = (seconds(1.0), id.unwrap_or_default())
    });
    let mut stream = client.solve_min_material(request).await?.into_inner();
    match kind {
        5..7 => return stream.message().await.map(|_| "cancelled"),
        7..9 => sleep(Duration::from_secs(3)).await,
        _ => {}
    }
    assert_valid(&job, &last_of(stream).await?.plan.expect("a plan"));
    Ok(if (7..9).contains(&kind) { "solved after a stalled read" } else { "solved" })
}

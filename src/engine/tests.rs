//! What no real client can cause on purpose: faults in a solver, a search that grows without end,
//! and going at one exact moment.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use prometheus_client::registry::Registry;
use prost::Message;
use tokio_stream::StreamExt;
use tonic::{Code, Status};

use super::*;
use crate::api::{MinMaterial, Nesting, RejectedPlan, Variant, Violations, json, proto};
use crate::cache::Cache;
use crate::heap::Meter;
use crate::linear::plan::Plan;
use crate::search::{Budget, Outcome, Report, Search};

fn scrape(engine: &Engine) -> String {
    let (mut registry, mut text) = (Registry::default(), String::new());
    engine.metrics.register(&mut registry);
    prometheus_client::encoding::text::encode(&mut text, &registry).unwrap();
    text
}

const JOB: &str = r#"{"stock": [{"length": 10}], "orders": [{"length": 4, "quantity": 3}]}"#;
const GREEDY: u64 = 9;

/// Tests run without our allocator, so this tells the meter itself.
fn grow_until_stopped(search: &Search) {
    search.in_parallel(&search.budget, |_, budget| {
        let mut held = Vec::new();
        loop {
            held.push(vec![1u8; 1 << 20]);
            Meter::current().set(held.len() << 20);
            budget.spend(1)?;
        }
    });
}

async fn messages(
    engine: &Arc<Engine>,
    seed: u64,
) -> Vec<Result<proto::SolveMinMaterialResponse, Status>> {
    let request = format!(r#"{{"job": {JOB}, "options": {{"seed": {seed}, "threads": 1}}}}"#);
    let request: proto::SolveMinMaterialRequest = json::parse(&request).unwrap();
    let call = Call::arrive(engine, Faulty::NAME, Caller::local());
    solve::<Faulty>(&call, request.encode_to_vec())
        .await
        .unwrap()
        .map(|item| item.map(Outgoing::into_message))
        .collect()
        .await
}

/// The seed picks how the solver goes wrong.
struct Faulty(MinMaterial);

impl Variant for Faulty {
    const NAME: &'static str = "Faulty";
    type Request = proto::SolveMinMaterialRequest;
    type Response = proto::SolveMinMaterialResponse;
    type Plan = Plan;

    fn options_of(request: &mut Self::Request) -> &mut Option<proto::SolveOptions> {
        MinMaterial::options_of(request)
    }

    fn progress_of(response: &Self::Response) -> Option<&proto::Progress> {
        MinMaterial::progress_of(response)
    }

    fn progress_mut(response: &mut Self::Response) -> Option<&mut proto::Progress> {
        MinMaterial::progress_mut(response)
    }

    fn validate(
        request: Self::Request,
        method: proto::Method,
        budget: &Budget,
        violations: &mut Violations,
    ) -> Self {
        Self(MinMaterial::validate(request, method, budget, violations))
    }

    fn solve(
        &self,
        search: &Search,
        cache: Option<&Cache>,
        publish: &(dyn Fn(Report<Plan>) + Sync),
    ) -> Report<Plan> {
        let sound = self.0.solve(search, cache, &|_| {});
        let invalid = Report { plan: Some(Arc::default()), ..sound.clone() };
        match search.seed {
            0 => panic!("a fault in the solver"),
            1 => return invalid,
            2 => publish(Report { outcome: Outcome::Feasible, ..invalid }),
            3 => return Report { lower_bound: Some(1.0), ..sound },
            GREEDY => {
                grow_until_stopped(search);
                return Report { outcome: Outcome::Feasible, lower_bound: None, ..sound };
            }
            _ => {}
        }
        sound
    }

    fn respond(
        &self,
        report: &Report<Plan>,
        progress: proto::Progress,
    ) -> Result<Self::Response, RejectedPlan> {
        self.0.respond(report, progress)
    }
}

#[tokio::test]
async fn a_panic_an_invalid_plan_or_a_false_proof_fails_its_own_call_and_nothing_else() {
    let settings =
        EngineSettings { threads: NonZeroUsize::new(1), queue: 1, ..EngineSettings::solitary() };
    let engine = Engine::start(&settings).unwrap();
    for seed in 0..5 {
        let messages = messages(&engine, seed).await.into_iter();
        let codes: Vec<Code> = messages
            .map(|message| message.map_or_else(|status| status.code(), |_| Code::Ok))
            .collect();
        assert_eq!(codes, [if seed < 4 { Code::Internal } else { Code::Ok }], "seed {seed}");
    }
    // The plan that was withheld mid-stream counts too, although its solve went on to end well.
    assert!(scrape(&engine).contains(r#"ending="INTERNAL"} 4"#), "{}", scrape(&engine));
}

#[tokio::test]
async fn a_caller_who_goes_stops_the_validation_of_its_job() {
    let engine = Engine::start(&EngineSettings::solitary()).unwrap();
    // Validated to the end, this star is refused for its many long rays.
    let corner = |index: u32| {
        let (y, x) = (f64::from(index) * std::f64::consts::TAU / 4e5).sin_cos();
        let reach = if index.is_multiple_of(2) { 1.0 } else { 99.0 };
        proto::Vertex { x: x * reach, y: y * reach, bulge: 0.0 }
    };
    let shape = proto::Polygon { outline: (0..400_000).map(corner).collect(), holes: Vec::new() };
    let job = proto::NestingJob {
        parts: vec![proto::Part { shape: Some(shape), quantity: 1, ..Default::default() }],
        strip: Some(proto::Strip { width: 999.0 }),
        ..Default::default()
    };
    let request = proto::SolveNestingRequest { job: Some(job), ..Default::default() };
    let call = Call::arrive(&engine, Nesting::NAME, Caller::local());
    let opening = solve::<Nesting>(&call, request.encode_to_vec());
    assert!(tokio::time::timeout(Duration::ZERO, opening).await.is_err());
    drop(call);
    while !scrape(&engine).contains("ending=") {
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
    assert!(scrape(&engine).contains(r#"ending="CANCELLED""#));
}

#[tokio::test]
#[cfg(target_os = "linux")]
async fn a_search_short_of_memory_ends_with_its_best_plan() {
    // The other tests share this process, so the budget starts from what it holds already.
    let held = memory::resident_bytes().unwrap() as u64;
    let memory_bytes = Some(bytesize::ByteSize(2 * held + (256 << 20)));
    let engine =
        Engine::start(&EngineSettings { memory_bytes, ..EngineSettings::solitary() }).unwrap();
    let last = messages(&engine, GREEDY).await.pop().unwrap().unwrap();
    assert_eq!(
        (last.progress.unwrap().stop_reason(), last.plan.unwrap().cost),
        (proto::StopReason::Memory, 20.0)
    );
    assert_eq!(engine.memory.statistics().stops, 1);
}

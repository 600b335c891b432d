//! One running solve, and the streams that follow it. The search stops when the last stream goes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use prost::Message;
use tokio::sync::mpsc;
use tokio::time::timeout_at;
use tokio_stream::wrappers::ReceiverStream;

use super::call::Call;
use super::feed::{Feed, Item, Next, SharedReport, Stage};
use super::outgoing::{Outgoing, SMALL_RESPONSE_BYTES};
use super::refusals::internal;
use crate::api::{Variant, progress};
use crate::search::{Budget, Outcome, StopReason};

/// After a message, a stream rests this long, or this many times what the message took to make.
const LEAST_REST: Duration = Duration::from_millis(5);
const REST_FACTOR: u32 = 10;
/// A small solve ends within this time of its proof, which then needs no message of its own.
const REST_BEFORE_PROOF: Duration = Duration::from_millis(1);
/// A solve that holds more is freed away from the threads that serve health.
const SLOW_TO_FREE_BYTES: usize = 1 << 20;

pub type Responses<V> = ReceiverStream<Item<V>>;

pub struct Solve<V: Variant> {
    /// The call that started it, whose reservation covers it.
    call: Arc<Call>,
    variant: Arc<V>,
    budget: Budget,
    feed: Feed<V>,
}

impl<V: Variant> Drop for Solve<V> {
    fn drop(&mut self) {
        self.budget.stop(StopReason::Cancelled);
    }
}

/// A stream of one message, which an earlier call got.
pub fn replay<V: Variant>(encoded: Arc<[u8]>) -> Responses<V> {
    let ((sender, receiver), is_small) = (mpsc::channel(1), encoded.len() <= SMALL_RESPONSE_BYTES);
    // A new channel has room for one.
    let send = move || {
        _ = sender.try_send(V::Response::decode(&*encoded).map(Outgoing::new).map_err(internal))
    };
    if is_small {
        send()
    } else {
        drop(tokio::task::spawn_blocking(send))
    }
    receiver.into()
}

impl<V: Variant> Solve<V> {
    /// The feed is for the solver.
    pub fn new(
        call: Arc<Call>,
        variant: Arc<V>,
        budget: Budget,
        is_held_back: bool,
    ) -> (Arc<Self>, Feed<V>) {
        let feed = Feed::new(is_held_back);
        (Arc::new(Self { call, variant, budget, feed: feed.clone() }), feed)
    }

    /// A stream for one caller, who needs the search to stop by `stop_by`.
    pub fn follow(self: Arc<Self>, stop_by: Option<Instant>) -> Responses<V> {
        let (sender, receiver) = mpsc::channel(1);
        tokio::spawn(async move {
            // A retry that joins a solve may have less time than the call that started it.
            let hurry = async {
                if let Some(stop_by) = stop_by {
                    tokio::time::sleep_until(stop_by.into()).await;
                    self.budget.stop(StopReason::TimeLimit);
                }
                sender.closed().await;
            };
            tokio::select! {
                () = self.forward(&sender) => {}
                () = sender.closed() => {}
                () = hurry => {}
            }
            if self.call.memory.meter.bytes() > SLOW_TO_FREE_BYTES {
                tokio::task::spawn_blocking(move || drop(self));
            }
        });
        receiver.into()
    }

    async fn forward(&self, sender: &mpsc::Sender<Item<V>>) {
        let mut sent = None;
        while let Ok(slot) = sender.reserve().await {
            let report = match self.feed.next(sent.as_ref()).await {
                Next::Report(report) => report,
                Next::Last(last) => return slot.send(last),
            };
            // The solver allocated the report before this one, so freeing it goes on the same meter.
            self.call.memory.meter.measure(|| sent = Some(Arc::clone(&report)));
            let was_proven = report.outcome == Outcome::Optimal;
            let (message, taken) = self.message(report).await;
            let failed = message.as_ref().inspect_err(|status| self.call.fail(status)).is_err();
            slot.send(message);
            if failed {
                return;
            }
            self.rest(taken * REST_FACTOR, was_proven).await;
        }
    }

    /// The last message ends a rest at once, and a new proof ends it early.
    async fn rest(&self, at_least: Duration, was_proven: bool) {
        let started = tokio::time::Instant::now();
        if timeout_at(started + at_least.max(REST_BEFORE_PROOF), self.feed.ended()).await.is_err() {
            let news = if was_proven { Stage::Ended } else { Stage::Proven };
            let _ = timeout_at(started + LEAST_REST, self.feed.reached(news)).await;
        }
    }

    /// Checking a large plan takes too long for the threads that serve health.
    async fn message(&self, report: SharedReport<V>) -> (Item<V>, Duration) {
        let variant = Arc::clone(&self.variant);
        let progress = progress(&report, &self.budget, false);
        let is_quick = variant.responds_at_once(&report);
        let check = move || {
            let started = Instant::now();
            (
                variant.respond(&report, progress).map(Outgoing::new).map_err(internal),
                started.elapsed(),
            )
        };
        let checked = if is_quick {
            catch_unwind(AssertUnwindSafe(check)).ok()
        } else {
            tokio::task::spawn_blocking(check).await.ok()
        };
        checked.unwrap_or_else(|| (Err(internal("the checker panicked")), Duration::ZERO))
    }
}

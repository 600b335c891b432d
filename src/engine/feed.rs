//! What a solver has reported, for the streams that follow it.
//!
//! The solver never waits for a reader: it overwrites the latest report, and each stream takes
//! whatever is latest when its reader is ready.

use std::sync::Arc;

use tokio::sync::watch;
use tonic::Status;

use super::outgoing::Outgoing;
use crate::api::Variant;
use crate::search::{Outcome, Report};

/// What a stream yields.
pub type Item<V> = Result<Outgoing<<V as Variant>::Response>, Status>;
pub type SharedReport<V> = Arc<Report<<V as Variant>::Plan>>;

/// Clones share it.
pub struct Feed<V: Variant> {
    reports: watch::Sender<Reports<V>>,
    /// Apart from the reports, so that they do not each wake a stream that is resting.
    stage: watch::Sender<Stage>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Searching,
    /// The objective is proven, but the search goes on among equal plans.
    Proven,
    Ended,
}

struct Reports<V: Variant> {
    /// Kept apart, so that even the quickest solve shows where it began.
    first: Option<SharedReport<V>>,
    latest: Option<SharedReport<V>>,
    last: Option<Item<V>>,
    /// No report is streamed while this is set.
    is_held_back: bool,
    is_closed: bool,
}

pub enum Next<V: Variant> {
    Report(SharedReport<V>),
    Last(Item<V>),
}

impl<V: Variant> Clone for Feed<V> {
    fn clone(&self) -> Self {
        Self { reports: self.reports.clone(), stage: self.stage.clone() }
    }
}

impl<V: Variant> Feed<V> {
    pub fn new(is_held_back: bool) -> Self {
        let reports = watch::Sender::new(Reports {
            first: None,
            latest: None,
            last: None,
            is_held_back,
            is_closed: false,
        });
        Self { reports, stage: watch::Sender::new(Stage::Searching) }
    }

    pub fn publish(&self, report: Report<V::Plan>) {
        let is_proven = report.outcome == Outcome::Optimal;
        // The swap lets the older report be freed after the lock, for which streams may be waiting.
        let mut other = Some(Arc::new(report));
        self.reports.send_modify(|reports| {
            std::mem::swap(&mut reports.latest, &mut other);
            reports.note_first();
        });
        if is_proven {
            self.advance(Stage::Proven);
        }
    }

    fn advance(&self, to: Stage) {
        self.stage.send_if_modified(|stage| (*stage < to).then(|| *stage = to).is_some());
    }

    pub fn is_held_back(&self) -> bool {
        self.reports.borrow().is_held_back
    }

    /// Lets the streams have the reports that were held back.
    pub fn let_through(&self) {
        self.reports.send_if_modified(|reports| {
            let opens = reports.is_held_back && !reports.is_closed;
            reports.is_held_back &= !opens;
            reports.note_first();
            opens
        });
    }

    /// Says whether a stream may have sent a report. If not, none will.
    pub fn stop_publishing(&self) -> bool {
        self.reports.send_modify(|reports| reports.is_closed = true);
        self.reports.borrow().first.is_some()
    }

    pub fn end(&self, last: Item<V>) {
        self.reports.send_modify(|reports| reports.last = Some(last));
        self.advance(Stage::Ended);
    }

    pub async fn ended(&self) {
        self.reached(Stage::Ended).await;
    }

    pub async fn reached(&self, stage: Stage) {
        let _ = self.stage.subscribe().wait_for(|&now| now >= stage).await;
    }

    /// What a stream sends after `sent`.
    pub async fn next(&self, sent: Option<&SharedReport<V>>) -> Next<V> {
        let mut changes = self.reports.subscribe();
        loop {
            if let Some(next) = changes.borrow_and_update().next(sent) {
                return next;
            }
            // This cannot fail while `self` holds the sender.
            let _ = changes.changed().await;
        }
    }
}

impl<V: Variant> Reports<V> {
    fn note_first(&mut self) {
        if self.first.is_none() && !self.is_held_back {
            self.first = self.latest.clone();
        }
    }

    fn next(&self, sent: Option<&SharedReport<V>>) -> Option<Next<V>> {
        match (sent, &self.first, &self.last) {
            (None, Some(first), _) => Some(Next::Report(Arc::clone(first))),
            (.., Some(last)) => Some(Next::Last(last.clone())),
            (Some(sent), ..) => {
                self.latest.clone().filter(|latest| !Arc::ptr_eq(sent, latest)).map(Next::Report)
            }
            (None, None, None) => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::MinMaterial;

    #[test]
    fn only_a_proof_and_the_end_wake_a_resting_stream() {
        let feed = Feed::<MinMaterial>::new(false);
        let mut stage = feed.stage.subscribe();
        let mut news = || {
            let now = stage.borrow_and_update();
            now.has_changed().then_some(*now)
        };
        let heard = [Outcome::Feasible, Outcome::Optimal, Outcome::Optimal].map(|outcome| {
            feed.publish(Report::without_plan(outcome));
            news()
        });
        assert_eq!(heard, [None, Some(Stage::Proven), None]);
        feed.end(Err(Status::cancelled("")));
        assert_eq!(news(), Some(Stage::Ended));
    }
}

//! Successive halving among arrangements of one strip.
//!
//! Once a strip is tight its large parts hardly trade places, so much of the result is settled in the
//! first moments. Several runs from the loose first plan therefore race, and the worse half is dropped
//! after each round. Each thread holds a race of its own.

use super::parameters::{HEAT_FAILURES, HEATS_SHARE, MOST_RUNNERS, RACE_SHARE};
use super::shrinking::Worker;
use crate::nesting::incumbent::Incumbent;
use crate::nesting::model::{Model, Solution};
use crate::search::Search;

/// Like overlap minimisation, which takes over from the winner. The incumbent must be a strip that
/// one window holds.
pub fn race(model: &Model, incumbent: &Incumbent, search: &Search) {
    let (start, seconds) = (incumbent.best(), search.budget.seconds_left() * RACE_SHARE);
    let time = |share: f64| search.budget.share_each(share * seconds, search.threads);
    search.in_parallel(&search.budget, |thread, budget| {
        let (heats, mut runners) = (time(HEATS_SHARE), Vec::new());
        for number in (0..MOST_RUNNERS as u64).take_while(|_| !heats.is_stopped()) {
            let stream = !(thread * MOST_RUNNERS as u64 + number);
            let (mut worker, mut own) =
                (Worker::new(model, incumbent, search, stream), Solution::clone(&start));
            // A run that is stopped has offered all that it found.
            let _ = worker.pursue(&mut own, HEAT_FAILURES, &heats);
            runners.push((own, worker));
        }
        // The better of the last two needs no round to itself: it is the incumbent.
        let rounds = runners.len().div_ceil(2).next_power_of_two().ilog2();
        for _ in 0..rounds {
            runners.sort_by(|a, b| a.0.score(model).cost.total_cmp(&b.0.score(model).cost));
            runners.truncate(runners.len().div_ceil(2));
            let share = (1.0 - HEATS_SHARE) / f64::from(rounds) / runners.len() as f64;
            for (own, worker) in &mut runners {
                let _ = worker.pursue(own, usize::MAX, &time(share));
            }
        }
        Worker::new(model, incumbent, search, thread).run(budget)
    });
}

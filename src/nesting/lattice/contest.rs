//! Looks for the lattice that gets the most copies into a room, and then takes the least length.
//!
//! Each thread holds a contest of its own. Many short trials give the finalists, whose number is
//! halved round by round while the rest climb on. The winner is finished on the fine shapes.

use parking_lot::Mutex;

use super::Lattice;
use super::design::{Candidate, Designer};
use crate::nesting::geometry::Rect;
use crate::nesting::kind::Grain;
use crate::nesting::model::Model;
use crate::search::{Budget, Search};

/// The shares of the time for the trials, for all rounds and for finishing.
const TRIALS_SHARE: f64 = 0.55;
const ROUNDS_SHARE: f64 = 0.25;
const FINISHING_SHARE: f64 = 0.2;
const ROUNDS: u32 = 5;
/// For all who are left in a round together, and for finishing.
const MOVES: usize = 5000;

pub fn best(
    model: &Model,
    kind: usize,
    room: Rect,
    seconds: f64,
    most_trials: usize,
    search: &Search,
) -> Option<Lattice> {
    let winners = Mutex::new(Vec::new());
    // No contest ends with another, so each takes its time from the whole search.
    search.in_parallel(&search.budget, |thread, _| {
        let designer = Designer { model, kind, room, random: search.random(thread) };
        let winner = contest(designer, most_trials, |share| {
            search.budget.share_each(share * seconds, search.threads)
        });
        winners.lock().extend(winner);
        Ok(())
    });
    Some(winners.into_inner().into_iter().min_by(Candidate::compare)?.lattice)
}

fn contest(
    mut designer: Designer,
    most_trials: usize,
    time: impl Fn(f64) -> Budget,
) -> Option<Candidate> {
    let mut finalists: Vec<Candidate> = Vec::new();
    let trying = time(TRIALS_SHARE);
    for _ in 0..most_trials {
        let Ok(found) = designer.trial(finalists.first(), &trying) else { break };
        finalists.extend(found);
        finalists.sort_by(Candidate::compare);
        finalists.truncate(1 << ROUNDS);
    }
    while let count @ 2.. = finalists.len() {
        for finalist in &mut finalists {
            let turn = time(ROUNDS_SHARE / f64::from(ROUNDS) / count as f64);
            designer.refine(finalist, Grain::Coarse, MOVES / count, &turn);
        }
        finalists.sort_by(Candidate::compare);
        finalists.truncate(count / 2);
    }
    let mut winner = finalists.pop()?;
    designer.refine(&mut winner, Grain::Fine, MOVES, &time(FINISHING_SHARE));
    Some(winner)
}

//! Shares the time among the materials.
//!
//! The searches plan their phases by the time that they have, so a material gets few and long turns:
//! a short one, and then its share of all that is left. Time that one does not need goes to the next.

use super::parameters::{FIRST_ROUND_SHARE, MOST_FIRST_TURN_SECONDS, PROVEN_WEIGHT, TOP_UP_SHARE};
use super::priorities;
use crate::nesting::construct::bottom_left;
use crate::nesting::incumbent::Incumbent;
use crate::nesting::model::{Model, Solution};
use crate::search::Search;

/// `seeds` are what the materials have from the start plan.
pub fn improve(
    models: &[Model],
    incumbents: &[Incumbent],
    seeds: &[Solution],
    search: &Search,
    after_turn: impl Fn(),
) {
    let budget = &search.budget;
    // A job of four times the parts gains about as much from twice the time.
    let weight = |index: usize| {
        let share = if incumbents[index].may_get_cheaper() { 1.0 } else { PROVEN_WEIGHT };
        share * (models[index].part_count().max(1) as f64).sqrt()
    };
    let mut open: Vec<usize> =
        (0..models.len()).filter(|&index| needs_turn(&models[index], &incumbents[index])).collect();
    let mut round = 0;
    while !open.is_empty() && !budget.is_stopped() {
        let mut turns: Vec<(usize, f64)> =
            open.drain(..).map(|index| (index, weight(index))).collect();
        turns.sort_by(|a, b| a.1.total_cmp(&b.1));
        let is_brief = round == 0 && turns.len() > 1;
        let kept = if is_brief { budget.seconds_left() * (1.0 - FIRST_ROUND_SHARE) } else { 0.0 };
        let mut weights: f64 = turns.iter().map(|(_, weight)| weight).sum();
        for (index, weight) in turns.into_iter().take_while(|_| !budget.is_stopped()) {
            let seconds = (budget.seconds_left() - kept).max(0.0) * (weight / weights).min(1.0);
            let seconds = if is_brief { seconds.min(MOST_FIRST_TURN_SECONDS) } else { seconds };
            weights -= weight;
            let (model, incumbent) = (&models[index], &incumbents[index]);
            let turn = Search {
                budget: budget.share(seconds),
                seed: search.seed.wrapping_add(round),
                ..search.clone()
            };
            if !seeds[index].layouts.is_empty()
                && seeds[index].missing(model).iter().any(|&count| count > 0)
            {
                incumbent.offer(bottom_left::complete(
                    model,
                    &seeds[index],
                    &turn.budget.share(seconds * TOP_UP_SHARE),
                ));
            }
            // A stopped search has left all that it found in the incumbent.
            let _ = priorities::improve(model, incumbent, &turn);
            after_turn();
            // Searches that end before their time have nothing more to try.
            open.extend(
                (turn.budget.is_stopped() && needs_turn(model, incumbent)).then_some(index),
            );
        }
        round += 1;
    }
}

/// A partial plan that has no part yet counts as settled, though only shelves have been tried.
fn needs_turn(model: &Model, incumbent: &Incumbent) -> bool {
    let is_untried = incumbent.best().layouts.is_empty() && incumbent.cost().is_infinite();
    !model.containers.is_empty() && (is_untried || !incumbent.is_settled())
}

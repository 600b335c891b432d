//! Validates a `LinearJob` and turns it into exact units.

mod contradictions;

use std::fmt::Display;

use super::rows::{Place, refuse_repeated_ids, row_id, rows};
use super::{Violations, proto};
use crate::formats::display::{counted, quoted};
use crate::linear::job::{Job, Order, Rules, Sequence, Stock, limits};
use crate::linear::units::{Cost, Credit, Length, Rate};

/// Anything shorter would round to nothing.
const SHORTEST_LENGTH: f64 = 1e-6;

pub fn validate(job: Option<proto::LinearJob>, violations: &mut Violations) -> Job {
    let Some(job) = violations.required("job", job) else {
        return Job::default();
    };
    let faults_before = violations.count();
    if job.stock.is_empty() {
        violations.add("job.stock", "needs at least one row");
    }
    let stock = rows("job.stock", job.stock, limits::STOCK_ROWS, violations, stock);
    let orders = rows("job.orders", job.orders, limits::ORDERS, violations, order);
    refuse_repeated_ids("job.stock", stock.iter().map(|stock| stock.id.as_str()), violations);
    refuse_repeated_ids("job.orders", orders.iter().map(|order| order.id.as_str()), violations);
    let pieces: u64 = orders.iter().map(|order| u64::from(order.quantity)).sum();
    if pieces > limits::PIECES {
        violations.add(
            "job.orders.quantity",
            format_args!("must add up to at most {}, but adds up to {pieces}", limits::PIECES),
        );
    }
    let rules = rules(job.rules.unwrap_or_default(), violations);
    let mut job = Job { stock, orders, rules, unit: violations.text("job.unit", job.unit) };
    if violations.count() == faults_before {
        contradictions::reconcile(&mut job, violations);
    }
    job
}

/// Stock without a price costs its length, which is on no common scale with real prices. A price
/// of 0 beside it is the usual way to have remnants used first, and needs no note.
pub fn unpriced_stock_note(job: Option<&proto::LinearJob>) -> Option<String> {
    let stock = &job?.stock;
    stock.iter().find(|row| row.cost.is_some_and(|cost| cost > 0.0))?;
    let mut unpriced = stock.iter().enumerate().filter(|(_, row)| row.cost.is_none());
    let (index, first) = unpriced.next()?;
    Some(format!(
        "stock {} has no price while other stock has one, so it costs its length ({} in all); \
         give it a cost, or 0 if it is free",
        quoted(&row_id(&first.id, index)),
        counted(1 + unpriced.count() as u64, "row")
    ))
}

fn length(field: impl Display, value: f64, least: f64, violations: &mut Violations) -> Length {
    Length::rounded(violations.number(field, value, least, limits::LENGTH))
}

fn stock(place: Place, given: proto::Stock, violations: &mut Violations) -> Stock {
    let length = length(place.field("length"), given.length, SHORTEST_LENGTH, violations);
    let cost = given
        .cost
        .map(|cost| Cost::rounded(violations.number(place.field("cost"), cost, 0.0, limits::COST)));
    Stock {
        id: place.id(given.id, violations),
        length,
        quantity: given.quantity,
        cost: cost.unwrap_or(Rate::ONE.times(length)),
        remnant_value: Rate::rounded(violations.number(
            place.field("remnant_value"),
            given.remnant_value,
            0.0,
            limits::COST,
        )),
        material: violations.text(place.field("material"), given.material),
    }
}

fn order(place: Place, given: proto::Order, violations: &mut Violations) -> Order {
    if let Some(most) = given.max_quantity.filter(|&most| most < given.quantity) {
        violations.add(
            place.field("max_quantity"),
            format_args!("must be at least the quantity, {}, but is {most}", given.quantity),
        );
    }
    if given.substitutes.len() > limits::LINKED_MATERIALS {
        violations.add(
            place.field("substitutes"),
            format_args!("must name at most {} materials", limits::LINKED_MATERIALS),
        );
    }
    let substitutes = given.substitutes.into_iter().take(limits::LINKED_MATERIALS);
    Order {
        substitutes: substitutes
            .map(|material| violations.text(place.field("substitutes"), material))
            .collect(),
        priority: given.priority,
        overrun_value: Credit::rounded(violations.number(
            place.field("overrun_value"),
            given.overrun_value,
            -limits::COST,
            limits::COST,
        )),
        id: place.id(given.id, violations),
        length: length(place.field("length"), given.length, SHORTEST_LENGTH, violations),
        quantity: given.quantity,
        max_quantity: given.max_quantity,
        material: violations.text(place.field("material"), given.material),
    }
}

fn rules(given: proto::CuttingRules, violations: &mut Violations) -> Rules {
    let sequence = match proto::Sequence::try_from(given.sequence) {
        Ok(proto::Sequence::Unspecified) => Sequence::UrgentFirst,
        Ok(proto::Sequence::FewestOpenOrders) => Sequence::FewestOpenOrders,
        Ok(proto::Sequence::FewestKnifeMoves) => Sequence::FewestKnifeMoves,
        Err(unknown) => {
            violations.add("job.rules.sequence", unknown);
            Sequence::UrgentFirst
        }
    };
    if u64::from(given.min_repeat) > limits::PIECES {
        violations.add("job.rules.min_repeat", format_args!("must be at most {}", limits::PIECES));
    }
    let mut rule =
        |name: &str, value| length(format_args!("job.rules.{name}"), value, 0.0, violations);
    Rules {
        kerf: rule("kerf", given.kerf),
        trim_start: rule("trim_start", given.trim_start),
        trim_end: rule("trim_end", given.trim_end),
        max_pieces_per_pattern: Some(given.max_pieces_per_pattern).filter(|&most| most > 0),
        max_leftover: given.max_leftover.map(|value| rule("max_leftover", value)),
        min_remnant_length: given.min_remnant_length.map(|value| rule("min_remnant_length", value)),
        allow_overrun: given.allow_overrun,
        max_scrap: given.max_scrap.map(|value| rule("max_scrap", value)),
        max_lengths_per_pattern: Some(given.max_lengths_per_pattern).filter(|&most| most > 0),
        min_repeat: given.min_repeat,
        sequence,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn note(costs: &[Option<f64>]) -> Option<String> {
        let row = |&cost| proto::Stock { length: 6000.0, cost, ..Default::default() };
        let job = proto::LinearJob { stock: costs.iter().map(row).collect(), ..Default::default() };
        unpriced_stock_note(Some(&job))
    }

    #[test]
    fn stock_without_a_price_is_noted_only_beside_a_real_price() {
        let mixed = note(&[Some(41.5), None, None]).unwrap();
        assert!(
            mixed.starts_with("stock \"2\" has no price") && mixed.contains("2 rows"),
            "{mixed}"
        );
        for costs in [[None, None], [Some(41.5), Some(0.0)], [None, Some(0.0)]] {
            assert_eq!(note(&costs), None);
        }
    }
}

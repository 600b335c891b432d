//! Refuses the rules of a linear job that contradict each other, once each field is sound by itself.

use std::collections::{BTreeSet, HashMap};

use crate::api::Violations;
use crate::linear::job::{Job, Stock, limits};
use crate::linear::model::reduction::Reduction;
use crate::linear::units::{Cost, Credit, Length, Rate};

/// A value at its limit may pass it by this much, through rounding to six decimal places.
const ROUNDING: u128 = 1_000_000;

/// Lowers a value that passes its limit only through rounding. The solvers rely on the limits: with
/// them, no pattern earns more than its bar costs.
pub fn reconcile(job: &mut Job, violations: &mut Violations) {
    let rules = &job.rules;
    match (rules.max_scrap, rules.min_remnant_length) {
        (Some(_), None) => violations.add(
            "job.rules.max_scrap",
            "needs min_remnant_length; without remnants, use max_leftover",
        ),
        (Some(scrap), Some(remnant)) if scrap > remnant => {
            violations.add(
                "job.rules.max_scrap",
                format_args!("must be at most min_remnant_length, {}", remnant.to_f64()),
            );
        }
        _ => {}
    }
    for (row, stock) in
        job.stock.iter_mut().enumerate().filter(|(_, stock)| stock.remnant_value.0 > 0)
    {
        let (field, most) = (
            format_args!("job.stock[{row}].remnant_value"),
            stock.cost.0 / u128::from(stock.length.0),
        );
        if rules.min_remnant_length.is_none() {
            violations.add(field, "needs job.rules.min_remnant_length");
        } else if u128::from(stock.remnant_value.0) > most + 1 {
            violations.add(
                field,
                format_args!(
                    "must be at most cost / length, {}",
                    price_of(stock, Length::rounded(1.0)).to_f64()
                ),
            );
        }
        stock.remnant_value = Rate(most.min(stock.remnant_value.0.into()) as u64);
    }
    limit_overrun_values(job, violations);
    limit_linked_materials(job, violations);
    if violations.is_empty()
        && job.has_credits()
        && !Reduction::of(job).groups.iter().all(|group| group.is_exact())
    {
        let field = if job.stock.iter().any(|stock| stock.remnant_value.0 > 0) {
            "job.stock.remnant_value"
        } else {
            "job.orders.overrun_value"
        };
        violations.add(field, "makes a pattern's cost need more than 18 digits; give prices and values fewer decimals");
    }
}

/// Rounded down to six decimal places.
fn price_of(stock: &Stock, length: Length) -> Cost {
    let millionths =
        (stock.cost.0 / ROUNDING).saturating_mul(length.0.into()) / u128::from(stock.length.0);
    Cost(millionths.saturating_mul(ROUNDING))
}

fn limit_overrun_values(job: &mut Job, violations: &mut Violations) {
    if job.orders.iter().all(|order| order.overrun_value.0 <= 0) {
        return;
    }
    // By material, cheapest for its length first.
    let mut offers: HashMap<&str, Vec<&Stock>> = HashMap::new();
    job.stock.iter().for_each(|stock| offers.entry(&stock.material).or_default().push(stock));
    let cross = |a: &Stock, b: &Stock| a.cost.0 / ROUNDING * u128::from(b.length.0);
    offers.values_mut().for_each(|rows| rows.sort_by(|a, b| cross(a, b).cmp(&cross(b, a))));
    for (row, order) in
        job.orders.iter_mut().enumerate().filter(|(_, order)| order.overrun_value.0 > 0)
    {
        let sources = order.materials().filter_map(|material| {
            offers
                .get(material)?
                .iter()
                .find(|stock| stock.length >= order.length && stock.quantity != Some(0))
        });
        let Some(most) = sources.map(|stock| price_of(stock, order.length)).min() else { continue };
        if order.overrun_value.0 as u128 > most.0.saturating_add(ROUNDING) {
            violations.add(
                format_args!("job.orders[{row}].overrun_value"),
                format_args!(
                    "must be at most {}, the price of its length of the cheapest stock for it",
                    most.to_f64()
                ),
            );
        }
        order.overrun_value = Credit(most.0.min(order.overrun_value.0 as u128) as i128);
    }
}

fn limit_linked_materials(job: &Job, violations: &mut Violations) {
    if job.orders.iter().all(|order| order.substitutes.is_empty()) {
        return;
    }
    // An order of quantity 0 counts too, since `max_squared_deviation` may let it be cut.
    for (stock_rows, order_rows) in Reduction::rows(&job.with_every_line_needed()).0 {
        let materials: BTreeSet<&str> =
            stock_rows.iter().map(|&row| job.stock[row].material.as_str()).collect();
        if let Some(row) = order_rows
            .iter()
            .find(|&&row| !job.orders[row].substitutes.is_empty())
            .filter(|_| materials.len() > limits::LINKED_MATERIALS)
        {
            let problem = format_args!(
                "links {} materials, with the other orders' substitutes; at most {} can be",
                materials.len(),
                limits::LINKED_MATERIALS
            );
            violations.add(format_args!("job.orders[{row}].substitutes"), problem);
        }
    }
}

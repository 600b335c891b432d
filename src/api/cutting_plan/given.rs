//! A caller's cutting plan, from its message. It may be anything until the checker has seen it.

use std::cmp::Reverse;
use std::collections::{HashMap, VecDeque};

use crate::api::rows::rows_by_id;
use crate::api::{Violations, proto};
use crate::linear::job::{Job, limits};
use crate::linear::plan::{Allocation, Cut, Pattern, Plan};
use crate::linear::units::Length;

/// `field` names the message. An unknown id gets a row past any list, which the checker reports.
pub fn read(
    job: &Job,
    field: &str,
    given: &proto::CuttingPlan,
    violations: &mut Violations,
) -> Plan {
    let stock_row = rows_by_id(job.stock.iter().map(|stock| &stock.id));
    let order_row = rows_by_id(job.orders.iter().map(|order| &order.id));
    let allocation = |share: &proto::Allocation| Allocation {
        order: order_row(&share.order_id),
        quantity: share.quantity,
    };
    let patterns = given.patterns.iter().enumerate().map(|(pattern, given)| {
        let cuts = given.cuts.iter().enumerate().map(|(cut, given)| {
            let field = format_args!("{field}.patterns[{pattern}].cuts[{cut}].length");
            let length =
                Length::rounded(violations.number(field, given.length, 0.0, limits::LENGTH));
            Cut {
                length,
                count: given.count,
                allocations: given.allocations.iter().map(allocation).collect(),
            }
        });
        Pattern { stock: stock_row(&given.stock_id), repeat: given.repeat, cuts: cuts.collect() }
    });
    let mut plan = Plan { patterns: patterns.collect() };
    allocate_the_rest(job, &mut plan);
    plan
}

/// Gives the pieces that name no order to orders of their length, in three rounds: up to each order's
/// quantity, up to the overrun that it allows, and then without limit, so that the checker can name the
/// order that has too many. Each round tries an order's own material first, and then its substitutes.
fn allocate_the_rest(job: &Job, plan: &mut Plan) {
    let mut given = vec![0u64; job.orders.len()];
    let mut open = Vec::new();
    for pattern in &mut plan.patterns {
        let material = job.stock.get(pattern.stock).map_or("", |stock| &stock.material);
        for cut in &mut pattern.cuts {
            for share in &cut.allocations {
                if let Some(given) = given.get_mut(share.order) {
                    *given += u64::from(share.quantity);
                }
            }
            if cut.allocations.is_empty() {
                open.push((material, u64::from(cut.count) * u64::from(pattern.repeat), cut));
            }
        }
    }
    let mut rows: Vec<usize> = (0..job.orders.len()).filter(|_| !open.is_empty()).collect();
    rows.sort_by_key(|&row| (Reverse(job.orders[row].priority), job.orders[row].substitutes.len()));
    for (round, materials) in (0..3).flat_map(|round| [(round, 1), (round, usize::MAX)]) {
        let mut lines: HashMap<(&str, Length), VecDeque<usize>> = HashMap::new();
        for &row in &rows {
            let order = &job.orders[row];
            order.materials().take(materials).for_each(|material| {
                lines.entry((material, order.length)).or_default().push_back(row)
            });
        }
        for (material, left, cut) in &mut open {
            let Some(lines) = lines.get_mut(&(*material, cut.length)) else { continue };
            while let Some(&row) = lines.front().filter(|_| *left > 0) {
                let order = &job.orders[row];
                let overrun = order.max_quantity.unwrap_or(if job.rules.allow_overrun {
                    u32::MAX
                } else {
                    0
                });
                let taken = u64::from([order.quantity, overrun, u32::MAX][round])
                    .saturating_sub(given[row])
                    .min(*left);
                (given[row], *left) = (given[row] + taken, *left - taken);
                match cut.allocations.last_mut() {
                    _ if taken == 0 => _ = lines.pop_front(),
                    Some(last) if last.order == row => last.quantity += taken as u32,
                    _ => cut.allocations.push(Allocation { order: row, quantity: taken as u32 }),
                }
            }
        }
    }
}

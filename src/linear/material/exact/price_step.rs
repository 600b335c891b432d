//! Finds a step of which all bar prices are nearly multiples, such as two feet in millimetres.
//!
//! The costs of whole plans then come in tight clusters, one for each total number of steps, and
//! making that total whole closes most of the LP's gap. It is only a branching choice: a poor step
//! costs time, never a proof.

use super::measure::Measure;
use crate::linear::problem::Problem;

/// The cheapest bar is tried as up to this many steps.
const MOST_STEPS: u32 = 64;
/// No price may be further from a multiple than this share of a step.
const LARGEST_ERROR: f64 = 0.02;
const MOST_WEIGHT: f64 = 1000.0;

/// Each bar's price in steps. The prices' common factor is a step only under a leftover limit: bounds
/// are rounded to it anyway, but there a dive that fills every bar ends on one too empty to cut.
pub fn find(problem: &Problem) -> Option<Measure> {
    let costs: Vec<f64> = problem.bars.iter().map(|bar| bar.cost as f64).collect();
    let cheapest = costs.iter().copied().filter(|&cost| cost > 0.0).min_by(f64::total_cmp)?;
    let most_steps = cheapest - f64::from(problem.allows_any_leftover());
    (1..=MOST_STEPS).take_while(|&steps| f64::from(steps) <= most_steps).find_map(|steps| {
        let weights: Vec<f64> =
            costs.iter().map(|cost| (cost * f64::from(steps) / cheapest).round()).collect();
        let step = costs.iter().sum::<f64>() / weights.iter().sum::<f64>();
        let mut pairs = costs.iter().zip(&weights);
        let fits = pairs.all(|(cost, &weight)| {
            (cost / step - weight).abs() <= LARGEST_ERROR && weight <= MOST_WEIGHT
        });
        fits.then(|| Measure::of_bars(weights.iter().map(|&weight| weight as u32).enumerate()))
    })
}

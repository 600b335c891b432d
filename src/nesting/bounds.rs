//! What can be proven about a job from areas and extents alone.
//!
//! Each proof leaves room for the overlap that the contract tolerates. Where a kind has only a sample
//! of its rotations, the proof holds for any angle.

use glam::DVec2;

use super::board::Board;
use super::kind::Kind;
use super::model::Model;
use super::pose::Choice;

pub struct Bounds {
    /// For each kind: proven to fit no stock of the job.
    pub too_large: Vec<bool>,
    /// `None` if no complete plan exists.
    pub cost: Option<f64>,
}

impl Bounds {
    pub fn of(model: &Model) -> Self {
        let too_large: Vec<bool> = model
            .kinds
            .iter()
            .map(|kind| kind.part.quantity > 0 && fits_nowhere(kind, model))
            .collect();
        let area: f64 = model
            .wanted()
            .map(|kind| f64::from(kind.part.quantity) * sure_area(kind, model.slack))
            .sum();
        let cost = if too_large.contains(&true) {
            None
        } else if model.wanted().next().is_none() {
            Some(0.0)
        } else if model.is_strip() {
            let strip = &model.stocks[0];
            let longest = model
                .wanted()
                .map(|kind| least_length(kind, strip, model.tolerance))
                .fold(0.0, f64::max);
            Some(
                (area / strip.room.size().y).max(longest - model.slack).max(0.0)
                    + 2.0 * model.job.margin,
            )
        } else {
            sheet_cost(model, area)
        };
        Self { too_large, cost }
    }
}

pub fn fits_nowhere(kind: &Kind, model: &Model) -> bool {
    model.stocks.iter().all(|stock| cannot_fit(kind, stock, model.tolerance))
}

/// The area that is a part's alone even where its neighbours overlap it by `slack`.
fn sure_area(kind: &Kind, slack: f64) -> f64 {
    (kind.area - kind.perimeter * slack / 2.0).max(0.0)
}

fn least_length(kind: &Kind, strip: &Board, tolerance: f64) -> f64 {
    if kind.choice != Choice::AllListed {
        return kind.outline.narrowest.0;
    }
    kind.least_length(strip.room.size().y + 2.0 * tolerance)
}

fn cannot_fit(kind: &Kind, stock: &Board, tolerance: f64) -> bool {
    let tolerance = if stock.area.is_finite() {
        tolerance.max(1e-6 * stock.room.size().max_element())
    } else {
        tolerance
    };
    let room = stock.room.size() + 2.0 * tolerance;
    if sure_area(kind, 2.0 * tolerance) > stock.area || room.min_element() <= 0.0 {
        true
    } else if kind.choice != Choice::AllListed {
        kind.outline.narrowest.0 > room.min_element()
            || kind
                .main_poses
                .iter()
                .any(|&pose| kind.extent(pose).size().max_element() > room.length())
    } else {
        kind.shortest_pose_within(room).is_none()
    }
}

/// The dearest of three bounds: the area at the best prices, the fewest sheets at the lowest, and
/// the cheapest sheet for the most awkward part.
fn sheet_cost(model: &Model, area: f64) -> Option<f64> {
    let usable = |stock: &Board| {
        stock.area.min((stock.room.size() + model.slack).max(DVec2::ZERO).element_product())
    };
    let mut stocks: Vec<&Board> =
        model.stocks.iter().filter(|stock| stock.available > 0 && usable(stock) > 0.0).collect();
    stocks.sort_by(|a, b| (a.cost / usable(a)).total_cmp(&(b.cost / usable(b))));
    let (mut left, mut by_area) = (area * (1.0 - 1e-12), 0.0);
    for stock in &stocks {
        let taken = left.min(usable(stock) * stock.available as f64);
        (left, by_area) = (left - taken, by_area + taken / usable(stock) * stock.cost);
    }
    let fewest = (area * (1.0 - 1e-12)
        / stocks.iter().map(|stock| usable(stock)).fold(0.0, f64::max))
    .ceil();
    stocks.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let mut bound = by_area.max(fewest * stocks.first()?.cost);
    for kind in model.wanted() {
        let cheapest = stocks.iter().find(|stock| !cannot_fit(kind, stock, model.tolerance))?;
        bound = bound.max(cheapest.cost);
    }
    (left <= 0.0).then_some(bound)
}

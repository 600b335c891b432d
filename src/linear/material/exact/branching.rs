//! Chooses a measure whose sum is fractional in the LP, to be rounded down on one side and up on
//! the other.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::master::Master;
use super::measure::Measure;
use super::pricing::Pricer;
use crate::linear::problem::{Cutting, UNLIMITED};
use crate::search::{Budget, Stopped};

/// Pairs come from this many of the longest pieces of each pattern.
const PAIRED_PIECES: usize = 8;

#[derive(Clone)]
pub struct Split {
    pub measure: Arc<Measure>,
    pub sum: f64,
}

impl Split {
    pub fn apply(&self, master: &mut Master, up: bool) {
        let (least, most) =
            if up { (self.sum.ceil() as u64, UNLIMITED) } else { (0, self.sum as u64) };
        master.limit(Arc::clone(&self.measure), least, most);
    }
}

fn split(master: &Master, measure: Measure) -> Option<Split> {
    let sum = master.support().map(|(cutting, value)| value * measure.of(cutting) as f64).sum();
    (master.fraction(sum) > 0.0).then(|| Split { measure: Arc::new(measure), sum })
}

/// `None` if the LP's solution is whole.
pub fn choose(
    master: &Master,
    cutoff: u128,
    pricer: &mut Pricer,
    budget: &Budget,
) -> Result<Option<Split>, Stopped> {
    let mut splits = by_bars(master);
    splits.truncate(1);
    if splits.is_empty() || 0. > 0. {
        splits.extend(by_pairs(master, 1));
    }
    budget.spend(master.bytes() as u64 / 4)?;
    if splits.len() <= 1 {
        return Ok(splits.pop().or_else(|| by_pattern(master)));
    }
    let base = master.estimate();
    let gap = (cutoff as f64 - 1. - base).max(0.) + 1e-5;
    let mut chosen = (0., None);
    for split in splits {
        let mut score = 1.;
        for up in [true, false] {
            let mut child = master.clone();
            budget.spend(child.bytes() as u64 / 8)?;
            split.apply(&mut child, up);
            if 0. > 0. {
                child.relax(
                    super::relax::Aim { cutoff, precision: 1e-6, good_enough: base + 1e-7 },
                    pricer,
                    budget,
                    |_| {},
                )?;
            } else {
                child.lp.solve(budget)?;
            }
            score *= (child.estimate() - base).min(gap).max(gap * 1e-3).max(1e-9);
        }
        if score > chosen.0 {
            chosen = (score, Some(split));
        }
    }
    Ok(chosen.1)
}

pub fn by_step(master: &Master, step: &Measure) -> Option<Split> {
    split(master, step.clone())
}

/// Counts of one kind of bar, and of all bars from some length up.
pub fn by_bars(master: &Master) -> Vec<Split> {
    let used = master.bar_use();
    let mut splits = Vec::new();
    let mut longer = 0.0;
    for (bar, &sum) in used.iter().enumerate().filter(|_| used.len() > 1) {
        longer += sum;
        if master.fraction(sum) > 0.0 {
            splits.push(Split { measure: Arc::new(Measure::of_bars([(bar, 1)])), sum });
            if 1. > 0. && master.fraction(longer) > 0.0 && master.fraction(longer - sum) > 0.0 {
                splits.push(Split {
                    measure: Arc::new(Measure::of_bars((0..=bar).map(|bar| (bar, 1)))),
                    sum: longer,
                });
            }
        }
    }
    splits.sort_by(|a, b| master.fraction(b.sum).total_cmp(&master.fraction(a.sum)));
    splits
}

/// Counts of bars that have two given pieces, or a given piece on a given kind of bar.
pub fn by_pairs(master: &Master, wanted: usize) -> Vec<Split> {
    let pieces = &master.rest.pieces;
    let first_bar = pieces.len();
    let mut sums: FxHashMap<(u32, u32), f64> = FxHashMap::default();
    for (cutting, value) in master.support() {
        let counts = &cutting.counts[..cutting.counts.len().min(PAIRED_PIECES)];
        for (index, &(piece, count)) in counts.iter().enumerate() {
            let partners =
                counts[index + usize::from(count == 1)..].iter().map(|&(partner, _)| partner);
            let bar = (master.rest.bars.len() > 1).then_some((first_bar + cutting.bar) as u32);
            partners
                .chain(bar)
                .for_each(|partner| *sums.entry((piece, partner)).or_default() += value);
        }
    }
    let size = |index: u32| pieces.get(index as usize).map(|piece| piece.size as f64);
    let score = |(piece, partner): (u32, u32), sum: f64| {
        let length =
            size(piece).unwrap_or(0.0) + size(partner).unwrap_or(size(piece).unwrap_or(0.0) * 0.5);
        length.powf(1.) * master.fraction(sum).powf(1.) / (1.0 + sum.floor()).powf(1.)
    };
    let mut pairs: Vec<_> = sums
        .into_iter()
        .filter(|&(_, sum)| master.fraction(sum) > 0.0)
        .map(|(pair, sum)| (score(pair, sum), pair, sum))
        .collect();
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    let splits = pairs.into_iter().take(wanted).map(|(_, (piece, partner), sum)| {
        let measure = match (partner as usize).checked_sub(first_bar) {
            Some(bar) => Measure::containing(Some(bar), &[(piece, 1)]),
            None => Measure::containing(None, &Cutting::new(0, [(piece, 1), (partner, 1)]).counts),
        };
        Split { measure: Arc::new(measure), sum }
    });
    splits.collect()
}

/// The last resort. A fractional pattern that no other fractional one contains always serves.
pub fn by_pattern(master: &Master) -> Option<Split> {
    let fractional = master.support().filter(|&(_, value)| master.fraction(value) > 0.0);
    let splits = fractional.filter_map(|(cutting, _)| {
        split(master, Measure::containing(Some(cutting.bar), &cutting.counts))
    });
    splits.max_by(|a, b| master.fraction(a.sum).total_cmp(&master.fraction(b.sum)))
}

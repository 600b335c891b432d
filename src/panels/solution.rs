//! What the searches hand over: patterns, how often each is cut, and how good the whole is.

use std::cmp::Reverse;
use std::sync::Arc;

use super::model::{Cost, Pair, Rectangle, area};
use super::problem::{Count, Problem, take, tally};
use super::tree::{Positioner, Sawing, Tree, saw};

/// One way to cut a sheet, with the figures that plans are compared by.
#[derive(Debug)]
pub struct Pattern {
    pub stock: usize,
    pub tree: Tree,
    /// The corner of each panel by its node.
    pub corners: Vec<Pair>,
    pub counts: Vec<Count>,
    pub free_area: u128,
    /// The area of the largest leftover that is worth keeping.
    pub remnant: u128,
    pub cuts: usize,
}

#[derive(Clone, Debug)]
pub struct Run {
    pub pattern: Arc<Pattern>,
    pub repeat: u64,
}

/// It may leave panels out, and never cuts too many or exceeds the stock.
#[derive(Clone, Debug)]
pub struct Solution {
    /// The fullest first. No two have the same sheet and the same panels.
    pub runs: Vec<Run>,
    pub missing: Vec<Count>,
    pub rank: Rank,
}

/// Lower is better, field by field.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// For each tier of priority.
    pub missing_area: Vec<u128>,
    pub cost: Cost,
    pub last_remnant: Reverse<u128>,
    pub layouts: usize,
    pub cuts: u128,
}

impl Pattern {
    /// What making one takes.
    pub fn steps(tree: &Tree) -> usize {
        500 + 150 * tree.nodes.len()
    }

    /// `None` if the tree is empty or finds no places between the defects.
    pub fn new(problem: &Problem, stock: usize, tree: &Tree) -> Option<Arc<Self>> {
        debug_assert!(tree.is_sound(problem, stock), "{tree:?}");
        let is_flawless = problem.stock[stock].defects.is_empty();
        let tree = if is_flawless { tree.sorted() } else { tree.clone() };
        let mut positioner = Positioner::default();
        (!tree.is_empty() && positioner.place(&tree, problem, stock))
            .then(|| Self::placed(problem, stock, tree, positioner.corners))
    }

    pub fn placed(problem: &Problem, stock: usize, tree: Tree, corners: Vec<Pair>) -> Arc<Self> {
        let Sawing { cuts, leftovers } = saw(&tree, &corners, problem, stock);
        let is_remnant = |leftover: &&Rectangle| {
            leftover.size().iter().all(|&side| side >= problem.min_remnant_size)
                && !problem.stock[stock].defects.iter().any(|defect| defect.meets(**leftover))
        };
        let remnant =
            leftovers.iter().filter(is_remnant).map(|leftover| area(leftover.size())).max();
        let filled: u128 = tree.panels().map(|(kind, _)| problem.net_area(kind)).sum();
        Arc::new(Self {
            stock,
            counts: tree.counts(),
            free_area: area(problem.without_kerf(problem.stock[stock].size)) - filled,
            remnant: remnant.unwrap_or(0),
            cuts: cuts.len(),
            tree,
            corners,
        })
    }
}

pub fn cost_of(problem: &Problem, runs: &[Run]) -> Cost {
    runs.iter().map(|run| problem.stock[run.pattern.stock].cost * Cost::from(run.repeat)).sum()
}

pub fn panels_of(runs: &[Run]) -> Vec<Count> {
    tally(runs.iter().flat_map(|Run { pattern, repeat }| {
        pattern
            .counts
            .iter()
            .map(move |&Count { kind, count }| Count { kind, count: count * repeat })
    }))
}

impl Solution {
    /// `None` if the runs cut too many panels or use too many sheets.
    pub fn new(problem: &Problem, mut runs: Vec<Run>) -> Option<Self> {
        runs.retain(|run| run.repeat > 0);
        fn order(run: &Run) -> impl Ord + '_ {
            let Pattern { free_area, stock, counts, remnant, cuts, .. } = &*run.pattern;
            (free_area, stock, counts, Reverse(remnant), cuts)
        }
        runs.sort_by(|a, b| order(a).cmp(&order(b)));
        runs.dedup_by(|next, kept| {
            let is_same = next.pattern.stock == kept.pattern.stock
                && next.pattern.counts == kept.pattern.counts;
            kept.repeat += if is_same { next.repeat } else { 0 };
            is_same
        });
        let (mut open, mut available) = (problem.demands(), problem.availability());
        for Run { pattern, repeat } in &runs {
            available[pattern.stock] = available[pattern.stock].checked_sub(*repeat)?;
            for &Count { kind, count } in &pattern.counts {
                open[kind] = open[kind].checked_sub(count.checked_mul(*repeat)?)?;
            }
        }
        let missing = open.into_iter().enumerate().filter(|&(_, count)| count > 0);
        let missing: Vec<Count> = missing.map(|(kind, count)| Count { kind, count }).collect();
        let mut missing_area = vec![0; problem.tier_count()];
        for &Count { kind, count } in &missing {
            missing_area[problem.kinds[kind].tier] += problem.net_area(kind) * u128::from(count);
        }
        let rank = Rank {
            missing_area,
            cost: cost_of(problem, &runs),
            last_remnant: Reverse(runs.last().map_or(0, |run| run.pattern.remnant)),
            layouts: runs.len(),
            cuts: runs.iter().map(|run| run.pattern.cuts as u128 * u128::from(run.repeat)).sum(),
        };
        Some(Self { runs, missing, rank })
    }

    pub fn is_complete(&self) -> bool {
        self.missing.is_empty()
    }

    /// Whether it supplies more, or as much for less. The tie-breaks do not count.
    pub fn beats(&self, other: &Self) -> bool {
        (&self.rank.missing_area, self.rank.cost) < (&other.rank.missing_area, other.rank.cost)
    }

    /// With each pattern counted once.
    pub fn placements(&self) -> usize {
        self.runs.iter().flat_map(|run| &run.pattern.counts).map(|cut| cut.count as usize).sum()
    }

    pub fn sheet_count(&self) -> u64 {
        self.runs.iter().map(|run| run.repeat).sum()
    }

    /// The sheets of each kind that it leaves.
    pub fn spare_stock(&self, problem: &Problem) -> Vec<u64> {
        let mut available = problem.availability();
        self.runs.iter().for_each(|run| take(&mut available[run.pattern.stock], run.repeat));
        available
    }

    /// With `added` in the place of `removed`. `None` if it lacks those, or the result is not valid.
    pub fn exchange(&self, problem: &Problem, removed: &[Run], added: &[Run]) -> Option<Self> {
        let mut runs = self.runs.clone();
        for gone in removed {
            let run = runs.iter_mut().find(|run| Arc::ptr_eq(&run.pattern, &gone.pattern))?;
            run.repeat = run.repeat.checked_sub(gone.repeat)?;
        }
        runs.extend_from_slice(added);
        Self::new(problem, runs)
    }
}

//! The LP over patterns at one point of the search: some bars already cut, some rank-one functions limited.
//!
//! A master is a value: searches clone it and change the clone. Every row with a lower bound has a
//! dear elastic column, so the LP is always feasible and infeasibility shows as a high bound.

use std::sync::Arc;

use super::parameters::{FIRST_ELASTIC_COST, LARGEST_COEFFICIENT};
use super::pricing::piece_limits;
use super::rank_one::RankOne;
use super::rows::{Column, Row, Subject};
use crate::linear::model::{Pattern, Problem, Solution, UNLIMITED};
use crate::linear::simplex::Simplex;

/// A value this close to a whole number is taken as whole.
pub const WHOLE: f64 = 1e-6;

#[derive(Clone)]
pub struct Master {
    /// What is left after `taken`.
    pub rest: Problem,
    pub taken: Vec<(Arc<Pattern>, u64)>,
    pub taken_cost: u128,
    /// Proven for plans that start with `taken`, meet the rows and beat the cutoff.
    pub bound: u128,
    /// Splits above this node, those on the price step apart.
    pub depth: u32,
    pub(super) lp: Simplex,
    pub(super) rows: Vec<Row>,
    pub(super) columns: Vec<Column>,
    pub(super) forbidden: Vec<Arc<RankOne>>,
    /// Patterns that a branch on `min_repeat` has ruled out.
    pub(super) barred: Vec<Arc<Pattern>>,
    /// The cost that is 1 in the LP.
    pub(super) cost_scale: f64,
    pub(super) elastic_cost: f64,
}

impl Master {
    pub fn new(problem: &Problem) -> Self {
        let mut master = Self {
            rest: problem.clone(),
            taken: Vec::new(),
            taken_cost: 0,
            bound: 0,
            depth: 0,
            lp: Simplex::default(),
            rows: Vec::new(),
            columns: Vec::new(),
            forbidden: Vec::new(),
            barred: Vec::new(),
            cost_scale: problem.dearest_pattern().max(1) as f64,
            elastic_cost: FIRST_ELASTIC_COST,
        };
        // Where surplus pieces can be left off a pattern, covering the demand is enough.
        let shortest_run =
            problem.bars.iter().map(|bar| u64::from(bar.min_repeat)).min().unwrap_or(1);
        let covering = problem.is_covering();
        for (index, (piece, limit)) in problem.pieces.iter().zip(piece_limits(problem)).enumerate()
        {
            let most = if covering { UNLIMITED } else { piece.most };
            let scale = 1.0 / (limit / LARGEST_COEFFICIENT).max(1) as f64;
            // A piece that is cut at all is cut in one run at least, unless it shares that with a twin.
            let run = if piece.demand > 0 && !problem.has_twin(index) {
                shortest_run.min(piece.most)
            } else {
                0
            };
            let row =
                Row { subject: Subject::Piece(index), least: piece.demand.max(run), most, scale };
            master.lp.add_row(row.range(), &[]);
            master.rows.push(row);
        }
        (0..master.rows.len()).for_each(|row| master.add_elastic(row));
        master
    }

    /// Holds the duals of a new master to falling with length, as some optimal ones do, so that
    /// pricing wanders less. Exchanges are no patterns, and end when the LP is first solved.
    pub fn allow_exchanges(&mut self) {
        for (longer, pair) in self.rows.windows(2).enumerate() {
            self.lp.add_column(0.0, [(longer, -pair[0].scale), (longer + 1, pair[1].scale)]);
            self.columns.push(Column::Exchange);
        }
    }

    /// Says whether any was left.
    pub(super) fn end_exchanges(&mut self) -> bool {
        let is_live = |&column: &usize| {
            matches!(self.columns[column], Column::Exchange) && !self.lp.is_retired(column)
        };
        let live: Vec<usize> = (0..self.columns.len()).filter(is_live).collect();
        live.iter().for_each(|&column| self.lp.retire(column));
        !live.is_empty()
    }

    fn add_elastic(&mut self, row: usize) {
        if self.rows[row].least > 0 {
            self.lp.add_column(self.elastic_cost, [(row, 1.0)]);
            self.columns.push(Column::Elastic);
        }
    }

    pub fn add_patterns(&mut self, patterns: impl IntoIterator<Item = Pattern>) {
        let mut row_of = vec![None; self.rest.pieces.len()];
        let mut measured = Vec::new();
        for (index, row) in self.rows.iter().enumerate() {
            match row.subject {
                Subject::Piece(piece) => row_of[piece] = Some(index),
                _ => measured.push(index),
            }
        }
        let mut counts = vec![0; row_of.len()];
        for pattern in patterns {
            pattern.counts.iter().for_each(|&(piece, count)| counts[piece as usize] = count);
            let rows = pattern
                .iter()
                .filter_map(|(piece, _)| row_of[piece])
                .chain(measured.iter().copied());
            let entries = rows.map(|index| {
                let row = &self.rows[index];
                (index, row.coefficient(pattern.bar, &counts) as f64 * row.scale)
            });
            self.lp.add_column(self.rest.cost(&pattern) as f64 / self.cost_scale, entries);
            pattern.iter().for_each(|(piece, _)| counts[piece] = 0);
            self.columns.push(Column::Pattern(Arc::new(pattern)));
        }
    }

    /// Holds the sum of a rank-one function over the bars still to cut within `least..=most`.
    /// Says whether that was news.
    pub fn limit(&mut self, rank_one: Arc<RankOne>, least: u64, most: u64) -> bool {
        let same = |row: &Row| matches!(&row.subject, Subject::Limit(known) if *known == rank_one);
        if let Some(index) = self.rows.iter().position(same) {
            let row = &mut self.rows[index];
            if least <= row.least && most >= row.most {
                return false;
            }
            let was_elastic = row.least > 0;
            (row.least, row.most) = (row.least.max(least), row.most.min(most));
            self.lp.set_range(index, row.range());
            if !was_elastic {
                self.add_elastic(index);
            }
        } else if most == 0 && !rank_one.terms.is_empty() {
            self.retire(|_, pattern| rank_one.of(pattern) > 0);
            self.forbidden.push(rank_one);
        } else {
            self.add_row(Row { subject: Subject::Limit(rank_one), least, most, scale: 1.0 });
        }
        true
    }

    pub(super) fn add_row(&mut self, row: Row) {
        let coefficient = |column: &Column| Some(row.rank_one()?.of(column.pattern()?) as f64);
        let coefficients: Vec<f64> =
            self.columns.iter().map(|column| coefficient(column).unwrap_or(0.0)).collect();
        let index = self.lp.add_row(row.range(), &coefficients);
        self.rows.push(row);
        self.add_elastic(index);
    }

    pub(super) fn retire(&mut self, unwanted: impl Fn(&Self, &Pattern) -> bool) {
        for column in 0..self.columns.len() {
            if self.columns[column].pattern().is_some_and(|pattern| unwanted(self, pattern)) {
                self.lp.retire(column);
            }
        }
    }

    /// Rules out this very pattern, and no other that contains it.
    pub fn bar(&mut self, pattern: Arc<Pattern>) {
        self.retire(|_, other| *other == *pattern);
        self.barred.push(pattern);
    }

    /// The fewest bars of `pattern` that can be added to those taken.
    pub fn least_repeat(&self, pattern: &Pattern) -> u64 {
        let least = self.rest.bars[pattern.bar].min_repeat;
        if least == 1 || self.taken.iter().any(|(taken, _)| **taken == *pattern) {
            1
        } else {
            least.into()
        }
    }

    /// The same, as far as it is proven: a pattern with a twin may share its setup with another.
    pub fn proven_least_repeat(&self, pattern: &Pattern) -> u64 {
        let least = self.least_repeat(pattern);
        if least > 1 && pattern.iter().any(|(piece, _)| self.rest.has_twin(piece)) {
            1
        } else {
            least
        }
    }

    pub fn can_cut(&self, pattern: &Pattern) -> bool {
        let repeat = self.proven_least_repeat(pattern);
        self.rest.bars[pattern.bar].available >= repeat
            && pattern.iter().all(|(piece, count)| count * repeat <= self.rest.pieces[piece].most)
    }

    /// Cuts each of `runs` as often as still fits, up to its repeat or the least that it may have.
    /// Says whether any was cut.
    pub fn take(&mut self, runs: impl IntoIterator<Item = (Arc<Pattern>, u64)>) -> bool {
        let mut counts = vec![0; self.rest.pieces.len()];
        let before = self.taken.len();
        for (pattern, wanted) in runs {
            pattern.counts.iter().for_each(|&(piece, count)| counts[piece as usize] = count);
            let rows =
                self.rows.iter().map(|row| row.coefficient(pattern.bar, &counts)).enumerate();
            let touched: Vec<(usize, u64)> =
                rows.filter(|&(_, coefficient)| coefficient > 0).collect();
            pattern.iter().for_each(|(piece, _)| counts[piece] = 0);
            let limits =
                touched.iter().map(|&(row, coefficient)| self.rows[row].most / coefficient);
            let limits = limits
                .chain(pattern.iter().map(|(piece, count)| self.rest.pieces[piece].most / count));
            let least = self.least_repeat(&pattern);
            let repeat =
                limits.fold(wanted.max(least).min(self.rest.bars[pattern.bar].available), u64::min);
            if repeat < least {
                continue;
            }
            for (index, coefficient) in touched {
                let row = &mut self.rows[index];
                let used = coefficient.saturating_mul(repeat);
                row.least = row.least.saturating_sub(used);
                row.most -= if row.most == UNLIMITED { 0 } else { used };
                self.lp.set_range(index, row.range());
            }
            self.rest.cut(&pattern, repeat);
            self.taken_cost += u128::from(self.rest.cost(&pattern)) * u128::from(repeat);
            self.taken.push((pattern, repeat));
        }
        self.retire(|master, pattern| !master.can_cut(pattern));
        self.taken.len() > before
    }

    /// The patterns that the LP uses, and how often.
    pub fn support(&self) -> impl Iterator<Item = (&Arc<Pattern>, f64)> {
        let used = self.lp.basic_columns().filter(|&(_, value)| value > WHOLE);
        used.filter_map(|(column, value)| Some((self.columns[column].pattern()?, value)))
    }

    /// How far `value`, a sum over the support, is from whole; 0 if rounding errors could explain it.
    pub fn fraction(&self, value: f64) -> f64 {
        let distance = (value - value.round()).abs();
        if distance > 10.0 * WHOLE + 100.0 * self.lp.value_tolerance() { distance } else { 0.0 }
    }

    /// The LP's cost for the whole plan. An estimate, never a bound.
    pub fn estimate(&self) -> f64 {
        self.taken_cost as f64 + self.lp.objective() * self.cost_scale
    }

    pub fn is_finished(&self) -> bool {
        self.rest.pieces.iter().all(|piece| piece.demand == 0)
    }

    /// What has been taken, followed by `more`.
    pub fn solution(&self, more: impl IntoIterator<Item = (Pattern, u64)>) -> Solution {
        let taken = self.taken.iter().map(|(pattern, repeat)| (Pattern::clone(pattern), *repeat));
        Solution { runs: taken.chain(more).collect() }
    }

    pub fn bytes(&self) -> usize {
        const BYTES_PER_PATTERN: usize = 48;
        let problem = size_of_val(&self.rest.pieces[..]) + size_of_val(&self.rest.bars[..]);
        self.lp.bytes()
            + problem
            + size_of_val(&self.rows[..])
            + BYTES_PER_PATTERN * self.columns.len()
    }
}

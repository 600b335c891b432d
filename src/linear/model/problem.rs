//! One material group of a job as the solvers see it: whole units, no kerf, no trims and no ids.

use super::pattern::Pattern;
use super::room::Room;
use super::rules::{Bar, Leftovers, PatternRules, Piece, UNLIMITED};

/// The lower bound of pieces that cannot be cut at all.
pub const INFEASIBLE: u128 = u128::MAX;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// Longest first. Only twins have the same size.
    pub pieces: Vec<Piece>,
    pub bars: Vec<Bar>,
    pub rules: PatternRules,
}

impl Problem {
    /// Whether taking a piece off a valid pattern always leaves one that is valid and no dearer.
    pub fn is_monotone(&self) -> bool {
        self.bars.iter().all(Bar::is_monotone) && self.pieces.iter().all(|piece| piece.value <= 0)
    }

    /// Whether that also holds for some bars of a run, so that overrun never helps.
    pub fn is_covering(&self) -> bool {
        self.is_monotone() && self.min_repeat() == 1
    }

    /// Whether it has no rules but the knife and leftover limits, which most dominance rules assume.
    pub fn is_classic(&self) -> bool {
        let is_plain = |bar: &Bar| bar.min_repeat == 1 && !bar.leftovers.has_gap();
        self.rules.max_lengths == UNLIMITED
            && self.bars.iter().all(is_plain)
            && !self.has_charges()
            && !self.has_materials()
            && !self.has_twins()
    }

    pub fn has_leftover_limit(&self) -> bool {
        self.bars.iter().any(|bar| bar.min_fill > 0)
    }

    /// Whether a pattern's cost can differ from its bar's.
    pub fn has_charges(&self) -> bool {
        self.bars.iter().any(|bar| bar.leftovers.has_charges())
            || self.pieces.iter().any(|piece| piece.value != 0)
    }

    /// Whether some bar does not take some piece.
    pub fn has_materials(&self) -> bool {
        let all = self.bars.iter().fold(0, |all, bar| all | 1 << bar.material);
        self.pieces.iter().any(|piece| piece.materials & all != all)
    }

    pub fn has_twins(&self) -> bool {
        self.pieces.windows(2).any(|pair| pair[0].size == pair[1].size)
    }

    pub fn has_twin(&self, piece: usize) -> bool {
        let size = |piece: usize| self.pieces.get(piece).map(|piece| piece.size);
        [size(piece.wrapping_sub(1)), size(piece + 1)].contains(&size(piece))
    }

    /// The highest of any bar.
    pub fn min_repeat(&self) -> u64 {
        self.bars.iter().map(|bar| bar.min_repeat).max().unwrap_or(1).into()
    }

    /// Without the limits on leftovers and repeats.
    pub fn with_any_leftover(&self) -> Self {
        let free = |&bar: &Bar| Bar {
            min_fill: 0,
            min_repeat: 1,
            leftovers: Leftovers { scrap_fill: 0, ..bar.leftovers },
            ..bar
        };
        Self { bars: self.bars.iter().map(free).collect(), ..self.clone() }
    }

    /// Where every pattern costs what its bar does.
    pub fn without_charges(&self) -> Self {
        let mut plain = self.clone();
        plain.pieces.iter_mut().for_each(|piece| piece.value = 0);
        for Bar { leftovers, .. } in &mut plain.bars {
            *leftovers = Leftovers {
                remnant_fill: leftovers.remnant_fill,
                scrap_fill: leftovers.scrap_fill,
                ..Leftovers::ALIKE
            };
        }
        plain
    }

    /// One piece of each length that is needed, on bars that all cost 1. The patterns of any solution
    /// hold such a packing, so its least cost bounds their number.
    pub fn one_of_each(&self) -> Self {
        let mut pieces = Vec::new();
        for twins in self.pieces.chunk_by(|a, b| a.size == b.size) {
            let needed = twins.iter().position(|piece| piece.demand > 0);
            pieces.extend(twins.iter().enumerate().map(|(twin, piece)| {
                let demand = u64::from(needed == Some(twin));
                Piece { demand, most: demand, value: 0, ..*piece }
            }));
        }
        let free = |bar: &Bar| Bar {
            capacity: bar.capacity,
            cost: 1,
            material: bar.material,
            ..Bar::PLAIN
        };
        Self { pieces, bars: self.bars.iter().map(free).collect(), ..*self }
    }

    /// The size of all that is still needed.
    pub fn needed_length(&self) -> u128 {
        self.pieces.iter().map(|piece| u128::from(piece.size) * u128::from(piece.demand)).sum()
    }

    pub fn needed_pieces(&self) -> u64 {
        self.pieces.iter().map(|piece| piece.demand).sum()
    }

    /// Of any bar, in stock or not.
    pub fn longest_capacity(&self) -> u64 {
        self.bars.iter().map(|bar| bar.capacity).max().unwrap_or(0)
    }

    /// The bars that hold anything, by rising cost for their length.
    pub fn bars_by_value(&self) -> Vec<&Bar> {
        let mut bars: Vec<&Bar> = self.bars.iter().filter(|bar| bar.capacity > 0).collect();
        let cross = |a: &Bar, b: &Bar| u128::from(a.cost) * u128::from(b.capacity);
        bars.sort_by(|a, b| cross(a, b).cmp(&cross(b, a)));
        bars
    }

    /// That of an empty `bar`.
    pub fn room(&self, bar: usize) -> Room {
        self.rules.room(self.bars[bar].capacity)
    }

    /// What `pattern` leaves of its bar, unless the bar cannot hold it.
    pub fn room_after(&self, pattern: &Pattern) -> Option<Room> {
        let bar = &self.bars[pattern.bar];
        pattern.iter().try_fold(self.room(pattern.bar), |room, (piece, count)| {
            let piece = &self.pieces[piece];
            room.take(piece.size, count).filter(|_| bar.takes(piece))
        })
    }

    /// The most of one piece that a pattern on `bar` can have.
    pub fn most_on(&self, bar: usize, piece: usize) -> u64 {
        let piece = &self.pieces[piece];
        if self.bars[bar].takes(piece) { self.room(bar).holds(piece.size) } else { 0 }
    }

    /// The sum of a pattern's sizes.
    pub fn fill(&self, pattern: &Pattern) -> u64 {
        let sizes =
            pattern.iter().map(|(piece, count)| self.pieces[piece].size.saturating_mul(count));
        sizes.fold(0, u64::saturating_add)
    }

    /// Whether `pattern` keeps to every rule.
    pub fn fits(&self, pattern: &Pattern) -> bool {
        let bar = &self.bars[pattern.bar];
        self.room_after(pattern).is_some_and(|room| bar.accepts(bar.capacity - room.length))
    }

    /// Of one bar cut by `pattern`.
    pub fn cost(&self, pattern: &Pattern) -> u64 {
        let values = pattern
            .iter()
            .map(|(piece, count)| i128::from(self.pieces[piece].value) * i128::from(count));
        (self.bars[pattern.bar].cost_at(self.fill(pattern)) - values.sum::<i128>()).max(0) as u64
    }

    /// By bar: no pattern on it costs less than the first, or more than the second.
    pub fn cost_ranges(&self) -> Vec<(u128, u128)> {
        let densest = |sign: i64| {
            let densities = self
                .pieces
                .iter()
                .map(|piece| ((sign * piece.value).max(0) as u128, u128::from(piece.size)));
            densities.max_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1))).unwrap_or((0, 1))
        };
        let extremes = [1, -1].map(densest);
        let range = |bar: &Bar| {
            let [credit, debit] =
                extremes.map(|(value, size)| (value * u128::from(bar.capacity)).div_ceil(size));
            let ends = || {
                bar.ranges().flat_map(|range| {
                    [range.min_fill, range.capacity].map(|fill| range.charge.at(fill))
                })
            };
            let [least, most] = [ends().min(), ends().max()]
                .map(|charge| u128::from(bar.cost).saturating_add_signed(charge.unwrap_or(0)));
            (least.saturating_sub(credit), most + debit)
        };
        self.bars.iter().map(range).collect()
    }

    /// No pattern costs more.
    pub fn dearest_pattern(&self) -> u128 {
        self.cost_ranges().into_iter().map(|(_, most)| most).max().unwrap_or(0)
    }

    /// Some cheapest solution has no more bars than this. No pattern costs less than nothing, so each
    /// of its patterns has a needed piece on every bar, or is cut only as often as it must be.
    pub fn most_bars(&self) -> u128 {
        u128::from(self.needed_pieces()) * u128::from(self.min_repeat())
    }

    /// Takes `repeat` bars of `pattern` off the demands and limits. Indices keep their meaning.
    pub fn cut(&mut self, pattern: &Pattern, repeat: u64) {
        let lower = |limit: &mut u64, by: u64| {
            if *limit != UNLIMITED {
                *limit = limit.saturating_sub(by);
            }
        };
        lower(&mut self.bars[pattern.bar].available, repeat);
        for (piece, count) in pattern.iter() {
            lower(&mut self.pieces[piece].demand, count.saturating_mul(repeat));
            lower(&mut self.pieces[piece].most, count.saturating_mul(repeat));
        }
    }
}

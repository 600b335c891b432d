//! The one move of the search: a bar gets the heaviest pattern among its own pieces and some free ones.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Ejection;
use super::subset_sum::Limits;
use crate::linear::min_material::heuristics::parameters::{
    FEWEST_SUBSETS, KNIFE_WEIGHT, MATCHES_WANTED, MOST_SUBSETS, OFFERED_PIECES, SCARCE_KNIVES,
    STEPS_PER_OFFERED_PIECE,
};
use crate::linear::model::Pattern;
use crate::search::Random;

impl Ejection<'_> {
    /// Returns the bar's pieces.
    pub(super) fn empty(&mut self, place: usize) -> Vec<u32> {
        let (problem, pattern) = (self.problem, &mut self.bars[place]);
        if let Some(waste) = self.waste.as_mut().filter(|_| !pattern.counts.is_empty()) {
            waste.empty(&problem.bars[pattern.bar], problem.fill(pattern));
        }
        pattern
            .counts
            .drain(..)
            .flat_map(|(piece, count)| std::iter::repeat_n(piece, count as usize))
            .collect()
    }

    /// Returns its steps.
    pub(super) fn refill(&mut self, place: usize, random: &mut Random) -> u64 {
        let (problem, old) = (self.problem, self.bars[place].clone());
        let (bar, mut offered) = (&problem.bars[old.bar], self.empty(place));
        offered.shuffle(random);
        let (own, bonus) = (offered.len(), self.bonus_per_piece(offered.len()));
        let (mut length, mut drawn, mut refused) = (0, 0, Vec::new());
        while !self.free.is_empty()
            && (drawn < OFFERED_PIECES || own == 0 && length < 2 * bar.capacity)
        {
            let number = self.free.swap_remove(random.random_range(0..self.free.len()));
            let piece = &problem.pieces[number as usize];
            if bar.takes(piece) { &mut offered } else { &mut refused }.push(number);
            (length, drawn) = (length + piece.size, drawn + 1);
        }
        let (new, left_out) = self
            .best_pattern(old.bar, &offered, own, bonus)
            .unwrap_or_else(|| (old.clone(), offered[own..].to_vec()));
        self.free.extend(left_out.into_iter().chain(refused));
        if let Some(waste) = self.waste.as_mut().filter(|_| !new.counts.is_empty()) {
            waste.fill(bar, problem.fill(&new));
        }
        self.has_changed |= new != old;
        self.bars[place] = new;
        STEPS_PER_OFFERED_PIECE * (own + drawn) as u64 + std::mem::take(&mut self.subsets.steps)
    }

    /// Where the free pieces are too many for the knives of the empty bars, their number counts too.
    fn bonus_per_piece(&self, own: usize) -> f32 {
        let knives = self.waste.map_or(f32::MAX, |waste| {
            waste.empty_bars as f32 * self.problem.rules.max_pieces as f32
        });
        let is_scarce = (self.free.len() + own) as f32 > SCARCE_KNIVES * knives;
        if is_scarce { KNIFE_WEIGHT * self.problem.pieces[0].size as f32 } else { 0.0 }
    }

    /// One that weighs more than the bar's `own` pieces, which come first among the `offered`. With it come
    /// the pieces that it leaves out.
    fn best_pattern(
        &mut self,
        kind: usize,
        offered: &[u32],
        own: usize,
        bonus: f32,
    ) -> Option<(Pattern, Vec<u32>)> {
        let (problem, bar) = (self.problem, &self.problem.bars[kind]);
        let fills = self.waste.map_or(1..=bar.capacity, |waste| waste.fills(bar));
        let size = |piece: &u32| problem.pieces[*piece as usize].size;
        let weigh = |piece: &u32| self.weights[*piece as usize] + bonus;
        // Two lists of n subsets make n squared sums, which are spread over about the bar's length.
        let wanted = MATCHES_WANTED * bar.capacity / (fills.end() - fills.start() + 1);
        let subsets = wanted.isqrt().clamp(FEWEST_SUBSETS, MOST_SUBSETS) as usize;
        // With many pieces on a bar, the first ones stay so that the others can be chosen freely.
        let rooms = offered.iter().scan(bar.capacity, |room, piece| {
            room.checked_sub(size(piece)).map(|less| *room = less)
        });
        let held = if own > 0 { own } else { rooms.count().min(problem.rules.max_pieces as usize) };
        let (staying, loose) = offered.split_at(held.saturating_sub(subsets.ilog2() as usize));
        let (stays, kept) = (
            staying.iter().map(size).sum(),
            Pattern::new(kind, staying.iter().map(|&piece| (piece, 1))),
        );
        let limits = Limits {
            sums: fills.start().saturating_sub(stays)..=fills.end().checked_sub(stays)?,
            items: (problem.rules.max_pieces - staying.len() as u64).min(u64::BITS.into()) as u32,
            floor: if own > 0 { offered[staying.len()..own].iter().map(weigh).sum() } else { -1.0 },
            subsets,
            steps_per_check: STEPS_PER_OFFERED_PIECE * (kept.counts.len() as u64 + 4),
        };
        let picked = |chosen: u64, is_in: bool| {
            let is_chosen =
                move |item: u32| chosen.checked_shr(item).is_some_and(|bits| bits & 1 == 1);
            (0..)
                .zip(loose)
                .filter(move |&(item, _)| is_chosen(item) == is_in)
                .map(|(_, &piece)| piece)
        };
        let pattern = |chosen: u64| {
            let added =
                picked(chosen, true).take(chosen.count_ones() as usize).map(|piece| (piece, 1));
            Pattern::new(kind, kept.counts.iter().copied().chain(added))
        };
        let items = loose.iter().map(|piece| (size(piece), weigh(piece)));
        let chosen =
            self.subsets.heaviest(items, limits, |chosen| problem.fits(&pattern(chosen)))?;
        Some((pattern(chosen), picked(chosen, false).collect()))
    }
}

//! The heaviest subset of some items whose sizes add up to a narrow range.
//!
//! It meets in the middle, after Horowitz and Sahni: each half of the items has a sorted list of its
//! subsets, and one pass over the two lists finds the pairs that fit. Unlike a table, it takes no longer
//! where lengths are measured finely.

use std::ops::RangeInclusive;

use crate::linear::min_material::heuristics::parameters::{
    MOST_CHECKS, PARTNERS_TRIED, STEPS_PER_SUBSET,
};

#[derive(Clone, Copy, Default)]
struct Subset {
    size: u64,
    weight: f32,
    /// A bit for each item.
    items: u64,
}

pub struct Limits {
    pub sums: RangeInclusive<u64>,
    /// The most items in a subset, and the weight that it must exceed.
    pub items: u32,
    pub floor: f32,
    /// Items are taken until each half has about this many subsets.
    pub subsets: usize,
    /// What it costs to ask whether a subset is allowed. At most `MOST_CHECKS` are asked about.
    pub steps_per_check: u64,
}

#[derive(Default)]
pub struct SubsetSum {
    pub steps: u64,
    /// By rising size.
    halves: [Vec<Subset>; 2],
    merged: Vec<Subset>,
}

impl SubsetSum {
    /// `items` are (size, weight). Returns a bit for each item of the heaviest subset found that `is_allowed`.
    pub fn heaviest(
        &mut self,
        items: impl Iterator<Item = (u64, f32)>,
        Limits { sums, items: most_items, mut floor, subsets, steps_per_check }: Limits,
        is_allowed: impl Fn(u64) -> bool,
    ) -> Option<u64> {
        let (least, most) = sums.into_inner();
        for half in &mut self.halves {
            half.clear();
            half.push(Subset::default());
        }
        for (item, (size, weight)) in items.take(u64::BITS as usize).enumerate() {
            let shorter = usize::from(self.halves[1].len() < self.halves[0].len());
            if self.halves[shorter].len() >= subsets {
                break;
            }
            self.add(shorter, Subset { size, weight, items: 1 << item }, most, most_items);
        }
        let [left, right] = &self.halves;
        let (mut fitting, mut best, mut checks) = (right.len(), None, 0);
        for first in left {
            while right[fitting - 1].size > most - first.size {
                fitting -= 1;
            }
            let partners = right[..fitting].iter().rev().take(PARTNERS_TRIED);
            for second in partners.take_while(|second| first.size + second.size >= least) {
                let (weight, items) = (first.weight + second.weight, first.items | second.items);
                self.steps += 2;
                if weight > floor && items.count_ones() <= most_items && checks < MOST_CHECKS {
                    checks += 1;
                    if is_allowed(items) {
                        (floor, best) = (weight, Some(items));
                    }
                }
            }
        }
        self.steps +=
            STEPS_PER_SUBSET * (left.len() + right.len()) as u64 + steps_per_check * checks;
        best
    }

    /// Merges the subsets of a `half` with those that have `item` too and keep to the limits.
    fn add(&mut self, half: usize, item: Subset, most: u64, most_items: u32) {
        let (old, mut taken) = (&self.halves[half], 0);
        self.merged.clear();
        let fitting = old.iter().take_while(|subset| subset.size + item.size <= most);
        for subset in fitting.filter(|subset| subset.items.count_ones() < most_items) {
            let size = subset.size + item.size;
            while let Some(&smaller) = old.get(taken).filter(|other| other.size <= size) {
                self.merged.push(smaller);
                taken += 1;
            }
            self.merged.push(Subset {
                size,
                weight: subset.weight + item.weight,
                items: subset.items | item.items,
            });
        }
        self.merged.extend(&old[taken..]);
        self.steps += STEPS_PER_SUBSET * self.merged.len() as u64;
        std::mem::swap(&mut self.halves[half], &mut self.merged);
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::search::Search;

    #[test]
    fn an_exact_sum_gets_the_heaviest_of_all_subsets() {
        let (random, mut search) =
            (&mut Search::with_work_limit(0).random(0), SubsetSum::default());
        for _ in 0..300 {
            let items: Vec<(u64, f32)> = (0..10)
                .map(|_| (random.random_range(50..500), random.random_range(1..100) as f32))
                .collect();
            let sum = random.random_range(500..2000);
            let of = |chosen: u64| {
                let chosen = items.iter().enumerate().filter(|(item, _)| chosen >> item & 1 == 1);
                chosen.fold((0, 0.0), |(size, weight), (_, item)| (size + item.0, weight + item.1))
            };
            let best = (0..1 << 10)
                .map(of)
                .filter(|subset| subset.0 == sum)
                .max_by(|a, b| a.1.total_cmp(&b.1));
            let limits = Limits {
                sums: sum..=sum,
                items: 10,
                floor: 0.0,
                subsets: 1 << 10,
                steps_per_check: 0,
            };
            assert_eq!(search.heaviest(items.iter().copied(), limits, |_| true).map(of), best);
        }
    }
}

//! Which items overlap which bodies, and the weights that guided local search gives those pairs.

use super::parameters::{DECAY, HEAVIEST, LEAST_GROWTH, MORE_GROWTH};

pub struct Conflicts {
    /// For each body. Large parts are harder to get out of the way, so overlapping them counts for
    /// more.
    bulk: Vec<f32>,
    /// Both have a row for each item, with a number for each body.
    overlaps: Vec<f32>,
    weights: Vec<f32>,
    /// For each item, the bodies that it overlaps. Most items have none, and their rows are skipped.
    counts: Vec<u32>,
}

impl Conflicts {
    /// The `items` are the first of the bodies, and nothing overlaps yet.
    pub fn new(items: usize, bulk: Vec<f32>) -> Self {
        let (overlaps, weights) = (vec![0.0; items * bulk.len()], bulk.repeat(items));
        Self { bulk, overlaps, weights, counts: vec![0; items] }
    }

    pub fn involve(&self, item: usize) -> bool {
        self.counts[item] > 0
    }

    pub fn bulk(&self, body: usize) -> f32 {
        self.bulk[body]
    }

    pub fn overlaps(&self, item: usize) -> &[f32] {
        &self.overlaps[item * self.bulk.len()..][..self.bulk.len()]
    }

    pub fn weights(&self, item: usize) -> &[f32] {
        &self.weights[item * self.bulk.len()..][..self.bulk.len()]
    }

    /// The item's weighted overlap, on a scale that all items share.
    pub fn cost(&self, item: usize) -> f32 {
        self.weighed(item, self.weights(item))
    }

    /// All overlap, weighted by bulk alone.
    pub fn total(&self) -> f32 {
        self.involved().map(|item| self.weighed(item, &self.bulk)).sum()
    }

    /// Replaces the item's `overlaps` with each body.
    pub fn set(&mut self, item: usize, overlaps: &[f32]) {
        let bodies = self.bulk.len();
        for (body, &new) in overlaps.iter().enumerate() {
            let old = self.overlaps[item * bodies + body];
            if new == old {
                continue;
            }
            let mirrored = (body < self.counts.len()).then_some((body, item));
            for (item, body) in mirrored.into_iter().chain([(item, body)]) {
                self.overlaps[item * bodies + body] = new;
                self.counts[item] = self.counts[item] + u32::from(new > 0.0) - u32::from(old > 0.0);
            }
        }
    }

    /// Raises the weights of the pairs that overlap, and lets the others decay.
    pub fn reweigh(&mut self) {
        let deeper = |most: f32, &overlap: &f32| if overlap > most { overlap } else { most };
        let overlaps = self.involved().flat_map(|item| self.overlaps(item));
        let more_growth = MORE_GROWTH / overlaps.fold(f32::MIN_POSITIVE, deeper);
        let rows = self.overlaps.chunks_exact(self.bulk.len());
        for (weights, overlaps) in self.weights.chunks_exact_mut(self.bulk.len()).zip(rows) {
            for ((weight, &overlap), &bulk) in weights.iter_mut().zip(overlaps).zip(&self.bulk) {
                let change =
                    if overlap > 0.0 { LEAST_GROWTH + more_growth * overlap } else { DECAY };
                *weight = (*weight * change).max(bulk).min(HEAVIEST);
            }
        }
    }

    fn involved(&self) -> impl Iterator<Item = usize> {
        (0..self.counts.len()).filter(|&item| self.involve(item))
    }

    fn weighed(&self, item: usize, weights: &[f32]) -> f32 {
        let pairs = self.overlaps(item).iter().zip(weights).filter(|(overlap, _)| **overlap > 0.0);
        self.bulk[item] * pairs.map(|(overlap, weight)| overlap * weight).sum::<f32>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_overlap_counts_for_both_items_until_either_moves_away() {
        // Three items and a fixture.
        let mut conflicts = Conflicts::new(3, vec![1.0, 2.0, 1.0, 1.0]);
        conflicts.set(0, &[0.0, 0.5, 0.0, 0.25]);
        assert_eq!(conflicts.involved().collect::<Vec<_>>(), [0, 1]);
        assert_eq!(conflicts.total(), 2.25);
        conflicts.reweigh();
        assert!(conflicts.cost(1) > 1.0 && conflicts.weights(2) == [1.0, 2.0, 1.0, 1.0]);
        conflicts.set(1, &[0.0; 4]);
        assert_eq!(conflicts.involved().collect::<Vec<_>>(), [0]);
        assert_eq!(conflicts.total(), 0.25);
    }
}

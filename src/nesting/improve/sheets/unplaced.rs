//! The parts that a search has yet to place.

use std::collections::BTreeMap;

use rand::seq::IteratorRandom;

use crate::nesting::model::{Model, Placement};
use crate::search::Random;

/// Counts by part type, none of them 0.
#[derive(Clone, Default, Debug, PartialEq)]
pub struct Unplaced(BTreeMap<usize, u64>);

impl Unplaced {
    pub fn of(counts: &[u64]) -> Self {
        Self(counts.iter().copied().enumerate().filter(|&(_, count)| count > 0).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// (part type, count)
    pub fn counts(&self) -> impl ExactSizeIterator<Item = (usize, u64)> {
        self.0.iter().map(|(&part_type, &count)| (part_type, count))
    }

    /// One of the part types, each as likely as another.
    pub fn any(&self, random: &mut Random) -> Option<usize> {
        self.0.keys().copied().choose(random)
    }

    pub fn add(&mut self, part: &Placement) {
        *self.0.entry(part.part_type).or_default() += 1;
    }

    /// Says whether there was one.
    pub fn take(&mut self, part_type: usize) -> bool {
        match self.0.get_mut(&part_type) {
            None => return false,
            Some(1) => drop(self.0.remove(&part_type)),
            Some(count) => *count -= 1,
        }
        true
    }

    pub fn value(&self, values: &[f64]) -> f64 {
        self.sum(|part_type| values[part_type])
    }

    pub fn area(&self, model: &Model) -> f64 {
        self.sum(|part_type| model.part_types[part_type].area)
    }

    pub fn worth(&self, model: &Model) -> f64 {
        self.sum(|part_type| model.part_types[part_type].worth)
    }

    fn sum(&self, each: impl Fn(usize) -> f64) -> f64 {
        self.counts().map(|(part_type, count)| count as f64 * each(part_type)).sum()
    }
}

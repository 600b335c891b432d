//! A cutting plan in the job's own rows. The checker works out its cost and leftovers.

use super::units::Length;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    pub patterns: Vec<Pattern>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// An index into the job's stock.
    pub stock: usize,
    pub repeat: u32,
    pub cuts: Vec<Cut>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cut {
    pub length: Length,
    pub count: u32,
    pub allocations: Vec<Allocation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allocation {
    /// An index into the job's orders.
    pub order: usize,
    pub quantity: u32,
}

impl Plan {
    /// In all patterns, however often each is repeated.
    pub fn cut_count(&self) -> usize {
        self.patterns.iter().map(|pattern| pattern.cuts.len()).sum()
    }
}

impl Cut {
    /// Takes over the pieces of `other` if it has the same length, and says whether it has.
    pub(super) fn absorb(&mut self, other: &mut Self) -> bool {
        let same = self.length == other.length;
        if same {
            self.count += other.count;
            self.allocations.append(&mut other.allocations);
        }
        same
    }
}

//! Fits a fill to its time: the breadth falls when the fill is behind, and rises again when it is
//! ahead.

use super::parameters::{PACE_CHANGE, PACE_SHARE};
use crate::search::Budget;

/// A fill's breadth is the most part types that it tries on the same gap. Its time is about in
/// proportion.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Breadth(f64);

impl Breadth {
    /// Even in a hurry, some small parts must be tried in the gaps of the large.
    const LEAST: Self = Self(12.0);
    /// Below this, comparing types of sheet costs more than it gains.
    const HURRIED: Self = Self(40.0);
    /// For a first fill, which should come quickly. Most jobs have fewer part types than this.
    pub const USUAL: Self = Self(300.0);
    /// As many part types as a job may have.
    const MOST: Self = Self(10_000.0);

    /// `None` past the most that is worth the time.
    pub fn times(self, factor: f64) -> Option<Self> {
        (self < Self::MOST).then(|| Self((self.0 * factor).min(Self::MOST.0)))
    }

    pub(super) fn part_types(self) -> usize {
        self.0 as usize
    }

    /// The scan lines in one part's length. Finer lines gain as much for the time as more part
    /// types do.
    pub(super) fn lines(self) -> f64 {
        6.0 * (self.0 / Self::USUAL.0).max(1.0).powf(0.6)
    }
}

pub struct Pace<'a> {
    budget: &'a Budget,
    breadth: Breadth,
    most: Breadth,
    /// The end of the budget that is meant for later fills.
    kept_seconds: f64,
    /// The parts and the seconds that were left at the last change.
    mark: Option<(u64, f64)>,
}

impl<'a> Pace<'a> {
    pub fn new(most: Breadth, budget: &'a Budget) -> Self {
        Self { budget, breadth: most, most, kept_seconds: 0.0, mark: None }
    }

    pub fn keeping(self, kept_seconds: f64) -> Self {
        Self { kept_seconds, ..self }
    }

    pub fn is_hurried(&self) -> bool {
        self.breadth < Breadth::HURRIED
    }

    /// The breadth for the next sheet or wave, with so many `parts` left.
    pub fn breadth(&mut self, parts: u64) -> Breadth {
        let seconds = self.budget.seconds_left() - self.kept_seconds;
        let (parts_then, seconds_then) = *self.mark.get_or_insert((parts, seconds));
        if parts < parts_then {
            let taken = (seconds_then - seconds) / (parts_then - parts) as f64;
            let allowed = PACE_SHARE * seconds / parts.max(1) as f64;
            let change =
                (allowed / taken.max(f64::MIN_POSITIVE)).clamp(PACE_CHANGE.0, PACE_CHANGE.1);
            self.breadth = Breadth((self.breadth.0 * change).clamp(Breadth::LEAST.0, self.most.0));
            self.mark = Some((parts, seconds));
        }
        self.breadth
    }
}

//! How closely gaps are looked for: less so when filling falls behind, and more when it is ahead.

use crate::search::Budget;

/// The share of the time left that the parts left may take.
const SHARE: f64 = 0.85;
/// What one sheet or wave can multiply the care by. It says little about the next.
const CHANGE: (f64, f64) = (0.4, 1.5);

/// The most kinds that are tried on the same gaps. The time is about in proportion.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Care(f64);

impl Care {
    const LEAST: Self = Self(12.0);
    /// Below this, comparing kinds of sheet costs more than it gains.
    const HURRIED: Self = Self(40.0);
    pub const USUAL: Self = Self(300.0);
    const MOST: Self = Self(10_000.0);

    /// `None` past the most that is worth the time.
    pub fn times(self, factor: f64) -> Option<Self> {
        (self < Self::MOST).then(|| Self((self.0 * factor).min(Self::MOST.0)))
    }

    pub(super) fn kinds(self) -> usize {
        self.0 as usize
    }

    /// To the length of a part. Finer lines gain as much for the time as more kinds do.
    pub(super) fn lines(self) -> f64 {
        6.0 * (self.0 / Self::USUAL.0).max(1.0).powf(0.6)
    }
}

pub struct Pace<'a> {
    budget: &'a Budget,
    care: Care,
    most: Care,
    /// The parts and the seconds that were left at the last change.
    mark: Option<(u64, f64)>,
}

impl<'a> Pace<'a> {
    pub fn new(most: Care, budget: &'a Budget) -> Self {
        Self { budget, care: most, most, mark: None }
    }

    pub fn is_hurried(&self) -> bool {
        self.care < Care::HURRIED
    }

    /// For the next sheet or wave, with so many `parts` left.
    pub fn care(&mut self, parts: u64) -> Care {
        let seconds = self.budget.seconds_left();
        let (parts_then, seconds_then) = *self.mark.get_or_insert((parts, seconds));
        if parts < parts_then {
            let taken = (seconds_then - seconds) / (parts_then - parts) as f64;
            let allowed = SHARE * seconds / parts.max(1) as f64;
            let change = (allowed / taken.max(f64::MIN_POSITIVE)).clamp(CHANGE.0, CHANGE.1);
            self.care = Care((self.care.0 * change).clamp(Care::LEAST.0, self.most.0));
            self.mark = Some((parts, seconds));
        }
        self.care
    }
}

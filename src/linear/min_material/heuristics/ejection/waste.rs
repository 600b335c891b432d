//! Keeps account of the waste under a leftover limit, so that every bar takes its share.

use std::ops::RangeInclusive;

use crate::linear::model::Bar;

/// What the empty bars would leave if they held all the free pieces, and the most that they may leave.
/// The first stays between 0 and the second, so the last bar is sure to get a fill that it accepts.
#[derive(Clone, Copy)]
pub struct Waste {
    pub due: u128,
    pub allowed: u128,
}

impl Waste {
    pub fn with(self, bar: &Bar, fill: u64) -> Self {
        Self {
            due: self.due + u128::from(bar.capacity - fill),
            allowed: self.allowed + u128::from(bar.most_leftover()),
        }
    }

    pub fn without(self, bar: &Bar, fill: u64) -> Self {
        Self {
            due: self.due - u128::from(bar.capacity - fill),
            allowed: self.allowed - u128::from(bar.most_leftover()),
        }
    }

    /// The fills of one empty bar that leave about its share, so that the last bars keep their freedom.
    pub fn fills(self, bar: &Bar) -> RangeInclusive<u64> {
        let most = u128::from(bar.most_leftover());
        let twice_its_share = (2 * self.due * most).div_ceil(self.allowed.max(1));
        let least_leftover = twice_its_share
            .saturating_sub(most + 1)
            .max((self.due + most).saturating_sub(self.allowed));
        bar.capacity - twice_its_share.min(most).min(self.due) as u64
            ..=bar.capacity - least_leftover as u64
    }
}

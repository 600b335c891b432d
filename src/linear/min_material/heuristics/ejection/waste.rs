//! Keeps account of the waste under a leftover limit, so that every bar takes its share.

use std::ops::RangeInclusive;

use crate::linear::model::Bar;

/// What the empty bars would leave if they held all the free pieces, and the most that they may leave.
/// The first stays between 0 and the second, so the last bar is sure to get a fill that it accepts.
#[derive(Clone, Copy)]
pub struct Waste {
    due: u128,
    allowed: u128,
    pub empty_bars: usize,
}

impl Waste {
    /// Of `empty` bars for free pieces of this `length`, if they could hold them within the limit.
    pub fn of<'a>(empty: impl Iterator<Item = &'a Bar>, length: u128) -> Option<Self> {
        let mut waste = Self { due: 0, allowed: 0, empty_bars: 0 };
        empty.for_each(|bar| waste.empty(bar, 0));
        waste.due = waste.due.checked_sub(length)?;
        (waste.due <= waste.allowed).then_some(waste)
    }

    /// A bar that had this `fill` becomes empty, and its pieces become free.
    pub fn empty(&mut self, bar: &Bar, fill: u64) {
        self.due += u128::from(bar.capacity - fill);
        self.allowed += u128::from(bar.most_leftover());
        self.empty_bars += 1;
    }

    /// The reverse.
    pub fn fill(&mut self, bar: &Bar, fill: u64) {
        self.due -= u128::from(bar.capacity - fill);
        self.allowed -= u128::from(bar.most_leftover());
        self.empty_bars -= 1;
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

//! The constants of the work on a day's orders.

use std::time::Duration;

/// Among several materials, a first round of turns has this share of the time. It gives each a fair
/// plan early, and settles the easy ones.
pub const FIRST_ROUND_SHARE: f64 = 0.15;
/// Under a long limit, one material does not hold up the others' first plans for longer than this.
pub const MOST_FIRST_TURN_SECONDS: f64 = 2.0;
/// The weight of a material whose cost is proven, and which can only get a shorter last sheet.
pub const PROVEN_WEIGHT: f64 = 0.2;
/// Putting a rush order into a start plan is mostly quick. This bounds it where it is not.
pub const TOP_UP_SHARE: f64 = 0.3;

/// Where the stock may just be enough, this share of the time goes into placing every part before
/// priorities count.
pub const COMPLETION_SHARE: f64 = 0.4;
/// The share of the time left for one priority, and for the lowest. The rest fills in the lower ones,
/// and shortens the plan.
pub const TIER_SHARE: f64 = 0.6;
pub const LAST_TIER_SHARE: f64 = 0.9;
/// A part of a higher priority is worth this many times the largest part more. An unplaced part's
/// value grows to about six times its worth, and must still not push it out.
pub const PRIORITY_BONUS: f64 = 8.0;

/// The time that is kept for gathering parts and for fillers, as a share and at most.
pub const FINISH_SHARE: f64 = 0.1;
pub const MOST_FINISH_SECONDS: f64 = 5.0;
/// A small job needs less: this long for itself, and for each of its parts and fillers.
pub const FINISH_SECONDS: (f64, f64) = (0.1, 0.001);
/// Of that, the most that gathering takes where there are fillers too.
pub const GATHER_SHARE: f64 = 0.5;
/// A solve that has no time left, or was interrupted, still gets this much work for its finish, within
/// this time. It is enough for a few sheets.
pub const GRACE_UNITS: u64 = 50_000;
pub const GRACE_TIME: Duration = Duration::from_millis(250);
/// Finding a plan's remnants and checking it take this many times as long as checking alone.
pub const REMNANT_TIME_FACTOR: f64 = 4.0;
/// Each layout takes about this long besides, however few parts it has.
pub const REMNANT_SECONDS_PER_LAYOUT: f64 = 2e-4;

/// The parts of a layout that gathering moves, from its end back. Each move looks at all the others.
pub const MOST_GATHERED: usize = 300;
/// Rounds of sliding every part along both axes. Few parts move after these.
pub const SLIDING_ROUNDS: usize = 3;
/// Each corner takes this share from a remnant's value, so that the simpler of two equal ones wins.
pub const CORNER_COST: f64 = 0.003;

/// The sums of prices in a plan and in its bound may differ by this share through rounding.
pub const ROUNDING: f64 = 1e-14;
/// A plan of more placements than this is not reported more often than its work allows.
pub const MANY_PLACEMENTS: u64 = 5000;

// The work of each operation, in steps of about a nanosecond.
pub const REST_PER_PLACEMENT: u64 = 1000;
pub const STEPS_PER_POSE: u64 = 100;
pub const STEPS_PER_VERTEX: u64 = 50;
pub const STEPS_PER_OBSTACLE: u64 = 50;
pub const STEPS_PER_PART_IN_REMNANTS: u64 = 10_000;

//! The constants of overlap minimisation. Separation, compaction and batches have their own.

/// The most parts that move at once. Past that, a round of the search is too slow to get anywhere.
pub const MOST_ITEMS: usize = 300;
/// The most sheets in a window. With more, each gets too few of a part's sampled positions.
pub const MOST_SHEETS: usize = 6;
/// How often a sheet is tried on a cheaper container, where there is one. Most such tries fail, so
/// shortening keeps the larger share.
pub const DOWNGRADE_CHANCE: f64 = 0.4;
/// How often a window tries to add a part that has no place yet, which matters more than any
/// length.
pub const UNPLACED_CHANCE: f64 = 0.9;

/// The end moves in by a share between these at once. Large steps are quick while the layout is
/// loose, and only small ones succeed once it is tight.
pub const MOST_SHRINK: f64 = 0.03;
pub const LEAST_SHRINK: f64 = 0.002;
/// The step's factor after a success and after a failure. It settles where about half succeed.
pub const SHRINK_GROWTH: f64 = 1.5;
pub const SHRINK_DECAY: f64 = 0.6;
/// After this share of the budget, a new arrangement of the parts would come too late to be
/// tightened. The search then only tightens the best one, on the fine shapes.
pub const FINISH_FROM: f64 = 0.88;
/// The step at the start of the finish. It fades towards the time limit.
pub const FINISHING_SHRINK: f64 = 0.002;
/// Rounds without progress that end a separation. Weights need dozens of rounds to move a large
/// part away, which the finish has no use for.
pub const PATIENCE: usize = 130;
pub const FINISHING_PATIENCE: usize = 50;
/// The separations at one length, times the items: those of many items are slow, and a shorter step
/// then serves better than another try.
pub const ATTEMPTS_TIMES_ITEMS: usize = 600;
pub const ATTEMPTS: [usize; 2] = [4, 30];
/// A window gets few, since another window may be easier.
pub const WINDOW_ATTEMPTS: usize = 2;
/// Compaction is slow, so a failure gets it only if it is among this many with the least overlap.
pub const COMPACTED_RANKS: usize = 4;
/// The next attempt starts from the failure whose rank is a random share to this power: mostly one
/// of the best, and now and then another.
pub const GREED: i32 = 5;

/// A race takes this share of the time, and its heats this share of that. With more, the winner has
/// too little left to be tightened.
pub const RACE_SHARE: f64 = 0.55;
pub const HEATS_SHARE: f64 = 0.5;
/// A heat ends after this many steps that could not be made good. The strip is then about tight.
pub const HEAT_FAILURES: usize = 1;
/// On each thread. With more time, the rounds get longer instead.
pub const MOST_RUNNERS: usize = 16;

// The work of choosing a window and merging it back, in steps of about a nanosecond.
pub const STEPS_PER_WINDOW: u64 = 1000;
pub const STEPS_PER_PART: u64 = 200;

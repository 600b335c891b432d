//! How a least-material solve shares its work, in steps of about a nanosecond.

use std::ops::RangeInclusive;

// Greedy plans

/// Bars tried for each pattern: this many of the best value, and as many of the shortest that fit.
pub const CANDIDATE_BARS: usize = 6;
/// Extra fillings tried where a leftover limit rejects the first: for one bar, for each length of the plan,
/// and for the whole plan. A try takes some 30 ns.
pub const TRIES_FOR_LEFTOVER: u64 = 2_000;
pub const TRIES_FOR_LENGTH: u64 = 4_000;
pub const TRIES_FOR_PLAN: RangeInclusive<u64> = 300_000..=5_000_000;

/// Repeats tried for one pattern under a least repeat, from the highest down.
pub const TRIES_FOR_REPEAT: usize = 16;

// The length bound

/// Choices of whole bars that are tried: a millisecond or two.
pub const MOST_CHOICES: u32 = 30_000;

// The default method

/// Most jobs are proven within this many steps, sooner than more threads could help.
pub const SOLO_STEPS: u64 = 2_000_000;
/// Neighbourhoods get their first turn after this many steps.
pub const TREE_HEAD_START: u64 = 50_000_000;

/// Under a least repeat, twins are first solved as one length for this many steps. It is enough for
/// a good plan on a hundred lengths, and leaves the real problem most of any usual time limit.
pub const MERGED_TWINS_STEPS: u64 = 200_000_000;

// Partial plans

/// With more lengths than this, the extra bins make the exact search slower than it is useful.
pub const MOST_PARTIAL_LENGTHS: usize = 400;
/// Fillings compared for each bar of the first partial plan.
pub const PARTIAL_GREEDY_TRIES: u64 = 50;
/// Steps spent on making the fullest plan cheaper.
pub const CHEAPENING_STEPS: u64 = 200_000_000;

/// More priorities than this share their turns in the first plan, since each turn reads every length.
pub const MOST_GREEDY_LEVELS: usize = 16;
/// Lengths tried in the gap that a pattern of a higher priority leaves.
pub const TRIES_FOR_A_GAP: usize = 16;
/// The LP tells costs apart up to about this ratio. Priorities that would need more are solved one
/// after the other, with these steps each.
pub const DEAREST_BIN: u64 = 100_000_000;
pub const STEPS_FOR_A_HIGHER_PRIORITY: u64 = 300_000_000;

// The whole job

/// Materials looked up beyond this process, since each look-up waits for the network.
pub const MOST_REMOTE_READS: usize = 8;
/// Steps spent on naming the fewest missing pieces when no partial plan was asked for.
pub const EXPLAINING_STEPS: u64 = 20_000_000;
/// A report on more orders and cuts than this takes over a millisecond. A rest of ten times as long
/// follows it.
pub const ROWS_OF_A_SLOW_REPORT: usize = 5000;
pub const REST_PER_REPORTED_ROW: u64 = 2000;

//! The tuning of the recuts. None of it bears on a proof.

use std::ops::Range;

// Ruin

/// Bars offered to a part beyond its own, and pieces beyond its own where any may be cut.
pub const MORE_BARS: usize = 7;
pub const MORE_PIECES: usize = 12;
/// How often all the patterns taken are short runs, which are the easiest to do without.
pub const SHORT_RUNS: f64 = 0.25;
/// Otherwise, how often the next is any pattern, one with a like repeat, or one with the very same
/// piece. The rest have a piece of a like size.
pub const UNRELATED: f64 = 0.1;
pub const LIKE_REPEAT: f64 = 0.2;
pub const SAME_PIECE: f64 = 0.3;
/// A like size is at most 2 to this power places away, since pieces are sorted.
pub const WIDEST_REACH: u32 = 4;

// Beam search

/// Rounding in prices must not cut off a plan that meets its ceiling exactly.
pub const PRICE_TOLERANCE: f64 = 1e-9;
/// No pattern is tried for more bars than this many times what all that remains could fill.
pub const LONGEST_RUN: f64 = 1.5;
/// A node without a child tries ever shorter runs, if this many more patterns are allowed.
pub const ROOM_TO_RETRY: usize = 5;
pub const RETRY_SHRINKAGE: f64 = 0.6;
/// Reading the clock less often than this would delay a stop.
pub const BEAM_STEPS_PER_CHARGE: u64 = 100_000;
/// How often a repeat finishes no piece, which a ring of patterns that share pieces needs.
pub const ANY_REPEAT: f64 = 0.1;
/// How often a repeat overruns its piece, where it may, rather than leave a few.
pub const ROUND_UP: f64 = 0.8;
/// Repeats tried, each the next at which the pattern changes.
pub const CLOSING_TRIES: usize = 24;

// Dives

/// One listing takes a few milliseconds at most, and a larger pool slows the LP more than it helps.
pub const MOST_LISTED_NODES: u64 = 300_000;
pub const MOST_LISTED_PATTERNS: usize = 2000;
/// A pool that left patterns out is listed anew once only this share of its lengths is unfinished.
pub const RELISTING_SHARE: f64 = 0.7;
/// Runs tried for each node that the beam keeps, and how many times as many before it gives up.
pub const CHILDREN_PER_NODE: usize = 5;
pub const DEAD_END_PATIENCE: usize = 4;
/// What the nodes of one dive may hold.
pub const BEAM_BYTES: usize = 96 << 20;
/// The weights of a node's rank and a run's score, in unfinished lengths. On mill jobs, halving or
/// doubling any of them changes the result by less than another seed does.
pub const RANK_PER_LP_PATTERN: f64 = 3.0;
pub const RANK_PER_DOUBLED_POOL: f64 = 4.0;
pub const SCORE_OF_LP_RUN: f64 = 2.0;
pub const SCORE_NOISE: f64 = 0.3;
pub const WEIGHT_NOISE: f64 = 0.1;
/// Hardly any plan finishes its lengths with fewer patterns than this for each.
pub const PATTERNS_PER_UNFINISHED_LENGTH: f64 = 0.25;
/// A value this close to a whole number is taken as whole.
pub const WHOLE: f64 = 1e-5;

// Peeling

/// One node takes time by the square of the lengths, so past this even a narrow beam is too slow.
pub const MOST_PEELED_LENGTHS: usize = 200;
/// The most of one piece in a pattern. Higher counts divide too many quantities by chance.
pub const MOST_COPIES: u64 = 8;
/// Each further copy of a piece is about half as common.
pub const BITS_PER_COPY: f32 = 1.0;
/// About one run in this many ends right at a given end of its quantity's range.
pub const ODDS_AGAINST_AN_END: f32 = 3.0;
/// A leftover under this share of a piece counts as none, which keeps the search's bounds tight.
pub const FINEST_FIT: f32 = 1e-5;
/// About how many runs it takes to finish a length.
pub const RUNS_PER_LENGTH: f32 = 0.8;
/// A node's search deepens this many times, each time by the bits that naming one more piece costs.
pub const DEEPEST_PEELING: usize = 12;
/// It gets these steps for each block. While its level has no run at all, it gets this many times as much,
/// but no more than would delay a stop by 20 ms.
pub const PEELING_STEPS_PER_BLOCK: u64 = 2000;
pub const PATIENCE_WITHOUT_A_RUN: u64 = 20;
pub const MOST_STEPS_PER_PEELED_NODE: u64 = 20_000_000;
/// Each beam is this many times as wide as the one before.
pub const BEAM_GROWTH: f64 = 1.3;
/// Past this width, each beam draws how much a finished piece, a repeat's digits and a fit weigh. One of
/// these weighings finds about half of the plans that the plain one misses.
pub const PLAIN_WIDTH: usize = 2;
pub const FINISHING_WEIGHT: Range<f32> = 0.3..2.0;
pub const REPEAT_WEIGHT: Range<f32> = 0.4..1.0;
pub const FIT_WEIGHT: Range<f32> = 1.0..1.6;
/// How often all leftovers up to the job's average count alike, and the most of a bar that this covers.
pub const LOOSE_FITS: f64 = 0.4;
pub const LOOSEST_FIT: f32 = 0.02;

/// What the nodes of one level may hold.
pub const PEELING_BYTES: usize = 16 << 20;

// Assignment

/// Enough to reorder choices that are about as good, so that repeated searches differ.
pub const RANK_NOISE: f32 = 0.05;

// Exhaustive search

/// Past these, one set of repeats is too hard, and so is the proof. They keep it under about 50 ms.
pub const LISTING_NODES: u32 = 5_000;
pub const SEARCH_NODES: u64 = 1_000_000;
pub const MOST_PIECES: usize = 64;
pub const MOST_PATTERNS: usize = 24;
pub const EAGER_STEPS: u64 = 60_000_000;
pub const LATER_PAUSE: u64 = 12;

// Work is charged in steps of about a nanosecond. These were measured.

pub const STEPS_PER_LISTED_NODE: u64 = 15;
pub const STEPS_PER_LISTED_PATTERN: u64 = 100;
pub const STEPS_PER_PEELED_PIECE: u64 = 10;
pub const STEPS_PER_RATED_BLOCK: u64 = 4;
pub const STEPS_PER_RANKED_BLOCK: u64 = 20;
pub const STEPS_PER_BLOCK_LOOKUP: u64 = 25;
pub const STEPS_PER_SHORTLISTED_RUN: u64 = 100;
pub const STEPS_PER_DIVE_ROW: u64 = 400;
pub const BYTES_PER_CHILD_STEP: usize = 3;
pub const STEPS_PER_DIVE_COLUMN: u64 = 110;
pub const STEPS_PER_RUINED_RUN: u64 = 150;
pub const STEPS_PER_COMPARED_RUN: u64 = 5;
pub const STEPS_PER_LOADED_PIECE: u64 = 10;
pub const STEPS_PER_PROPOSED_REPEAT: u64 = 30;
pub const STEPS_PER_CHILD: u64 = 40;
pub const STEPS_PER_VALUED_PIECE: u64 = 15;
pub const STEPS_PER_CLOSED_PIECE: u64 = 8;
pub const STEPS_PER_KEPT_PATTERN: u64 = 100;
pub const STEPS_PER_ASSIGNMENT: u64 = 50;
pub const STEPS_PER_ASSIGNED_PIECE: u64 = 4;
pub const STEPS_PER_LISTING: u64 = 30;
pub const STEPS_PER_LISTED_SLOT: u64 = 8;
pub const STEPS_PER_LISTING_NODE: u64 = 18;
pub const STEPS_PER_RANKED_CHOICE: u64 = 30;
pub const STEPS_PER_COUNT: u64 = 2;
pub const STEPS_PER_SEARCH_NODE: u64 = 10;
pub const STEPS_PER_USUAL_NODE: u64 = 30;
pub const STEPS_PER_SEARCHED_SLOT: u64 = 3;
pub const NODES_PER_SOLVED_SLOT: u64 = 10;
pub const STEPS_PER_REPEAT_SET: u64 = 30;
pub const STEPS_PER_SET_SLOT: u64 = 5;
pub const EXHAUSTIVE_STEPS_PER_CHARGE: u64 = 20_000;

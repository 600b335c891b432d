//! The tuning of the annealing. None of it bears on a proof.

use std::ops::Range;

// The objective and the length of a walk

/// How often a walk at the cheapest end may not raise the cost at all.
pub const KEEP_LEAST_COST: f64 = 0.6;
/// The same where only one plan is wanted, so that its dearer neighbours are of no use in themselves.
pub const KEEP_LEAST_COST_FOR_ONE_PLAN: f64 = 0.8;
/// Walks are short, so that a gain at one point soon reaches its neighbours.
pub const STEPS_PER_PATTERN: Range<f64> = 5e4..5e5;
pub const MOST_STEPS: f64 = 1e8;
/// A setup's price: the front's slope times a spread, and at least this share of a bar.
pub const PRICE_SPREAD: Range<f64> = 0.6..1.7;
pub const LOWEST_PRICE: f64 = 0.3;
/// How much steeper the price gets past the target. About this many of a trade-off's points get such
/// walks for every time that all get a plain one.
pub const KINK: Range<f64> = 1.0..8.0;
pub const KINKED_WALKS: usize = 10;
/// The first temperature, in setups and in bars. Jobs without waste need the hotter walks.
pub const HEAT: Range<f64> = 0.12..0.45;
pub const WARMTH: Range<f64> = 0.03..0.2;

// Moves

/// A walk usually starts from the front's lowest energy, but this often from its target, and this
/// often from a solution built afresh: small moves alone cannot leave a least-material plan behind.
pub const FROM_TARGET: f64 = 0.3;
pub const AFRESH: f64 = 0.25;
pub const MOST_PATTERNS_AFRESH: usize = 600;
/// Doubling a repeat adds this share of a setup to the energy. That favours a few long runs and
/// some short ones, which the next move may do without.
pub const UNEVENNESS: f64 = 0.25;
/// The beam's width is at most this for each pattern, and its states hold at most this many pieces.
pub const WIDTH_PER_PATTERN: f64 = 0.3;
pub const PIECES_IN_BEAM: f64 = 200.0;
/// Repeats tried from each state of the beam, and knapsack nodes for each.
pub const TRIES: usize = 6;
pub const NODES: u32 = 400;
/// Sets of repeats tried in one move by assignment.
pub const PROPOSALS: usize = 12;
/// The measured overhead of a move, and of proposing one set of repeats.
pub const STEPS_PER_MOVE: u64 = 700;
/// Copying a solution to the front takes this for each pattern. A large one improves at nearly every
/// move, so it is copied only after this many times as long as that takes.
pub const STEPS_PER_COPIED_PATTERN: u64 = 200;
pub const ALWAYS_COPIED_PATTERNS: usize = 100;
pub const COPYING_PAUSE: u64 = 8;
/// The same for a solution that is only as good as the front's.
pub const DRIFTING_PAUSE: u64 = 32;
/// A kind's record fades over about this many of its own steps.
pub const MOVE_MEMORY: f64 = 3e7;
/// The most successful kind gets this many times its plain share on top.
pub const MOVE_BONUS: f64 = 4.0;
pub const STEPS_PER_PROPOSAL: u64 = 100;

/// A dive takes milliseconds at least, so the first comes after this many steps. Each then gets a share
/// of all the steps so far, which widens its beam as the search goes on.
pub const STEPS_BEFORE_DIVES: u64 = 80_000_000;
pub const DIVE_SHARE: Range<f64> = 0.01..0.3;

// What pieces are worth to the beam search

/// From caring only for finished pieces to caring mostly for long runs.
pub const GROWTH: Range<f64> = 0.03..2.0;
/// The share by which each piece's setup value varies at random.
pub const NOISE: Range<f64> = 0.03..0.5;
/// How far a price moves towards the piece's length, since many LP prices are 0.
pub const BY_LENGTH: Range<f64> = 0.0..0.3;
/// The longest piece gets this much more setup and material for its length. That keeps short pieces
/// for the last patterns, which cannot be filled tightly without them.
pub const SETUP_TILT: Range<f64> = 0.0..5.0;
pub const MATERIAL_TILT: Range<f64> = 0.0003..0.01;
/// Value correction: a piece is worth this many times its share of its old patterns' waste on top.
pub const CORRECTION: Range<f64> = 0.0..2.0;
/// Now and then, finishing even the shortest piece counts like this share of a bar's length.
pub const EVEN_DRAWS: f64 = 0.3;
pub const EVEN_SHARE: f64 = 0.3;
/// All the setups together are worth this many times the old patterns' waste, which counts as at
/// least this share of a bar.
pub const SETUPS_PER_WASTE: Range<f64> = 0.5..10.0;
pub const LEAST_WASTE: f64 = 0.1;

// The front

/// A front drops its most crowded points when they hold more patterns than this in all.
pub const MOST_PATTERNS_KEPT: usize = 1_000_000;

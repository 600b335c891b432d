//! How the setup calls share their work, in steps of about a nanosecond. None of it bears on a proof.

// Where the annealing goes

/// A trade-off's walks favour the plans that people pick: its two ends and the recommended one.
pub const AT_CHEAPEST: f64 = 0.3;
pub const AT_FEWEST: f64 = 0.1;
pub const AT_RECOMMENDED: f64 = 0.25;
/// How often a search for the fewest patterns goes for one fewer, rather than a lower cost.
pub const FEWER_PATTERNS: f64 = 0.6;
/// The most for the LP prices of one group. Past it, lengths price the pieces.
pub const PRICING_STEPS: u64 = 150_000_000;

/// What the search for the fewest patterns leaves for credits, in seconds and as a share of the time.
pub const TIME_FOR_CREDITS: (f64, f64) = (60.0, 0.2);

// Bounding tasks

/// The least-material solver starts afresh each turn, so its turns grow fast. The first is
/// short, since a tight budget of patterns has no plan until the walks begin.
pub const FIRST_TURN: u64 = 16_000_000;
/// The walks get this many steps for each step of a later turn, and more where the goal hardly
/// depends on the task.
pub const WALKING_PER_STEP: u64 = 1;
pub const WALKING_PER_MINOR_STEP: u64 = 8;
/// However many materials are due, all tasks together get no more than this.
pub const HEAD_START: u64 = 50_000_000;
pub const STEPS_PER_WALKING: u64 = 2;

/// Most of what peeling finds comes within these steps, for which it gets as much time as the walks. After
/// that they get this many times as much, unless a budget of patterns has no plan yet.
pub const EAGER_PEELING_STEPS: u64 = 25_000_000;
pub const WALKING_PER_PEELING_STEP: u64 = 8;

// Reviews and reports

/// Reviewing and reporting each take at most one step in this many.
pub const PAUSE_FACTOR: u64 = 10;
/// Reports also get rarer as the search goes on: this part of it passes between two.
pub const REPORT_SPACING: u64 = 4;
pub const STEPS_PER_REPORTED_BYTE: u64 = 20;
/// Once a budget of patterns is ruled out, this long is spent on how many are needed.
pub const EXPLAINING_STEPS: u64 = 100_000_000;
/// A trade-off is thinned to about this size, since many clients refuse messages over 4 MiB.
pub const REPORT_BYTES: usize = 3 << 20;
/// Longer staircases are thinned, which keeps a job of a thousand materials quick.
pub const MOST_POINTS: usize = 2048;

// The papers' methods

/// The LP local search copies a dense tableau for each neighbour.
pub const MOST_ORDERS: usize = 1000;
/// The paper's MAXTRIALS, for which it gives no value.
pub const MOST_TRIALS: usize = 100;
/// A candidate that leaves too much is changed by only a few pieces, or it would no longer be near.
pub const MOST_PIECES_TAKEN_OFF: usize = 4;
pub const TOP_UP_NODES: u32 = 100;
/// Gauss-Seidel ends when no gradient is above this, or after this many sweeps.
pub const FLAT: f64 = 0.01;
pub const MOST_SWEEPS: usize = 200;

// Work is charged in steps of about a nanosecond. These were measured.

pub const STEPS_PER_SUM: u64 = 200;
pub const STEPS_PER_SUMMED_POINT: u64 = 4;
pub const STEPS_PER_CANDIDATE_PIECE: u64 = 10;
pub const STEPS_PER_COPIED_COLUMN: usize = 150;
pub const STEPS_PER_ORDERED_PIECE: usize = 30;
pub const STEPS_PER_FITTED_CUT: usize = 4;
pub const SWEEPS_TO_SET_UP: usize = 8;

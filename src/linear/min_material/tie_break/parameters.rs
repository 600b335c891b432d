//! How long the tie-breaks search. Work is in steps of about a nanosecond.

/// The default's moment, which keeps the whole answer within 0.1 s of the proof. A solve that ends
/// without a proof gives up at most this share of its time for it.
pub const BRIEF_SECONDS: f64 = 0.075;
pub const BRIEF_SHARE: f64 = 0.1;
/// The same for a tie-break that is asked for by name, and may take all that the proof leaves.
pub const LONGEST_SECONDS: f64 = 1e9;
pub const NAMED_SHARE: f64 = 0.3;
/// The first of two criteria gets this share of the time, and the second what is left.
pub const FIRST_CRITERION_SHARE: f64 = 0.6;
/// The default gives up after this many steps without a gain, times the square of the patterns and
/// times the bars that repeat one. So a job of a few bars costs a fraction of a millisecond, and a
/// house gets its whole moment.
pub const PATIENCE: u64 = 4000;
pub const MOST_PATIENT_REPEATS: u64 = 50;
/// With fewer patterns it has that much less patience still, since each move recuts much of the plan.
pub const PATIENT_PATTERNS: u64 = 16;
/// The exhaustive search goes first for this long, which settles most small jobs.
pub const FIRST_PROOF_STEPS: u64 = 300_000;
/// The default gives it only one part in this many of its patience, at first and for any set of repeats.
pub const BRIEF_PROOF_DIVISOR: u64 = 3;
/// Past this, neither the LP nor a double could tell one unit of scrap from none.
pub const DEAREST_PLAN: u128 = 1 << 50;
/// The most for the LP prices that steer the annealing.
pub const PRICING_STEPS: u64 = 10_000_000;
/// In the default's moment, the exhaustive search falls back this many times sooner than elsewhere.
pub const BRIEF_PROOF_DISCOUNT: u64 = 20;
/// With fewer patterns, the default is done before another thread has started.
pub const FEWEST_PATTERNS_FOR_THREADS: usize = 12;

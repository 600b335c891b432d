//! The tuning of the heuristics. Work is in steps of about a nanosecond.

use std::ops::Range;

// Aggregation

/// With fewer lengths the real LP is quick enough. Up to the second figure it often is.
pub const FEWEST_LENGTHS: usize = 60;
pub const MANY_LENGTHS: usize = 1000;
/// (groups, steps) of the small problems. A finer one follows a gain, or a search without any plan.
pub const AGGREGATIONS: [(usize, u64); 2] = [(24, 40_000_000), (72, 200_000_000)];
/// Rounding costs about one part in this many, so a plan that close to the bound is left alone.
pub const ROUNDING_LOSS: u128 = 100;
/// With more lengths, a problem without the leftover limit is no quick one either.
pub const MOST_RELAXED_LENGTHS: usize = 150;
/// Steps for the problem without the limit, and for each pass over a plan's leftovers.
pub const RELAXATION_STEPS: u64 = 60_000_000;

// Exchanges between two patterns

/// Single pieces that each of the two patterns puts up. Every subset of them is tried.
pub const LOOSE_PIECES: usize = 4;
/// How often the partner is any pattern. A full one brings new pieces to a leftover that is stuck.
pub const ANY_PARTNER: f64 = 0.3;
/// The search ends after so many moves in a row without gain: in all, and for each pattern with room.
pub const PATIENCE: usize = 2000;
pub const PATIENCE_PER_PATTERN: usize = 30;
/// Two patterns with unlike repeats become three, until the plan has this many for each length.
pub const PATTERNS_PER_LENGTH: usize = 2;
/// Measured.
pub const STEPS_PER_MOVE: u64 = 600;

// Neighbourhoods

/// The bars in a neighbourhood. Fewer rarely waste a whole bar, and more are rarely proven in time.
pub const FEWEST_BARS: usize = 6;
pub const FIRST_BARS: usize = 30;
pub const MOST_BARS: usize = 120;
/// Steps for one neighbourhood.
pub const NEIGHBOURHOOD_STEPS: u64 = 20_000_000;
/// Steps for copying and checking each pattern of the plan.
pub const STEPS_PER_PATTERN: u64 = 300;
/// With fewer lengths, two patterns can rarely trade pieces, and the tree is quick anyway.
pub const GATHERING_LENGTHS: usize = 200;
/// The most steps for one gathering: a tenth of a second or so.
pub const GATHERING_STEPS: u64 = 100_000_000;

// Walks

/// With more lengths, building one solution by beam search takes longer than the tree needs.
pub const MOST_WALKED_LENGTHS: usize = 400;
/// From this many pieces on an average bar, they count as short.
pub const SHORT_PIECES_PER_BAR: u128 = 6;
/// Walks get these steps at once, which is enough for most steel lists, and then one part in this many.
pub const FIRST_WALKING_STEPS: u64 = 40_000_000;
pub const WALKING_DIVISOR: u64 = 10;
/// The first walks are short, since most gains come from their first move.
pub const SHORTEST_WALK: u64 = 2_000_000;

// Tight jobs

/// A job without a plan gets the first of these at once, and half of all steps up to the second. Most finds
/// come by then. After that it gets the same share as a poor plan.
pub const FIRST_EJECTION_STEPS: u64 = 10_000_000;
pub const EAGER_STEPS: u64 = 60_000_000;
/// A plan is poor while its gap is above one part in this many. It then gets one step in this many.
pub const POOR_GAP_DIVISOR: u128 = 2000;
pub const POOR_PLAN_DIVISOR: u64 = 4;
/// Peeling gets one in this many of those steps.
pub const PEELING_DIVISOR: u64 = 2;

// Ejection

/// It moves single bars, so its time grows with the quantities.
pub const MOST_EJECTED_PIECES: u64 = 20_000;
/// Free pieces offered to one bar.
pub const OFFERED_PIECES: usize = 24;
/// Enough subsets are listed for about this many to fit by chance, within these limits for each half.
pub const MATCHES_WANTED: u64 = 8;
pub const FEWEST_SUBSETS: u64 = 32;
pub const MOST_SUBSETS: u64 = 4096;
/// Subsets of the second half that are tried with one of the first, the fullest first.
pub const PARTNERS_TRIED: usize = 4;
/// Subsets that one refill checks against all the rules. It takes only a few unless a rule keeps failing.
pub const MOST_CHECKS: u64 = 100;
/// The longest piece starts with this share of its length as its weight, and shorter ones with a smaller
/// share, so that short ones are kept for the last bars.
pub const LENGTH_TILT: f32 = 0.5;
/// Knives are scarce where the free pieces would take this share of them. Each piece then weighs this share
/// of the longest one's length on top.
pub const SCARCE_KNIVES: f32 = 0.9;
pub const KNIFE_WEIGHT: f32 = 1.0;
/// The share of its length that a piece's weight grows by for each sweep over the bars that leaves it out.
pub const WEIGHT_GROWTH: f32 = 0.015;
pub const EJECTION_TURN: u64 = 5_000_000;
/// The cheapest balance among this many draws is taken. Without any, the draws go on until this many numbers
/// of bars have been drawn in all.
pub const FIRST_BALANCE_TRIES: u64 = 2000;
pub const BALANCE_TRIES: u64 = 1_000_000;
/// Extra pieces that are drawn for one balance.
pub const OVERRUN_TRIES: usize = 40;
/// The average bar stays this share of its leftover limit away from both 0 and the limit.
pub const WASTE_MARGIN: Range<f64> = 0.1..0.4;
/// Measured.
pub const STEPS_PER_OFFERED_PIECE: u64 = 30;
pub const STEPS_PER_SUBSET: u64 = 4;

pub const STEPS_PER_BALANCED_BAR: u64 = 12;

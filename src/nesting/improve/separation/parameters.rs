//! The constants of separation. Lengths are in part sizes.

use std::ops::Range;

/// A round makes progress if it brings the least overlap down to this share. Smaller gains would
/// keep a hopeless separation going.
pub const PROGRESS: f32 = 0.98;
/// Each round, the weight of an overlapping pair grows by the first factor, plus up to the second
/// for the deepest overlap. The worst pairs are thus the first to be forced apart.
pub const LEAST_GROWTH: f32 = 1.15;
pub const MORE_GROWTH: f32 = 0.5;
/// The weight of a pair that is apart decays slowly, so that it does not fall back into the same
/// overlap.
pub const DECAY: f32 = 0.96;
/// Keeps weighted sums far below the largest `f32`.
pub const HEAVIEST: f32 = 1e20;
/// A part's bulk is its size over the mean, to this power. It is the least weight of overlapping
/// that part, since large parts are harder to get out of the way.
pub const BULK_POWER: f64 = 1.2;
/// Added to the depth of every overlap, so that a few deep ones are better than many shallow ones.
pub const BASE_DEPTH: f64 = 0.02;
/// Overlaps this shallow are left to compaction, which removes them more quickly.
pub const IGNORED_DEPTH: f64 = 0.001;

/// The places sampled for a part. Many cheap moves do better than fewer thorough ones.
pub const SAMPLES: usize = 38;
/// Of those: near where it is, against a mate, and over a gap. The others lie anywhere.
pub const NEAR_SAMPLES: usize = 8;
pub const MATE_SAMPLES: usize = 6;
pub const GAP_SAMPLES: usize = 14;
/// A part lies snugly against another if that one's box covers this share of its own.
pub const SNUG_SHARE: f64 = 0.15;
/// A gap holds a disc of this radius, which leaves out the slivers between parts that touch.
pub const GAP_RADIUS: f64 = 0.04;
/// The points tried before each move, and the gaps kept. A gap is then forgotten in some hundred
/// moves.
pub const GAP_PROBES: usize = 4;
pub const MOST_GAPS: usize = 24;
/// The point that is laid over a gap lies this far from a piece's middle to a corner, since a large
/// part can only reach into a gap.
pub const TOWARDS_CORNER: f64 = 0.4;
/// A sample may cost this many times what staying would, since it has not had its descent yet.
pub const SAMPLE_HANDICAP: f32 = 3.5;
/// Sampling this far past the edges of the stock puts some samples right against them.
pub const OVERREACH: f64 = 0.3;
/// The first and the last step of a descent. A sample is further from its best place than a part
/// that has been moved before, and only the better of the two is worth the fine steps.
pub const STRIDES_FROM_HERE: [f32; 2] = [0.08, 0.01];
pub const STRIDES_FROM_SAMPLE: [f32; 2] = [0.2, 0.03];
pub const STRIDES_TO_FINISH: [f32; 2] = [0.015, 0.002];
/// A move must bring the cost down to this share, and a descent has this many. Both keep a part
/// from creeping along a nearly level valley.
pub const WORTHWHILE: f32 = 0.995;
pub const MOST_MOVES: usize = 30;

/// How often a part that still overlaps tries a swap. About one in forty succeeds.
pub const SWAP_CHANCE: f64 = 0.7;
/// The partner's area over the part's own. A smaller one takes the tight place more easily.
pub const PARTNER_AREAS: Range<f64> = 0.45..1.15;
pub const PARTNER_DRAWS: usize = 8;
/// The most poses that each part is tried in, and the steps of its descent.
pub const SWAP_POSES: usize = 8;
pub const STRIDES_OF_SWAP: [f32; 2] = [0.12, 0.01];

// The work of each operation, in steps of about a nanosecond.
pub const STEPS_PER_RELOCATION: u64 = 1000;
pub const STEPS_PER_SWAP: u64 = 500;
pub const STEPS_PER_BODY: u64 = 2;
pub const STEPS_PER_QUERY: u64 = 40;
pub const STEPS_PER_PAIR: u64 = 30;

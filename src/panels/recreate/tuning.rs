//! The parameters of ruin and recreate. They were chosen by the area that stays absent from one sheet
//! too few, on a dozen jobs of different kinds. Halving or doubling any one changes that area little.

/// A round ruins up to this many sheets, and picks up to this many panels or groups on each. More
/// make a round dearer than they make it better.
pub const MOST_RUINED_SHEETS: u32 = 2;
pub const MOST_PICKS: usize = 3;
/// Of the groups that are picked, no more nodes go, since putting them back would take too long.
pub const LARGEST_RUIN: usize = 40;
/// Out of 2^32, how often a better gap is passed over (the blinks of Christiaens and Vanden Berghe, 2020).
pub const BLINK: u32 = u32::MAX / 14;
/// Of two gaps that a panel suits alike, it takes the smaller.
pub const GAP_SIZE_WEIGHT: f32 = 0.1;
/// In the order of insertion, a panel's size is multiplied by up to one more than this.
pub const ORDER_NOISE: f64 = 4.0;
/// What free space in one piece is worth against absent area. Near 1, taking panels off would pay.
pub const GAP_WORTH: f64 = 0.5;
/// In mean areas of a panel. The growing weights do most of the diversifying, so it is low.
pub const TEMPERATURE: f64 = 0.01;
/// In the same unit: a round that loses this much more is given up, since its gaps seldom make up for it.
pub const HOPELESS_LOSS: f64 = 0.3;
/// The share of their area that the absent kinds together gain in weight in each round.
pub const WEIGHT_GAIN: f64 = 1e-4;

// Steps, each of about a nanosecond.
/// For a round apart from its work on trees, and for each kind that it tries to put back.
pub const ROUND_STEPS: usize = 300;
pub const KIND_STEPS: usize = 50;
/// For each node of a tree that is surveyed, pruned or placed, and for each gap that is tried.
pub const NODE_STEPS: usize = 8;
pub const GAP_STEPS: usize = 3;

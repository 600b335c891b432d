//! How the methods share their time, and what each attempt sets out to do.

/// Between looks at what other threads have found: about 2 ms.
pub const TURN_STEPS: u64 = 2_000_000;

/// A search without a proof gives up after this many idle steps, doubled for each few panels: 0.1 s
/// for 3 panels, and 50 s for 30.
pub const LEAST_PATIENCE: f64 = 5e7;
pub const PANELS_PER_DOUBLING: f64 = 3.0;

// Shares of a thread's time, where ruin and recreate has 1.
/// A series has this many panels for each kind and this many sheets. Below that, rounding the linear
/// programme loses more than the programme gains.
pub const SERIES_DEMAND: f64 = 2.5;
pub const SERIES_SHEETS: u64 = 8;
/// On a series one thread hurries to the end of a dive, and the others dive half of the time.
pub const LEADING_SERIES_SHARE: f64 = 4.0;
pub const SERIES_SHARE: f64 = 1.0;
/// Other jobs gain a bound from column generation, if their sheets hold at most so many panels.
pub const BOUNDING_SHARE: f64 = 0.3;
pub const BOUNDING_PANELS_PER_SHEET: u64 = 12;
pub const EXHAUSTIVE_SHARE: f64 = 0.15;

/// The exhaustive search starts afresh each time, so its allowance grows fast.
pub const FIRST_EXHAUSTIVE_STEPS: u64 = 2_000_000;
pub const EXHAUSTIVE_GROWTH: u64 = 4;
/// A job of thousands of kinds gets through the first scales only.
pub const SCALES_STEPS: u64 = 20_000_000;
/// Column generation takes all kinds at once up to this many, and otherwise parts of this size.
pub const MOST_ROWS: usize = 300;
pub const PART_ROWS: usize = 40;
/// A series gains from one programme up to this many kinds: 3% at 450, and 0.3% at 950. Its sheets may
/// hold no more than so many panels, since every column keeps its tree in memory.
pub const MOST_SERIES_ROWS: usize = 1000;
pub const MOST_SERIES_PANELS_PER_SHEET: u64 = 100;
/// Rounding the programme takes about this many steps for each placement of the plan. Column generation
/// then works this many times as long before it is rounded again.
pub const ROUNDING_STEPS_PER_PLACEMENT: usize = 500;
pub const ROUNDING_REST: u64 = 15;

/// An attempt takes from this many sheets to four times as many, and to eight after failures. Fewer
/// have too little waste to free a sheet, and more break up too many repeats.
pub const LEAST_SHEETS: f64 = 30.0;
/// An attempt gets this many steps for each panel, and more by this factor after each failure.
pub const ATTEMPT_STEPS_PER_PANEL: f64 = 100_000.0;
pub const ATTEMPT_GROWTH: f64 = 1.5;
/// With several kinds of sheet, the share of the gap to the bound that an attempt sets out to save. It
/// is divided after each failure.
pub const FIRST_AMBITION: f64 = 0.3;
pub const AMBITION_DIVISOR: f64 = 3.0;
/// Random swaps of sheets that the first attempt chooses from, for one kind of sheet and for several.
/// Later attempts draw fewer, so that they choose differently.
pub const DROP_SAMPLES: usize = 30;
pub const SWAP_SAMPLES: usize = 3000;
/// The width along a sheet's edge that counts as lost, as a share of a panel's side.
pub const EDGE_LOSS: f64 = 0.05;
/// Of two swaps that leave about the same room, the one that displaces less area wins.
pub const DISPLACEMENT_COST: f64 = 0.01;

/// An attempt to supply more looks at this many of the missing kinds, and of the spare sheets.
pub const MOST_MISSING_KINDS: usize = 100;
pub const MOST_SPARE_SHEETS: usize = 8;
/// Each tier of priority outweighs the next by this factor, so that area hardly ever makes up for it.
pub const TIER_FACTOR: f64 = 1e4;
/// A panel that is mostly kerf must not freeze the annealing for the others.
pub const MOST_KERF_FACTOR: f64 = 4.0;

//! The tuning of branch and price. A poor value costs time, never a proof.

// The master LP

/// An elastic unit starts at this many times the dearest bar.
pub const FIRST_ELASTIC_COST: f64 = 1.5;
/// A row whose coefficients can pass this is scaled down, so that the LP's tolerances suit it.
pub const LARGEST_COEFFICIENT: u64 = 1000;
/// From this many lengths, exchanges save more pivots at the root than they cost.
pub const EXCHANGE_LENGTHS: usize = 100;
/// Measured.
pub const STEPS_PER_GREEDY_PATTERN: u64 = 1500;
/// A pattern must gain this many of the LP's tolerances, or the LP would not take it.
pub const USEFUL_GAIN: i64 = 4;
/// Duals are usually this many times more accurate than that tolerance.
pub const DUAL_ACCURACY: i64 = 10_000;
/// The bound that pricing aims at allows for gains of this many tolerances, while they take no more than
/// this share of a unit of cost off it.
pub const DOUBTFUL_GAIN: i64 = 10;
pub const DOUBTFUL_COST: f64 = 0.001;
/// Measured.
pub const STEPS_PER_COLUMN: u64 = 200;
/// Elastic columns that are still in use get this much dearer, so that few rounds settle it.
pub const ELASTIC_GROWTH: f64 = 8.0;
/// Past this, the LP could no longer tell the bars' costs apart.
pub const DEAREST_ELASTIC: f64 = 1e7;
/// Waste is limited once less than one part in this many of a bar is left to waste.
pub const NARROW_WASTE_DIVISOR: u128 = 20;

// Pricing

/// The first grid has up to this many cells. Its cells are halved once enumerations have cost more than
/// `ENUMERATION_SHARE` tables a round, by `PATIENCE` tables in all. Where knives are scarce, the first such
/// refinement counts them instead.
pub const FIRST_CELLS: u64 = 512;
pub const ENUMERATION_SHARE: i64 = 2;
pub const REFINING_PATIENCE: i64 = 8;
/// The table's cells in all, which take 64 MiB, and those that one filling passes over, which takes 10 ms.
pub const MOST_CELLS: u64 = 1 << 24;
pub const MOST_FILLED_CELLS: u64 = 1 << 26;
/// Beyond this many cells the table leaves the processor's cache, so neighbouring pieces share a row. Wider
/// or fewer bands would make the bounds too weak.
pub const CACHED_CELLS: u64 = 1 << 15;
pub const WIDEST_BAND: usize = 16;
pub const FEWEST_BANDS: usize = 12;
/// Counting more knives than this costs more than it saves.
pub const MOST_LAYERS: u64 = 40;
/// A limit on lengths from this up hardly ever binds, so the table does not count them.
pub const MOST_LENGTH_LAYERS: u64 = 8;
/// An enumeration from one first piece is cut off after this many steps for each candidate. The limit grows
/// while that leaves a round with neither a pattern nor a proof, up to the most for one round.
pub const ENUMERATION_STEPS: u64 = 50;
pub const ENUMERATION_GROWTH: u64 = 8;
pub const MOST_ROUND_STEPS: u64 = 50_000_000;
/// Patterns of one round that may share a piece. Without a limit they all use the dearest few.
pub const COLUMNS_PER_PIECE: u32 = 3;

/// Under a leftover limit, all patterns are listed once pricing has taken these steps. Within these limits,
/// a listing that fails costs about as much again.
pub const STEPS_BEFORE_POOL: u64 = 10_000_000;
pub const MOST_POOL_NODES: u64 = 600_000;
pub const MOST_POOLED_PATTERNS: usize = 60_000;
/// Storing so many of a pattern's cuts counts as a node, which keeps the pool within about 20 MB.
pub const CUTS_PER_POOL_NODE: u64 = 4;

// The tree

/// Gains below this share of the dearest bar do not change what to branch on.
pub const NODE_PRECISION: f64 = 1e-6;
/// An LP that costs less than the proven bound can no longer raise it. It is left unfinished once it is this
/// share of the dearest bar below, which is room enough for a dive to meet the bound.
pub const ROOM_TO_DIVE: f64 = 0.03;
/// Rounds of cuts. Those at the root serve the whole tree; below it, branching is cheaper.
pub const ROOT_CUT_ROUNDS: usize = 10;
pub const NODE_CUT_ROUNDS: usize = 1;
/// Only the most promising nodes raise the bound, so a plunge ends this far across the gap.
pub const STRAYING_SHARE: f64 = 0.3;
/// Past the first, new nodes give up their inverse; past the second, the newest node goes first,
/// which stops the frontier from growing.
pub const ROOMY_BYTES: usize = 48 << 20;
pub const MOST_BYTES: usize = 192 << 20;

// Branching

/// Bar counts whose two sides are solved, without pricing, before one is chosen.
pub const BAR_TRIALS: usize = 4;
/// Pairs come from this many of the longest pieces of each pattern.
pub const PAIRED_PIECES: usize = 8;
/// What a closed node adds to the weight of its pair. Keeping two pieces apart rarely closes one,
/// so when it does the pair matters more.
pub const CLOSED_TOGETHER: f64 = 1.0;
pub const CLOSED_APART: f64 = 4.0;
/// The share of that weight that goes to each piece of the pair, for all of its other pairs.
pub const PIECE_SHARE: f64 = 0.2;
/// A rise counts as at least this share of the gap, so that the other side still decides.
pub const LEAST_RISE: f64 = 1e-4;
/// The cheapest bar is tried as up to this many steps.
pub const MOST_PRICE_STEPS: u32 = 64;
/// No price may be further from a multiple than this share of a step.
pub const LARGEST_STEP_ERROR: f64 = 0.02;
/// Larger coefficients would not suit the LP's tolerances.
pub const MOST_WEIGHT: f64 = 1000.0;

// Cuts

/// Weaker cuts cost more in pricing than they bring.
pub const LEAST_VIOLATION: f64 = 0.1;
/// Larger sets make the pricing table too optimistic.
pub const LARGEST_SET: usize = 7;
/// Keeps a round of separation linear in the number of lengths.
pub const SETS_TRIED_PER_PIECE: u32 = 150;
/// Each piece in a set counts against its violation by this much.
pub const SIZE_PENALTY: f64 = 0.02;
/// Rows slow the LP, so a master holds only this many cuts more than half its lengths.
pub const CUTS_PER_ROUND: usize = 20;
/// Cuts of one round that may share a piece.
pub const CUTS_PER_PIECE: u32 = 3;

// Dives

/// Dives may spend this much for each step of the tree's LPs, and one dive this much.
pub const SHARE_OF_DIVES: f64 = 1.0;
pub const SHARE_OF_ONE_DIVE: f64 = 0.4;
/// A dive may also spend as much as all before it, up to this, so that small jobs get whole dives.
pub const SMALL_DIVE_STEPS: u64 = 5_000_000;
/// The most times that one path departs from the first choice. The paths grow as a power of this.
pub const DETOURS: usize = 2;
/// Added at random to each pattern's LP value when choosing the next one.
pub const DIVE_NOISE: f64 = 0.2;
/// As shares of the dearest bar: the gains that pricing leaves, and the rise that is no rise.
pub const DIVE_PRECISION: f64 = 1e-5;
pub const NO_RISE: f64 = 1e-7;
/// The copies kept to back up to, at each level of detour.
pub const FORK_BYTES: usize = 24 << 20;

// Prices for other searches

/// Past this many rows the LP takes too long.
pub const MOST_PRICED_ROWS: usize = 600;
/// Gains below this share of the dearest bar would not change how a search steers.
pub const PRICES_PRECISION: f64 = 1e-5;

// The aggregated bound

/// Below this many lengths the real LP is quick enough.
pub const FEWEST_LENGTHS_TO_AGGREGATE: usize = 1000;
/// The size, the steps and the precision of an LP that takes a fraction of a second.
pub const AGGREGATED_LENGTHS: usize = 300;
pub const AGGREGATED_STEPS: u64 = 300_000_000;
pub const AGGREGATED_PRECISION: f64 = 1e-5;

// Work is charged in steps of about a nanosecond. These were measured.

pub const STEPS_PER_PREPARED_PIECE: u64 = 30;
pub const STEPS_PER_POOL_NODE: u64 = 25;
pub const STEPS_PER_POOLED_PATTERN: u64 = 8;
pub const STEPS_PER_START: u64 = 3;
pub const STEPS_PER_TRIED_SET: u64 = 60;
pub const STEPS_PER_CUT_COEFFICIENT: u64 = 40;
pub const SCANNED_BYTES_PER_STEP: u64 = 4;
pub const COPIED_BYTES_PER_STEP: u64 = 8;
pub const CELLS_PER_STEP: usize = 6;
pub const STEPS_PER_TABLE_ROW: usize = 20;
pub const STEPS_PER_LOOK: u64 = 4;
pub const STEPS_PER_DESCENT: u64 = 25;

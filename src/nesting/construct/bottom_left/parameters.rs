//! The bottom-left fill's constants. Those of its breadth are with that type, in `pace`.

/// The poses tried for a part type. Each is a scan of its own, and eight cover the quarter turns
/// mirrored.
pub const MOST_POSES: usize = 8;
/// How many scan lines behind the front a part type starts, for each part type that the breadth
/// allows. It gets one more for each of its copies. Older gaps have been tried by so many part
/// types that few are left.
pub const LINES_BEHIND: u64 = 100;
/// The lines in all for a part type with a lattice, which has less to gain in old gaps.
pub const LINES_BEHIND_LATTICE: f64 = 2000.0;
/// A wave is laid only if the stock ahead has this many times its area, so that all of it finds
/// room.
pub const ROOM_FOR_WAVE: f64 = 2.0;

/// Scan lines in a part's length when a layout is completed. Its gaps are narrower than a first
/// fill's.
pub const COMPLETION_LINES: f64 = 10.0;
/// The same when a plan is topped up, which gets only one try.
pub const TOP_UP_LINES: f64 = 20.0;
/// How often a completion tries a part type in one random pose alone, and not in the one that lies
/// furthest left. Otherwise the same order would always give the same layout.
pub const ONE_POSE_CHANCE: f64 = 0.3;

/// The share of the time left that the parts left may take. The rest covers a wrong estimate.
pub const PACE_SHARE: f64 = 0.85;
/// What one sheet or wave can multiply the breadth by, at least and at most. Its speed says little
/// about the next, and running late is worse than running early.
pub const PACE_CHANGE: (f64, f64) = (0.4, 1.5);

/// With fewer part types, a job is left whole: its sheets repeat anyway, and lattices, batches and
/// covering suit it.
pub const FEWEST_TYPES_IN_PORTIONS: usize = 200;
/// With this much time for each part, on sheets and on a strip, placing them all is as good as
/// repeating a portion, which has less choice. A part on a strip has more gaps to try.
pub const AMPLE_SECONDS_PER_PART: (f64, f64) = (1.5e-4, 5e-4);
/// A portion has at least so many parts and, by their area, sheets, so that little is lost at its
/// end.
pub const FEWEST_PARTS_IN_PORTION: u64 = 1000;
pub const FEWEST_SHEETS_IN_PORTION: f64 = 8.0;
/// Repeating must leave at most this share of the parts to place, to make up for the smaller choice.
pub const MOST_SHARE_TO_PLACE: f64 = 0.75;
/// Each thread gets at least so many part types, which leaves it a choice for every gap.
pub const FEWEST_TYPES_PER_THREAD: usize = 1000;
/// The least share of the time that a portion leaves for the parts of its last sheets.
pub const LAST_SHEETS_SHARE: f64 = 0.04;
/// A sheet type cannot run out if its stock has this many times the parts' area.
pub const AMPLE_STOCK: f64 = 2.0;

/// Raster cells along a part of middle size. Finer cells rule out more places but take longer to
/// mark.
pub const CELLS_PER_PART: f64 = 48.0;
/// Cells along a sheet at most, and in all on a strip. They bound a raster to 2 and 32 MiB.
pub const MOST_CELLS_ALONG: f64 = 4096.0;
pub const MOST_CELLS: usize = 1 << 28;
/// Probes for a pose. An open place costs a reading of each, and more seldom rule out another.
pub const MOST_PROBES: usize = 32;
/// Probes are read in groups, since a branch costs more than a few of them.
pub const PROBES_AT_ONCE: usize = 4;

// The work of each operation, in steps of about a nanosecond.
pub const STEPS_PER_COMPLETION: u64 = 4000;
pub const STEPS_PER_OBSTACLE: u64 = 200;
pub const STEPS_PER_PART_TYPE: u64 = 5;
pub const STEPS_PER_TRY: u64 = 500;
pub const STEPS_PER_READING: u64 = 12;
pub const STEPS_PER_COLUMN: u64 = 40;

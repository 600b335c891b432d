//! The constants of the search for remnants.

/// A remnant's least side is at least this share of the sheet's shorter one. Below that, every gap
/// between two parts would count. The contract states it.
pub const LEAST_SIDE: f64 = 0.01;
/// A slanted edge is followed in steps. There are this many in a remnant's least side, unless that
/// makes them shorter than this share of the sheet's shorter side.
pub const STEPS_PER_SIDE: f64 = 16.0;
pub const SHORTEST_STEP: f64 = 0.005;

/// The share of its area that simplifying may add to a part or take from a sheet, and the vertices
/// that it must get down to. Each edge is held against the free boxes near it.
pub const PART_DETAIL: (f64, usize) = (0.002, 64);
pub const SHEET_DETAIL: (f64, usize) = (0.0005, 1000);
/// The free boxes that are worked on at once; the smallest are forgotten. Real layouts have dozens.
pub const MOST_BOXES: usize = 256;
/// The same for an empty irregular sheet, whose boxes are found once for all its layouts.
pub const MOST_SHEET_BOXES: usize = 1024;
/// The comparisons of two boxes that a job may take, which is about a tenth of a second, and those that
/// each part gets however many there are.
pub const ALL_COMPARISONS: u64 = 40_000_000;
pub const LEAST_COMPARISONS: u64 = 600;
/// A layout starts with the comparisons of this many parts in hand, since some need far more than others.
pub const HEAD_START: u64 = 20;
/// A layout that needs more has its least side raised by this factor, which gives up the smallest
/// remnants. Past this share of the sheet's shorter side, few boxes are left anyway.
pub const RAISE: f64 = 1.5;
pub const MOST_RAISED_SIDE: f64 = 0.2;

/// The boxes of one remnant, which then has about twice as many corners.
pub const MOST_JOINED: usize = 6;
/// A further box means more corners to cut, so it must add these shares of the least square and of
/// the remnant's largest box.
pub const LEAST_GAIN: (f64, f64) = (0.25, 0.015);
/// Two edges that are this share of the least side apart, or less, become one.
pub const JOG: f64 = 0.1;
/// Of one layout. Nobody stores more.
pub const MOST_REMNANTS: usize = 20;

//! Polygons as they are given, and the searches' stand-in for each: a few convex pieces that
//! together contain it. Pieces that keep their distance therefore prove that the true shapes do.

mod convex;
mod decompose;
mod enclosing;
mod inscribed;
mod outline;
mod polygon;
mod rect;
mod shape;
mod simplify;

pub use convex::{Convex, Plane, clash_along};
pub use decompose::decompose;
pub use enclosing::enclosing;
pub use inscribed::inscribed_box;
pub use outline::{Outline, Ring, united};
pub use polygon::{Polygon, Vertex, edges, largest_rings, signed_area, straight_area};
pub use rect::Rect;
pub use shape::{Boxes, LANES, Lanes, Packed, Shape, load};
pub use simplify::{Detail, enlarge};

//! The searches' geometry: each part as a few convex pieces that together contain it.

mod convex;
mod decompose;
mod enclosing;
mod inscribed;
mod outline;
mod rect;
mod shape;
mod simplify;

pub use convex::{Convex, Plane, clash_along};
pub use decompose::decompose;
pub use enclosing::enclosing;
pub use inscribed::inscribed_box;
pub use outline::{Outline, Ring};
pub use rect::Rect;
pub use shape::{Boxes, LANES, Lanes, Packed, Shape, load};
pub use simplify::{Detail, enlarge};

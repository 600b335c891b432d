//! A container is what parts are laid in: the strip, or one of the job's types of sheet.

use std::sync::OnceLock;

use glam::{DMat2, DVec2};

use super::{Placement, job::Sheet, repair::reversed};
use crate::nesting::geometry::{Detail, Outline, Polygon, Rect, Shape, Vertex};
use crate::nesting::geometry::{decompose, enclosing, enlarge, inscribed_box, largest_rings};

/// The share of an irregular sheet that simplifying its edge may lose, and the vertices kept. The
/// share is that of a part's fine shape, and a sheet has more vertices since there is only one.
const DETAIL: (f64, usize) = (0.0005, 1000);
/// Only the largest defects keep their shape, since more would leave no vertices for the edge.
const DETAILED_DEFECTS: usize = 120;

pub struct Container<'a> {
    /// The box that parts must stay in, less the margin. A strip's has no end.
    pub room: Rect,
    /// Less that of its locked parts.
    pub area: f64,
    pub cost: f64,
    pub available: u64,
    pub locked: Locked,
    irregular: Option<Irregular<'a>>,
}

/// The parts that lie in a container from the start. They are obstacles, and no part of a solution.
#[derive(Clone)]
pub struct Locked {
    pub parts: Vec<Placement>,
    /// The area that is surely theirs alone.
    pub area: f64,
    /// The largest x that one reaches, and the least from which other parts are clear of them all.
    pub end: f64,
    pub clear_from: f64,
}

impl Locked {
    const NONE: Self = Self {
        parts: Vec::new(),
        area: 0.0,
        end: f64::NEG_INFINITY,
        clear_from: f64::NEG_INFINITY,
    };
}

/// A sheet that is not all of its box.
struct Irregular<'a> {
    shape: &'a Polygon,
    margin: f64,
    surroundings: OnceLock<Shape>,
    clear_room: OnceLock<Option<Rect>>,
}

impl<'a> Container<'a> {
    pub fn strip(width: f64, margin: f64) -> Self {
        let room = Rect { min: DVec2::ZERO, max: DVec2::new(f64::INFINITY, width) }.grown(-margin);
        let locked = Locked::NONE;
        Self { room, area: f64::INFINITY, cost: 0.0, available: 1, locked, irregular: None }
    }

    pub fn sheet(sheet: &'a Sheet, margin: f64) -> Self {
        let shape = &sheet.shape;
        let (surroundings, clear_room) = Default::default();
        let irregular =
            (!shape.is_box()).then_some(Irregular { shape, margin, surroundings, clear_room });
        let room = bounds(&shape.outline).grown(-margin);
        let available = sheet.quantity.map_or(u64::MAX, u64::from);
        Self {
            room,
            area: shape.area(),
            cost: sheet.cost,
            available,
            locked: Locked::NONE,
            irregular,
        }
    }

    pub fn lock(&mut self, locked: Locked) {
        self.area = (self.area - locked.area).max(0.0);
        self.locked = locked;
    }

    pub fn has_locks(&self) -> bool {
        !self.locked.parts.is_empty()
    }

    /// At least the area that parts can cover, if they may pass its edges by `slack` in all.
    pub fn usable_area(&self, slack: f64) -> f64 {
        let in_room = (self.room.size() + slack).max(DVec2::ZERO).element_product();
        self.area.min((in_room - self.locked.area).max(0.0))
    }

    /// Whether parts must keep clear of something within its room.
    pub fn is_irregular(&self) -> bool {
        self.irregular.is_some() || self.has_locks()
    }

    /// A large box in which a part may stand anywhere.
    pub fn clear_room(&self) -> Option<Rect> {
        let mut room = self.inscribed_room()?;
        room.min.x = room.min.x.max(self.locked.clear_from);
        Some(room)
    }

    fn inscribed_room(&self) -> Option<Rect> {
        let Some(Irregular { shape, margin, clear_room, .. }) = &self.irregular else {
            return Some(self.room);
        };
        *clear_room.get_or_init(|| {
            let origin = self.room.min;
            let edge = enclosing(&[reversed(&shape.outline)], origin);
            let defects = shape.holes.iter().map(|hole| bounds(hole).moved(-origin));
            Some(inscribed_box(&edge[0], defects)?.moved(origin).grown(-margin))
        })
    }

    /// The obstacle that keeps parts on an irregular sheet: its defects and all that lies round it.
    /// Its coordinates start at the room's least corner.
    pub fn surroundings(&self) -> Option<&Shape> {
        let Irregular { shape, margin, surroundings, .. } = self.irregular.as_ref()?;
        Some(surroundings.get_or_init(|| {
            let origin = self.room.min;
            let (detailed, lesser) =
                largest_rings(shape.rings().skip(1).collect(), DETAILED_DEFECTS);
            let outside: Vec<_> =
                [&shape.outline[..]].iter().chain(&detailed).map(|ring| reversed(ring)).collect();
            let mut rings = enclosing(&outside, origin);
            let whole = self.room.grown(*margin).moved(-origin);
            rings.push(whole.grown(whole.size().max_element() / 10.0).corners());
            let detail = Detail { allowance: DETAIL.0 * shape.area(), most_vertices: DETAIL.1 };
            let (simpler, excess) = enlarge(&rings, detail);
            let mut pieces = decompose(&simpler);
            let mut boxes: Vec<Rect> = lesser.iter().map(|defect| bounds(defect)).collect();
            // The layout builder skips obstacles in groups, so neighbours should follow each other.
            boxes.sort_by(|a, b| a.min.x.total_cmp(&b.min.x));
            pieces.extend(boxes.iter().map(|defect| defect.moved(-origin).corners()));
            Shape::new(&pieces, DMat2::IDENTITY, excess)
        }))
    }
}

fn bounds(ring: &[Vertex]) -> Rect {
    if ring.iter().all(|vertex| vertex.bulge == 0.0) {
        Rect::around(ring.iter().map(|vertex| vertex.point()))
    } else {
        Outline::new(ring).bounds()
    }
}

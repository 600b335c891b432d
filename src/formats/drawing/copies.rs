//! Moves each part to the origin, and counts those that are then the same as one.

use std::collections::HashMap;

use glam::{DAffine2, DVec2};

use super::Shape;
use super::fault::Fault;
use crate::formats::edge::ring_bounds;
use crate::nesting::check::find_fault;
use crate::nesting::job::{Vertex, limits};
use crate::nesting::marking::{Text, moved};
use crate::nesting::repair::repair;
use crate::search::Budget;

impl Shape {
    /// `motion` may turn, mirror, move and scale.
    pub fn moved(&self, motion: DAffine2) -> Self {
        let mut shape = self.clone();
        for ring in [&mut shape.polygon.outline].into_iter().chain(&mut shape.polygon.holes) {
            *ring = moved(ring, motion);
        }
        shape.markings.iter_mut().for_each(|marking| *marking = marking.moved(motion));
        shape
    }

    fn at_origin(&self, scale: f64) -> Self {
        let corner = ring_bounds(&self.polygon.outline).min;
        let mut shape = self
            .moved(DAffine2::from_translation(-corner))
            .moved(DAffine2::from_scale(DVec2::splat(scale)));
        let rings = [&mut shape.polygon.outline].into_iter().chain(&mut shape.polygon.holes);
        let paths = shape.markings.iter_mut().flat_map(|marking| &mut marking.paths);
        for vertex in rings.chain(paths.map(|path| &mut path.vertices)).flatten() {
            *vertex = Vertex { x: tidy(vertex.x), y: tidy(vertex.y), bulge: tidy(vertex.bulge) };
        }
        for text in shape.markings.iter_mut().filter_map(|marking| marking.text.as_mut()) {
            (text.position, text.height, text.rotation) =
                (text.position.map(tidy), tidy(text.height), tidy(text.rotation));
        }
        // The contract takes no text that has no height or is out of its range.
        let is_sound = |text: &Text| {
            text.height > 0.0
                && text.position.abs().max_element().max(text.height) <= limits::COORDINATE
        };
        shape.markings.retain(|marking| marking.text.as_ref().is_none_or(is_sound));
        repair(&mut shape.polygon);
        shape
    }

    /// The same for equal shapes, and quick to look up.
    fn fingerprint(&self) -> Vec<u64> {
        let paths =
            self.markings.iter().flat_map(|marking| &marking.paths).map(|path| &path.vertices[..]);
        let vertices = self.polygon.rings().chain(paths).flatten();
        let texts = self
            .markings
            .iter()
            .filter_map(|marking| marking.text.as_ref())
            .map(|text| &text.content);
        let words = texts
            .chain(&self.name)
            .chain([&self.fabric])
            .flat_map(|text| text.bytes().map(u64::from));
        vertices.flat_map(|vertex| [vertex.x, vertex.y].map(f64::to_bits)).chain(words).collect()
    }
}

/// Nine places drop the binary noise of moving and scaling, which would tell copies apart.
fn tidy(value: f64) -> f64 {
    (value * 1e9).round() / 1e9 + 0.0
}

/// What this returns passes the contract's check of shapes.
pub fn count(drawn: Vec<Shape>, scale: f64, budget: &Budget) -> Result<Vec<Shape>, Fault> {
    let (mut shapes, mut places) = (Vec::<Shape>::new(), HashMap::new());
    for drawn in drawn {
        budget.spend(0)?;
        let shape = drawn.at_origin(scale);
        let place = *places.entry(shape.fingerprint()).or_insert(shapes.len());
        match shapes.get_mut(place) {
            Some(first) if first.polygon == shape.polygon && first.markings == shape.markings => {
                first.copies = first.copies.saturating_add(shape.copies);
            }
            _ if find_fault(&shape.polygon, budget)?.is_some() => {
                return Err(Fault::Unsound(drawn.polygon.outline[0].point()));
            }
            _ => shapes.push(shape),
        }
    }
    Ok(shapes)
}

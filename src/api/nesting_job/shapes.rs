//! Validates the shape of a part or a sheet, and repairs its rings.

use std::fmt::Display;

use crate::api::{Violations, proto};
use crate::nesting::check::find_fault;
use crate::nesting::job::{Polygon, Vertex, limits};
use crate::nesting::repair::repair;
use crate::search::Budget;

/// Also says whether the polygon was repaired.
pub fn polygon(
    field: impl Display,
    id: &str,
    given: proto::Polygon,
    budget: &Budget,
    violations: &mut Violations,
) -> (Polygon, bool) {
    let before = violations.count();
    let outline = vertices(format_args!("{field}.outline"), &given.outline, violations);
    let holes = given.holes.iter().enumerate().map(|(index, hole)| {
        vertices(format_args!("{field}.holes[{index}].vertices"), &hole.vertices, violations)
    });
    let mut polygon = Polygon { outline, holes: holes.collect() };
    let repaired = repair(&mut polygon);
    if violations.count() == before
        && let Ok(Some(fault)) = find_fault(&polygon, budget)
    {
        violations.add(
            field,
            format_args!("the shape of {:?} {fault}", id.chars().take(60).collect::<String>()),
        );
    }
    (polygon, repaired)
}

pub fn vertices(
    field: impl Display,
    given: &[proto::Vertex],
    violations: &mut Violations,
) -> Vec<Vertex> {
    let vertices = given.iter().enumerate().map(|(index, vertex)| {
        let mut number = |axis: &str, value, most: f64| {
            violations.number(format_args!("{field}[{index}].{axis}"), value, -most, most)
        };
        Vertex {
            x: number("x", vertex.x, limits::COORDINATE),
            y: number("y", vertex.y, limits::COORDINATE),
            bulge: number("bulge", vertex.bulge, limits::BULGE),
        }
    });
    vertices.collect()
}

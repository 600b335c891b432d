//! The DXF entities that are lines to cut.

use std::f64::consts::TAU;

use glam::{DAffine2, DVec2};

use super::records::Record;
use super::spline;
use crate::formats::display::quoted;
use crate::formats::drawing::pen::Pen;
use crate::formats::edge::Edge;
use crate::formats::error::ReadError;
use crate::nesting::job::Vertex;

/// A slope this slight shortens a line by less than a millionth.
const TILT: f64 = 1e-3;

/// `followers` are the records that belong to the entity, such as a polyline's vertices.
pub fn draw(entity: &Record, followers: &[Record], pen: &mut Pen) -> Result<(), ReadError> {
    match entity.kind.as_str() {
        "LINE" => {
            let edge = Edge::line(entity.point(10)?, entity.point(11)?);
            require_level(
                entity,
                &[entity.number_or(30, 0.0)?, entity.number_or(31, 0.0)?],
                edge.length(),
            )?;
            pen.edge(edge)
        }
        "CIRCLE" | "ARC" => {
            pen.transform *= plane(entity)?;
            let radius = entity.number(40)?;
            let start = entity.number_or(50, 0.0)?.to_radians();
            let end =
                if entity.kind == "ARC" { entity.number(51)?.to_radians() } else { start + TAU };
            pen.ellipse(
                entity.point(10)?,
                [DVec2::X * radius, DVec2::Y * radius],
                start,
                sweep(start, end),
            )
        }
        "ELLIPSE" => {
            let major = entity.point(11)?;
            let start = entity.number_or(41, 0.0)?;
            // Its points are in the drawing's coordinates, so a flipped plane only reverses it.
            let minor = major.perp() * entity.number(40)? * plane(entity)?.matrix2.x_axis.x;
            pen.ellipse(
                entity.point(10)?,
                [major, minor],
                start,
                sweep(start, entity.number_or(42, TAU)?),
            )
        }
        "LWPOLYLINE" => polyline(entity, &light_vertices(entity)?, pen),
        "POLYLINE" if !entity.has_flag(16 | 64)? => {
            let (mut vertices, mut heights) = (Vec::new(), Vec::new());
            for record in followers.iter().filter(|record| record.kind == "VERTEX") {
                // The frame of a fitted spline is not on the line.
                if !record.has_flag(16)? {
                    let [x, y] = record.point(10)?.into();
                    vertices.push(Vertex { x, y, bulge: record.number_or(42, 0.0)? });
                    heights.push(record.number_or(30, 0.0)?);
                }
            }
            if entity.has_flag(8)? {
                require_level(entity, &heights, Edge::round(&vertices).map(Edge::length).sum())?;
            }
            polyline(entity, &vertices, pen)
        }
        "SPLINE" => spline::draw(entity, pen),
        kind => Err(entity.place.ambiguous(
            format!("a {} cannot be read as a flat outline", quoted(kind)),
            "explode it into lines and arcs, or leave its layer out with --skip-layer",
        )),
    }
}

/// From an entity's own coordinates to the drawing's. One seen from behind has its x reversed.
pub fn plane(entity: &Record) -> Result<DAffine2, ReadError> {
    let x = entity.number_or(210, 0.0)?;
    let y = entity.number_or(220, 0.0)?;
    let z = entity.number_or(230, 1.0)?;
    require_level(entity, &[0.0, x.hypot(y)], z.abs())?;
    Ok(DAffine2::from_scale(DVec2::new(if z < 0.0 { -1.0 } else { 1.0 }, 1.0)))
}

/// A sloping line would be cut shorter than it was drawn.
pub fn require_level(entity: &Record, heights: &[f64], length: f64) -> Result<(), ReadError> {
    if heights.iter().all(|height| (height - heights[0]).abs() <= TILT * length) {
        return Ok(());
    }
    let cause = format!("this {} does not lie in the XY plane", quoted(&entity.kind));
    Err(entity.place.ambiguous(cause, "flatten the drawing, or export the face alone"))
}

fn sweep(start: f64, end: f64) -> f64 {
    let sweep = (end - start).rem_euclid(TAU);
    // Files round 2π up as often as down.
    if sweep < 1e-5 && (end - start).abs() > 1.0 { TAU } else { sweep }
}

fn light_vertices(entity: &Record) -> Result<Vec<Vertex>, ReadError> {
    let mut vertices: Vec<Vertex> = entity
        .points(10)?
        .iter()
        .map(|point| Vertex { x: point.x, y: point.y, bulge: 0.0 })
        .collect();
    let mut seen = 0usize;
    for (code, text) in &entity.values {
        seen += usize::from(*code == 10);
        if let (42, Some(last)) = (code, seen.checked_sub(1)) {
            vertices[last].bulge = entity.parse(text)?;
        }
    }
    Ok(vertices)
}

fn polyline(entity: &Record, vertices: &[Vertex], pen: &mut Pen) -> Result<(), ReadError> {
    if !entity.has_flag(8)? {
        pen.transform *= plane(entity)?;
    }
    let edges = vertices.len().saturating_sub(usize::from(!entity.has_flag(1)?));
    Edge::round(vertices).take(edges).try_for_each(|edge| pen.edge(edge))
}

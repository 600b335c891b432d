//! Makes remnants of free boxes. Each starts from the largest box that is left, and takes in the
//! boxes that add most to it. Two boxes are joined only along a remnant's least side or more, so a
//! remnant has no narrow neck to break at.

use glam::DVec2;

use super::free_boxes::FreeBoxes;
use super::parameters::{JOG, LEAST_GAIN, MOST_JOINED, MOST_REMNANTS};
use crate::nesting::geometry::{Polygon, Rect, Ring, Vertex, straight_area, united};

/// They keep the `spacing` from each other, since a cut parts them.
pub fn remnants(mut free: FreeBoxes, spacing: f64, tolerance: f64) -> Vec<Polygon> {
    let mut remnants = Vec::new();
    while remnants.len() < MOST_REMNANTS
        && let Some(&largest) = free.boxes.iter().max_by(|a, b| a.area().total_cmp(&b.area()))
    {
        let mut joined = grow(largest, &free);
        straighten(&mut joined, free.least);
        let remnant = outline(&joined, tolerance).or_else(|| {
            joined = vec![largest];
            outline(&joined, tolerance)
        });
        remnants.extend(remnant);
        free.boxes.retain(|&other| other != largest);
        joined.iter().for_each(|taken| free.cut_out(taken.grown(spacing)));
    }
    remnants.sort_by(|a, b| b.area().total_cmp(&a.area()));
    remnants
}

fn grow(first: Rect, free: &FreeBoxes) -> Vec<Rect> {
    let least_gain = (LEAST_GAIN.0 * free.least * free.least).max(LEAST_GAIN.1 * first.area());
    let mut joined = vec![first];
    while joined.len() < MOST_JOINED {
        let is_joined = |other: &&Rect| {
            let mut overlaps =
                joined.iter().map(|own| own.max.min(other.max) - own.min.max(other.min));
            // Straightening must leave the two overlapping.
            overlaps.any(|size| {
                size.max_element() >= free.least && size.min_element() > 2.0 * JOG * free.least
            })
        };
        let gains =
            free.boxes.iter().filter(is_joined).map(|&other| (area_beyond(other, &joined), other));
        match gains.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((gain, best)) if gain >= least_gain => joined.push(best),
            _ => break,
        }
    }
    joined
}

/// The area of `rect` that none of `others` covers.
fn area_beyond(rect: Rect, others: &[Rect]) -> f64 {
    let Some((first, rest)) = others.split_first() else { return rect.area() };
    let common = Rect { min: rect.min.max(first.min), max: rect.max.min(first.max) };
    area_beyond(rect, rest) - if rect.meets(*first) { area_beyond(common, rest) } else { 0.0 }
}

/// Moves an edge in where that brings it in line with the same edge of another box.
fn straighten(joined: &mut [Rect], least: f64) {
    for own in 0..joined.len() {
        for other in 0..joined.len() {
            let (Rect { min, max }, other) = (joined[own], joined[other]);
            let inwards = |by: DVec2| by.cmpgt(DVec2::ZERO) & by.cmple(DVec2::splat(JOG * least));
            let straighter = Rect {
                min: DVec2::select(inwards(other.min - min), other.min, min),
                max: DVec2::select(inwards(max - other.max), other.max, max),
            };
            if joined[own].meets(other) && straighter.size().min_element() >= least {
                joined[own] = straighter;
            }
        }
    }
}

/// The union of boxes, if it is one piece. Its coordinates keep the digits that the `tolerance` needs.
fn outline(joined: &[Rect], tolerance: f64) -> Option<Polygon> {
    let scale = 10f64.powf((10.0 / tolerance).log10().ceil());
    let rounded = |point: DVec2| (point * scale).round() / scale + 0.0;
    let boxes: Vec<Ring> =
        joined.iter().map(|rect| rect.corners().into_iter().map(rounded).collect()).collect();
    let vertices = |ring: Ring| -> Vec<Vertex> {
        ring.into_iter().map(rounded).map(|DVec2 { x, y }| Vertex { x, y, bulge: 0.0 }).collect()
    };
    let (outlines, holes): (Vec<Ring>, Vec<Ring>) =
        united(&boxes).into_iter().partition(|ring| straight_area(ring) > 0.0);
    let [outline] = <[Ring; 1]>::try_from(outlines).ok()?;
    Some(Polygon { outline: vertices(outline), holes: holes.into_iter().map(vertices).collect() })
}

//! The paper's layout algorithm: each part goes to the first dot, up each column from the origin,
//! where it overlaps nothing.
//!
//! Positions lie on the dots, but overlap is tested on the shapes. A jump goes exactly to where the
//! vertex or the piece that clashed comes free, so it never skips a fit.

use glam::DVec2;

use crate::nesting::arrangement::{Filling, Placed};
use crate::nesting::geometry::{Convex, Shape};
use crate::nesting::kind::Grain;
use crate::nesting::model::Model;
use crate::nesting::table::Table;
use crate::search::{Budget, Stopped};

pub struct Dots {
    pub pitch: f64,
    pub vertex_check: bool,
}

/// `order` has the kind and the pose of each part.
pub fn lay_out(
    model: &Model,
    dots: &Dots,
    order: impl Iterator<Item = (usize, usize)>,
    budget: &Budget,
) -> Result<Filling, Stopped> {
    let (mut table, room, slack) =
        (Table::new(model, 0, Grain::Fine), model.stocks[0].room, model.slack / 2.0);
    for (kind, pose) in order {
        let Some(range) = model.positions(kind, pose, room) else { continue };
        let (shape, mut dot) = (table.shape(kind, pose), DVec2::ZERO);
        loop {
            let at = range.min + dot * dots.pitch;
            if at.y > range.max.y + slack {
                dot = DVec2::new(dot.x + 1.0, 0.0);
                budget.spend(std::mem::take(&mut table.steps))?;
                continue;
            }
            let by_vertex = dots.vertex_check.then(|| {
                jump(&mut table, shape, at, |ours, theirs, offset, _| {
                    vertex_jump(ours, theirs, offset, slack)
                })
            });
            match by_vertex.flatten().or_else(|| {
                jump(&mut table, shape, at, |ours, theirs, offset, gap| {
                    boundary_jump(ours, theirs, offset, gap, slack)
                })
            }) {
                Some(height) => dot.y += ((height - slack) / dots.pitch).ceil().max(1.0),
                None => break table.place(Placed { kind, pose, at }),
            }
        }
    }
    Ok(Filling { stock: 0, repeat: 1, parts: table.parts })
}

/// The longest jump that `test` asks for over all nearby pieces, if any clashes.
fn jump(
    table: &mut Table,
    shape: &Shape,
    at: DVec2,
    test: impl Fn(&Convex, &Convex, DVec2, f64) -> Option<f64>,
) -> Option<f64> {
    let (mut longest, mut pairs) = (None, 0);
    for (body, body_at, gap) in table.near(shape.bounds.moved(at)) {
        for (ours, theirs) in shape.pairs_within(gap, body, at - body_at) {
            longest =
                test(ours, theirs, at - body_at, gap).into_iter().chain(longest).reduce(f64::max);
            pairs += 1;
        }
    }
    table.steps += 60 * pairs + 50;
    longest
}

/// How far up our piece must go before none of its vertices that lie in theirs still does.
fn vertex_jump(ours: &Convex, theirs: &Convex, offset: DVec2, slack: f64) -> Option<f64> {
    let inside = ours
        .corners
        .iter()
        .map(|(corner, _)| *corner + offset)
        .filter(|&vertex| theirs.contains(vertex, slack));
    let exits = inside.map(|vertex| {
        let tops = theirs.corners.iter().filter(|(_, normal)| normal.y > 0.0);
        tops.map(|(corner, normal)| (normal.dot(*corner - vertex) - slack) / normal.y)
            .fold(f64::INFINITY, f64::min)
    });
    exits.reduce(f64::max)
}

/// The same for the whole boundary. This also sees one piece that wholly covers the other.
fn boundary_jump(
    ours: &Convex,
    theirs: &Convex,
    offset: DVec2,
    gap: f64,
    slack: f64,
) -> Option<f64> {
    ours.planes(theirs, gap).try_fold(f64::INFINITY, |exit, plane| {
        let depth = Some(plane.depth(offset) - slack).filter(|&depth| depth > 0.0)?;
        Some(if plane.normal.y > 0.0 { exit.min(depth / plane.normal.y) } else { exit })
    })
}

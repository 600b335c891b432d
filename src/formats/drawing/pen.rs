//! Collects a drawing's curves as lines and arcs, and counts what a reader passes over.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;

use glam::{DAffine2, DVec2};

use super::Options;
use crate::formats::display::quoted;
use crate::formats::edge::Edge;
use crate::formats::error::{Place, ReadError, at_most};
use crate::formats::text::fold;
use crate::nesting::geometry::Rect;
use crate::nesting::job::limits;

/// Of blocks within blocks, or groups within groups.
pub const DEEPEST: usize = 64;
/// Entities and values looked at, copies of blocks included.
const STEPS: usize = 20_000_000;
/// How far the arcs that stand for a curve may stray from it, as a share of its size.
const CURVE_ERROR: f64 = 1e-5;
const MOST_HALVINGS: u32 = 12;
/// Beyond this, a number has lost the digits that a cut needs.
const FARTHEST: f64 = 1e12;

/// Edges that follow on from each other.
pub type Path = Vec<Edge>;

pub struct Pen<'a> {
    options: &'a Options,
    /// From the coordinates of what is being drawn to the drawing's.
    pub transform: DAffine2,
    /// Where the reader is, for errors.
    pub place: Place,
    paths: Vec<Path>,
    is_down: bool,
    edges: usize,
    steps: usize,
    layers: BTreeSet<String>,
    ignored: BTreeMap<String, usize>,
}

impl<'a> Pen<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            options,
            transform: DAffine2::IDENTITY,
            place: Place::File,
            paths: Vec::new(),
            is_down: false,
            edges: 0,
            steps: 0,
            layers: BTreeSet::new(),
            ignored: BTreeMap::new(),
        }
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), ReadError> {
        self.steps = self.steps.saturating_add(steps);
        at_most(self.steps, STEPS, "entities and values once all copies are made")
    }

    pub fn ignore(&mut self, what: &str) {
        *self.ignored.entry(what.to_owned()).or_default() += 1;
    }

    /// Whether the caller has ruled `layer` out, with all blocks that are inserted on it.
    pub fn skips_layer(&mut self, layer: &str) -> bool {
        is_among(layer, &self.options.skipped_layers) && !self.takes_layer(layer, false)
    }

    /// Whether to draw what lies on `layer`. One that is hidden is read only if it was asked for.
    pub fn takes_layer(&mut self, layer: &str, hidden: bool) -> bool {
        let Options { layers, skipped_layers, .. } = self.options;
        let by_default = !hidden && layers.is_empty();
        let taken = (by_default || is_among(layer, layers)) && !is_among(layer, skipped_layers);
        if !self.layers.contains(layer) {
            self.layers.insert(layer.to_owned());
        }
        if !taken {
            self.ignore(&format!("on layer {}", quoted(layer)));
        }
        taken
    }

    pub fn layers(&self) -> Vec<String> {
        self.layers.iter().cloned().collect()
    }

    /// The next edge starts a new path.
    pub fn lift(&mut self) {
        self.is_down = false;
    }

    pub fn edge(&mut self, edge: Edge) -> Result<(), ReadError> {
        let x = self.transform.matrix2.x_axis;
        let y = self.transform.matrix2.y_axis;
        let keeps_circles =
            (x.perp() - y).length().min((x.perp() + y).length()) <= 1e-9 * x.length();
        if !edge.is_straight() && !keeps_circles {
            return self.curve(&|share| edge.at(share));
        }
        let [from, to] = [edge.from, edge.to].map(|end| self.transform.transform_point2(end));
        self.push(Edge {
            from,
            to,
            bulge: if edge.is_straight() { 0.0 } else { edge.bulge * x.perp_dot(y).signum() },
        })
    }

    /// The points `centre + major cos t + minor sin t`, as `t` goes from `start` by `sweep`.
    pub fn ellipse(
        &mut self,
        centre: DVec2,
        [major, minor]: [DVec2; 2],
        start: f64,
        sweep: f64,
    ) -> Result<(), ReadError> {
        let at = |angle: f64| centre + major * angle.cos() + minor * angle.sin();
        let halves = if sweep.abs() > 1.001 * PI { 2 } else { 1 };
        let step = sweep / f64::from(halves);
        (0..halves).try_for_each(|half| {
            let start = start + f64::from(half) * step;
            if (major.perp() - minor).length() <= 1e-9 * major.length() {
                self.edge(Edge { from: at(start), to: at(start + step), bulge: (step / 4.0).tan() })
            } else {
                self.curve(&|share| at(start + share * step))
            }
        })
    }

    pub fn cubic(&mut self, [a, b, c, d]: [DVec2; 4]) -> Result<(), ReadError> {
        self.curve(&|t| {
            let rest = 1.0 - t;
            a * rest.powi(3) + (b * rest + c * t) * 3.0 * rest * t + d * t.powi(3)
        })
    }

    /// Follows a smooth curve, given from 0 to 1, with few arcs.
    pub fn curve(&mut self, curve: &dyn Fn(f64) -> DVec2) -> Result<(), ReadError> {
        let transform = self.transform;
        let at = |share| transform.transform_point2(curve(share));
        let size = Rect::around((0..=8).map(|step| at(f64::from(step) / 8.0))).size().length();
        // Far from the origin, rounding alone could exceed the error.
        let error = CURVE_ERROR * size + 1e-13 * at(0.0).length();
        self.fit(&at, (0.0, 1.0), error, MOST_HALVINGS)
    }

    fn fit(
        &mut self,
        at: &dyn Fn(f64) -> DVec2,
        (start, end): (f64, f64),
        error: f64,
        halvings: u32,
    ) -> Result<(), ReadError> {
        let probes =
            [0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9].map(|share| at(start + share * (end - start)));
        self.spend(probes.len())?;
        let (from, to) = (at(start), at(end));
        let follows = |edge: &Edge| {
            edge.bulge.abs() < 1.0 && probes.iter().all(|&probe| edge.distance(probe) <= error)
        };
        match [Edge::line(from, to), Edge::through(from, probes[3], to)].into_iter().find(follows) {
            Some(edge) => self.push(edge),
            None if halvings == 0 => self.push(Edge::line(from, to)),
            None => [(start, start.midpoint(end)), (start.midpoint(end), end)]
                .into_iter()
                .try_for_each(|half| self.fit(at, half, error, halvings - 1)),
        }
    }

    fn push(&mut self, edge: Edge) -> Result<(), ReadError> {
        let numbers = [edge.from.x, edge.from.y, edge.to.x, edge.to.y];
        if !numbers.iter().all(|number| number.abs() <= FARTHEST)
            || !(0.0..=limits::BULGE).contains(&edge.bulge.abs())
        {
            return Err(self.place.unreadable("a coordinate or a bulge is out of range"));
        }
        self.edges += 1;
        at_most(self.edges, limits::VERTICES, "edges")?;
        if edge.from != edge.to {
            match self.paths.last_mut().filter(|_| self.is_down) {
                Some(path) => path.push(edge),
                None => self.paths.push(vec![edge]),
            }
            self.is_down = true;
        }
        Ok(())
    }

    pub fn finish(self, notes: &mut Vec<String>) -> Result<Vec<Path>, ReadError> {
        let ignored: Vec<String> =
            self.ignored.iter().take(20).map(|(what, count)| format!("{count} {what}")).collect();
        let ignored = format!("ignored {}", ignored.join(", "));
        if self.paths.is_empty() {
            let why = if self.ignored.is_empty() { String::new() } else { format!("; {ignored}") };
            return Err(Place::File.unreadable(format!("the drawing has no lines{why}")));
        }
        notes.extend((!self.ignored.is_empty()).then_some(ignored));
        Ok(self.paths)
    }
}

fn is_among(layer: &str, names: &[String]) -> bool {
    names.iter().any(|name| fold(name) == fold(layer))
}

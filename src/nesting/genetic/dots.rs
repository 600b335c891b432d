//! The paper's grid of dots: those that placed parts cover, and those that a part checks.
//!
//! A mark lies strictly inside a placed part and a probe on or inside the new one, so a marked probe
//! proves an overlap. Unmarked ones prove nothing.

use glam::{DVec2, IVec2};

use crate::nesting::geometry::{Convex, Shape};

/// Parts and strips with more dots are checked on their shapes alone.
const MOST_PART_DOTS: f64 = 1e6;
const MOST_STRIP_DOTS: usize = 1 << 26;
/// How far inside a part a dot must be, and how far outside it may be, in pitches.
const INSIDE: f64 = 1e-3;
const ROUNDING: f64 = 1e-9;

/// A dot of a part, counted from the corner of its box.
#[derive(Clone, Copy)]
pub struct Probe {
    dot: IVec2,
    /// The part's dots in an unbroken line below this one. They must all get past a mark too.
    below: i32,
}

/// The dots from `first` to `last` of one column.
#[derive(Clone, Copy)]
struct Run {
    column: i32,
    first: i32,
    last: i32,
}

/// One part in dots.
#[derive(Default)]
pub struct Stamp {
    pub vertices: Vec<Probe>,
    pub boundary: Vec<Probe>,
    inside: Vec<Run>,
    /// What it took to make.
    pub steps: u64,
}

impl Stamp {
    /// `corner` is the point of the shape that stands on a dot. Marks keep `slack` from its edges.
    pub fn new(shape: &Shape, corner: DVec2, pitch: f64, slack: f64) -> Self {
        let size = (shape.bounds.max - corner) / pitch + 1.0;
        if size.x * size.y.max(shape.pieces.len() as f64) > MOST_PART_DOTS {
            return Self::default();
        }
        let margin = INSIDE.max(4.0 * slack / pitch);
        let section = |x: f64| section(shape, corner, pitch, x);
        let runs = |column: i32, spans: Vec<(f64, f64)>, inset: f64| {
            let runs = spans.into_iter().map(move |(low, high)| Run {
                column,
                first: (low + inset).ceil() as i32,
                last: (high - inset).floor() as i32,
            });
            runs.filter(|run| run.first <= run.last)
        };
        let (mut covered, mut inside): (Vec<Vec<Run>>, _) = (Vec::new(), Vec::new());
        for column in 0..=size.x as i32 {
            let x = f64::from(column);
            covered.push(runs(column, section(x), -ROUNDING).collect());
            let shared = common(&common(&section(x - margin), &section(x + margin)), &section(x));
            inside.extend(runs(column, shared, margin));
        }
        let probe = |dot: IVec2| {
            let runs = covered.get(usize::try_from(dot.x).ok()?)?;
            let run = runs.iter().find(|run| (run.first..=run.last).contains(&dot.y))?;
            Some(Probe { dot, below: dot.y - run.first })
        };
        let is_on_edge = |dot: &IVec2| {
            IVec2::AXES.iter().any(|&step| probe(dot + step).and(probe(dot - step)).is_none())
        };
        let dots = covered
            .iter()
            .flatten()
            .flat_map(|run| (run.first..=run.last).map(|y| IVec2::new(run.column, y)));
        let corners = shape.pieces.iter().flat_map(|piece| &piece.corners);
        let mut vertices: Vec<Probe> = corners
            .filter_map(|(vertex, _)| {
                let exact = (*vertex - corner) / pitch;
                let low = exact.floor().as_ivec2();
                let high = exact.ceil().as_ivec2();
                let around =
                    [exact.round().as_ivec2(), low, high, low.with_y(high.y), high.with_y(low.y)];
                around.into_iter().find_map(probe)
            })
            .collect();
        vertices.sort_by_key(|probe| probe.dot.to_array());
        vertices.dedup_by_key(|probe| probe.dot);
        let steps = (size.x * (20.0 * size.y + 200.0 * shape.pieces.len() as f64)) as u64;
        Self {
            vertices,
            boundary: dots.filter(is_on_edge).filter_map(probe).collect(),
            inside,
            steps,
        }
    }
}

/// The shape's stretches on the upright line at `x`, lowest first. All are in pitches from `corner`.
fn section(shape: &Shape, corner: DVec2, pitch: f64, x: f64) -> Vec<(f64, f64)> {
    let start = corner + DVec2::X * x * pitch;
    let cut = |piece: &Convex| piece.upright_section(start, ROUNDING * pitch);
    let mut spans: Vec<(f64, f64)> = shape
        .pieces
        .iter()
        .filter_map(cut)
        .map(|(low, high)| (low / pitch, high / pitch))
        .collect();
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    spans.dedup_by(|next, kept| {
        let joins = next.0 <= kept.1 + ROUNDING;
        if joins {
            kept.1 = kept.1.max(next.1);
        }
        joins
    });
    spans
}

fn common(ours: &[(f64, f64)], theirs: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let pairs = ours.iter().flat_map(|a| theirs.iter().map(move |b| (a.0.max(b.0), a.1.min(b.1))));
    pairs.filter(|(low, high)| low < high).collect()
}

/// The strip's dots, column by column.
pub struct Marks {
    height: usize,
    marked: Vec<bool>,
    pub steps: u64,
}

impl Marks {
    /// Parts reach `height` dots at most.
    pub fn new(height: usize) -> Self {
        // A blank dot above each column ends every walk up it.
        Self { height: height + 1, marked: Vec::new(), steps: 0 }
    }

    fn index(&self, [x, y]: [usize; 2], dot: IVec2) -> usize {
        (x + dot.x as usize).saturating_mul(self.height).saturating_add(y + dot.y as usize)
    }

    pub fn mark(&mut self, stamp: &Stamp, at: [usize; 2]) {
        for run in &stamp.inside {
            let first = self.index(at, IVec2::new(run.column, run.first));
            let end = first.saturating_add((run.last - run.first + 1) as usize);
            if end < MOST_STRIP_DOTS {
                self.marked.resize(self.marked.len().max(end), false);
                self.marked[first..end].fill(true);
            }
        }
        self.steps += 20 * stamp.inside.len() as u64;
    }

    /// How many dots up a part `at` must go before none of `probes` meets the marks that it now meets.
    pub fn jump(&mut self, probes: &[Probe], at: [usize; 2]) -> Option<usize> {
        let mut longest = None;
        for probe in probes {
            let above = self.marked.get(self.index(at, probe.dot)..).unwrap_or_default();
            let marks = above.iter().take_while(|&&marked| marked).count();
            longest = longest.max((marks > 0).then_some(marks + probe.below as usize));
            self.steps += 3 + marks as u64 / 2;
        }
        longest
    }
}

//! The pieces of a garment, as parts to cut: unfolded, along their grain, and in pairs.

use std::collections::BTreeSet;

use glam::{DAffine2, DVec2};

use super::options::Names;
use super::sketch::{Role, Sketch, Stroke};
use super::{Options, Shape};
use crate::formats::display::{counted, quoted};
use crate::formats::edge::Edge;
use crate::formats::error::{Place, ReadError};

pub const BOUNDARY: &str = "1";
const MIRROR_LINE: &str = "6";
const GRAIN_LINE: &str = "7";
/// A boundary lies on its mirror line within this share of its length, and on one side of it.
const FOLD_SHARE: f64 = 1e-3;
/// In characters, so that an id stays within the contract's 1,024 bytes.
const LONGEST_NAME: usize = 240;
const NAMED_CHOICES: usize = 30;

/// What the texts of a block say about its piece.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    pub name: String,
    pub size: String,
    pub fabric: String,
    /// As drawn, and mirrored.
    pub quantities: Option<[u32; 2]>,
}

/// Drops the pieces that the caller has not asked for, and says what there is to choose from.
pub fn choose<T>(
    pieces: &mut Vec<(Piece, T)>,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<(), ReadError> {
    let size: fn(&Piece) -> &String = |piece| &piece.size;
    for (noun, wanted, of) in
        [("size", &options.sizes, size), ("fabric", &options.fabrics, |piece| &piece.fabric)]
    {
        let mut seen = BTreeSet::new();
        let all: Vec<&String> =
            pieces.iter().map(|(piece, _)| of(piece)).filter(|name| seen.insert(*name)).collect();
        let names =
            all.iter().take(NAMED_CHOICES).map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
        let (present, chosen) = (Names::new(all.iter().copied()), Names::new(wanted));
        if let Some(missing) = wanted.iter().find(|name| !present.has(name)) {
            let cause = format!("no piece has the {noun} {}", quoted(missing));
            return Err(Place::File.ambiguous(cause, format!("--{noun} chooses among {names}")));
        }
        if wanted.is_empty() && all.len() > 1 {
            let all = counted(all.len() as u64, noun);
            notes.push(format!(
                "the pieces of {all} are read together; --{noun} chooses among {names}"
            ));
        }
        pieces.retain(|(piece, _)| wanted.is_empty() || chosen.has(of(piece)));
    }
    let unwanted = pieces.iter().filter(|(piece, _)| piece.quantities == Some([0, 0])).count();
    if unwanted == pieces.len() {
        notes
            .push("every piece has the quantity 0, so one of each is taken; see --quantity".into());
        pieces.iter_mut().for_each(|(piece, _)| piece.quantities = None);
    } else if unwanted > 0 {
        notes.push(format!(
            "the file gives {} the quantity 0; see --quantity",
            counted(unwanted as u64, "piece")
        ));
    }
    Ok(())
}

fn line_on(layer: &str, sketch: &Sketch) -> Option<Edge> {
    let stroke = sketch
        .strokes
        .iter()
        .find(|stroke| &*sketch.style(stroke.source).layer == layer && stroke.opening() > 0.0)?;
    Some(Edge::line(stroke.ends()[0], stroke.ends()[1]))
}

/// Adds the other half of a piece that is drawn up to its mirror line. Says whether it was one.
pub fn unfold(sketch: &mut Sketch) -> bool {
    let Some(fold) = line_on(MIRROR_LINE, sketch) else { return false };
    let (normal, reach) = (fold.heading().perp(), FOLD_SHARE * fold.length());
    let aside = |point: DVec2| (point - fold.from).dot(normal);
    let is_boundary = |stroke: &&Stroke| &*sketch.style(stroke.source).layer == BOUNDARY;
    let points = sketch
        .strokes
        .iter()
        .filter(is_boundary)
        .flat_map(|stroke| &stroke.edges)
        .flat_map(|edge| [edge.from, edge.to]);
    let (least, most) = points
        .map(aside)
        .fold((f64::MAX, f64::MIN), |(least, most), side| (least.min(side), most.max(side)));
    if least.abs().min(most.abs()) > reach {
        return false;
    }
    let snap = |point: DVec2| {
        if aside(point).abs() <= reach { point - normal * aside(point) } else { point }
    };
    let mirror = |point: DVec2| point - 2.0 * normal * aside(point);
    let is_on_fold = |edge: &Edge| {
        [edge.from, edge.at(0.5), edge.to].iter().all(|&point| aside(point).abs() <= reach)
    };
    let mut strokes = Vec::new();
    for Stroke { edges, source } in &sketch.strokes {
        let style = sketch.style(*source);
        if edges.iter().all(is_on_fold) && style.role != Some(Role::Cut)
            || &*style.layer == GRAIN_LINE
        {
            strokes.push(Stroke { edges: edges.clone(), source: *source });
            continue;
        }
        for run in edges.split(is_on_fold).filter(|run| !run.is_empty()) {
            let half: Vec<Edge> = run
                .iter()
                .map(|edge| Edge { from: snap(edge.from), to: snap(edge.to), ..*edge })
                .collect();
            let other = half
                .iter()
                .map(|edge| Edge {
                    from: mirror(edge.from),
                    to: mirror(edge.to),
                    bulge: -edge.bulge,
                })
                .collect();
            strokes.extend([half, other].map(|edges| Stroke { edges, source: *source }));
        }
    }
    sketch.strokes = strokes;
    let points = sketch
        .labels
        .iter()
        .filter(|label| label.text.is_none() && aside(label.position).abs() > reach);
    let mut others: Vec<_> = points.cloned().collect();
    others.iter_mut().for_each(|label| label.position = mirror(label.position));
    sketch.labels.extend(others);
    true
}

impl Piece {
    /// The parts for a `shape` that was read from `sketch`, with their grain along x.
    pub fn parts(&self, shape: &Shape, sketch: &Sketch) -> Vec<Shape> {
        let grain = line_on(GRAIN_LINE, sketch).map_or(DVec2::X, Edge::heading);
        let turn =
            DAffine2::from_cols(grain.with_y(-grain.y), DVec2::new(grain.y, grain.x), DVec2::ZERO);
        let name = format!("{} {}", self.name, self.size)
            .trim()
            .chars()
            .take(LONGEST_NAME)
            .collect::<String>();
        let fabric: String = self.fabric.chars().take(LONGEST_NAME).collect();
        let [plain, mirrored] = self.quantities.unwrap_or([1, 0]);
        let part = |name, copies, motion| Shape {
            name: Some(name),
            fabric: fabric.clone(),
            copies,
            ..shape.moved(motion)
        };
        // The other of a pair is mirrored across the grain line, so that the nap runs the same way.
        let pair = (mirrored > 0).then(|| {
            part(
                format!("{name} mirrored"),
                mirrored,
                DAffine2::from_scale(DVec2::new(1.0, -1.0)) * turn,
            )
        });
        (plain > 0 || mirrored == 0)
            .then(|| part(name, plain, turn))
            .into_iter()
            .chain(pair)
            .collect()
    }
}

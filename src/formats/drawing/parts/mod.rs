//! Makes parts of a sketch: the cuts give outlines and holes, and all else that lies on a part
//! stays with it as a marking.

mod attach;
mod clip;
mod contain;
mod cutout;
mod findings;
mod lettering;
mod rank;
mod shared;
mod strays;

use glam::DVec2;

pub use findings::Findings;

use super::fault::{Fault, Opening};
use super::gauge::Gauge;
use super::plane::{Contour, Graph, trace};
use super::roles::Roles;
use super::sketch::{Role, Sketch, Stroke};
use super::{Options, Shape};
use crate::nesting::geometry::Rect;
use attach::{Attacher, Marked};
use clip::Clipper;
use contain::Sorted;
use strays::TAB_MM;

/// A shorter line beside a part is an overshoot at a corner, and not worth a note.
const STUB_MM: f64 = 2.0;

/// The parts in the order drawn, where they are drawn. `scale` leads to the user's unit.
///
/// Where an outline is open, a wider tolerance is used or advised only once it has been seen to work.
pub fn find(
    sketch: &Sketch,
    options: &Options,
    gauge: Gauge,
    scale: f64,
    findings: &mut Findings,
    notes: &mut Vec<String>,
) -> Result<Vec<Shape>, Fault> {
    let attempt = |gauge| {
        let (mut findings, mut notes) = (findings.clone(), Vec::new());
        let roles = Roles::decide(sketch, options, gauge, &mut notes)?;
        let shapes = assemble(sketch, &roles, options, gauge, &mut findings)?;
        if shapes.is_empty() { Err(Fault::NoContour) } else { Ok((shapes, findings, notes)) }
    };
    let (shapes, found, noted) = match attempt(gauge) {
        Err(Fault::Open(opening)) => {
            let mut mended = None;
            for gap in opening.gaps.iter().map(|gap| rounded_up(gap * scale) / scale) {
                match attempt(gauge.with_gap(gap)) {
                    Ok(outcome) => mended = Some((gap, outcome)),
                    Err(Fault::Stopped) => return Err(Fault::Stopped),
                    Err(_) => continue,
                }
                break;
            }
            match mended {
                Some((gap, outcome))
                    if options.tolerance.is_none() && gap <= TAB_MM * gauge.millimetre =>
                {
                    outcome
                }
                _ => {
                    return Err(Fault::Open(Opening {
                        gaps: mended.into_iter().map(|(gap, _)| gap).collect(),
                        ..opening
                    }));
                }
            }
        }
        outcome => outcome?,
    };
    *findings = found;
    notes.extend(noted);
    Ok(shapes)
}

/// To two digits, and clear of the value itself.
fn rounded_up(value: f64) -> f64 {
    let step = 10f64.powf(value.log10().floor() - 1.0);
    (value * 1.001 / step).ceil() * step
}

fn assemble(
    sketch: &Sketch,
    roles: &Roles,
    options: &Options,
    gauge: Gauge,
    findings: &mut Findings,
) -> Result<Vec<Shape>, Fault> {
    let Sorted { cutouts, lines, counterbores, lettering } =
        cut_out(sketch, roles, options, gauge, findings)?;
    findings.lettering += lettering.len();
    findings.counterbores += counterbores.len();
    let parts = vec![Marked::default(); cutouts.len()];
    let mut attacher =
        Attacher { sketch, clipper: Clipper::new(&cutouts, gauge), parts, findings, count: 0 };
    let mut strays = Vec::new();
    for line in lines {
        strays.extend(attacher.add_cut(line, !options.skip_open && !options.skip_markings)?);
    }
    match strays::find_open_outline(&strays, &cutouts, gauge)? {
        Some(opening) if opening.surrounds_contours || !options.skip_open || cutouts.is_empty() => {
            return Err(Fault::Open(opening));
        }
        _ => strays.retain(|stray| stray.length() > STUB_MM * gauge.millimetre),
    }
    attacher.findings.skipped_ends.extend(strays.iter().flat_map(Stroke::ends));
    if !options.skip_markings {
        counterbores.into_iter().try_for_each(|seat| attacher.add_line(seat, "COUNTERBORE"))?;
        lettering.into_iter().try_for_each(|ring| attacher.add_line(ring, "ENGRAVE"))?;
        add_markings(&mut attacher, roles)?;
    }
    let shapes = cutouts.iter().zip(attacher.parts).map(|(cutout, mut marked)| {
        marked.markings.sort_by_key(|(source, _)| source.figure);
        Shape {
            polygon: cutout.polygon(),
            markings: marked.markings.into_iter().map(|(_, marking)| marking).collect(),
            keep_holes_empty: marked.marks_a_hole,
            copies: 1,
            name: None,
            fabric: String::new(),
        }
    });
    Ok(shapes.collect())
}

fn cut_out(
    sketch: &Sketch,
    roles: &Roles,
    options: &Options,
    gauge: Gauge,
    findings: &mut Findings,
) -> Result<Sorted, Fault> {
    let cuts = sketch.strokes.iter().filter(|stroke| roles.of(stroke.source) == Role::Cut);
    let traced = trace(cuts.cloned(), gauge)?;
    findings.corner_loops += traced.corner_loops;
    findings.gaps.extend(traced.gaps);
    let divides = |line: &Stroke| options.shared_edges || roles.is_said_to_cut(line.source);

    let may_be_uncut =
        |contour: &Contour| !options.remnant && !roles.is_said_to_cut(contour.source);
    let mut sorted = contain::sort(traced.contours, may_be_uncut, gauge, findings)?;
    sorted.lines.extend(traced.lines);
    if let Some(contours) = shared::add_flaps(&mut sorted.cutouts, &mut sorted.lines, gauge)? {
        sorted.replace_cutouts(contours, gauge, findings)?;
    }
    if let Some(contours) = shared::divide(&mut sorted.cutouts, &sorted.lines, divides, gauge)? {
        findings.has_shared_edges = true;
        sorted.replace_cutouts(contours, gauge, findings)?;
    }
    if options.remnant {
        sorted.open_counterbores(gauge)?;
    }
    Ok(sorted)
}

fn add_markings(attacher: &mut Attacher, roles: &Roles) -> Result<(), Fault> {
    let (sketch, gauge) = (attacher.sketch, attacher.clipper.gauge);
    let marks = sketch.strokes.iter().filter(|stroke| roles.of(stroke.source) == Role::Mark);
    let (areas, mut lines): (Vec<Stroke>, Vec<Stroke>) =
        marks.cloned().partition(|stroke| sketch.style(stroke.source).filled);
    for rings in areas.chunk_by(|a, b| a.source == b.source) {
        attacher.add_area(rings)?;
    }
    // A machine needs a pocket as one closed path, though it was drawn as loose lines and arcs.
    lines.sort_by_key(|line| line.source.style);
    for alike in lines.chunk_by(|a, b| a.source.style == b.source.style) {
        let (closed, open): (Vec<Stroke>, Vec<Stroke>) =
            alike.iter().cloned().partition(|line| line.opening() <= gauge.tolerance);
        for line in closed.into_iter().chain(Graph::of(open, gauge)?.into_strokes()?) {
            attacher.add_line(line, "MARKS")?;
        }
    }
    let mut labels = sketch.labels.iter().filter(|label| roles.of(label.source) != Role::Guide);
    labels.try_for_each(|label| attacher.add_label(label))
}

fn spot(point: DVec2, gauge: Gauge) -> Rect {
    Rect::around([point]).grown(gauge.tolerance)
}

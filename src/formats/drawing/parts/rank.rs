//! Tells outlines from holes: a contour inside an odd number of others is a hole of the smallest.

use super::Findings;
use crate::formats::drawing::fault::Fault;
use crate::formats::drawing::gauge::Gauge;
use crate::formats::drawing::plane::{Boxes, Contour, Relation, relation};

/// A contour on the edge of an outline is a notch in it only up to this share of its area.
const NOTCH_SHARE: f64 = 0.4;
/// Nothing smaller could be picked off the machine.
const SMALLEST_PART_MM: f64 = 0.5;
/// The seat of a screw's head is at most this wide, and this many times as wide as its hole.
const COUNTERBORE_MM: f64 = 40.0;
const COUNTERBORE_RATIO: f64 = 3.0;
/// Screw holes take up less than this share of their parts.
const SCREW_HOLE_SHARE: f64 = 0.2;

#[derive(Clone, Copy, PartialEq)]
pub enum Rank {
    Outline,
    Hole {
        outline: usize,
    },
    Notch {
        outline: usize,
    },
    /// It divides a part, and is kept as a line on it.
    Line,
    Counterbore,
    Lettering,
}

/// Of each contour. A double or a speck has none.
pub fn rank(
    contours: &[Contour],
    gauge: Gauge,
    findings: &mut Findings,
) -> Result<Vec<Option<Rank>>, Fault> {
    let boxes = Boxes::new(contours.iter().map(|contour| contour.bounds));
    let mut largest_first: Vec<usize> = (0..contours.len()).collect();
    largest_first.sort_by(|&a, &b| contours[b].area.total_cmp(&contours[a].area));
    let mut ranks: Vec<Option<Rank>> = vec![None; contours.len()];
    'contours: for index in largest_first {
        let contour = &contours[index];
        let mut larger = boxes.meeting(contour.bounds, gauge)?;
        larger.retain(|&other| ranks[other].is_some());
        larger.sort_by(|&a, &b| contours[a].area.total_cmp(&contours[b].area));
        let (mut rank, mut grazes) = (Rank::Outline, false);
        for other in larger {
            let is_small = contour.area < NOTCH_SHARE * contours[other].area;
            rank = match (relation(contour, &contours[other], gauge)?, ranks[other]) {
                (Relation::Same, _) => continue 'contours,
                (Relation::Grazing, Some(Rank::Outline)) => {
                    grazes = true;
                    continue;
                }
                (Relation::Within, Some(Rank::Outline)) => Rank::Hole { outline: other },
                (Relation::Leaning | Relation::Crossing, Some(Rank::Outline)) if is_small => {
                    Rank::Notch { outline: other }
                }
                (Relation::Leaning, Some(Rank::Outline)) => Rank::Line,
                (Relation::Crossing, Some(Rank::Outline))
                | (Relation::Within, Some(Rank::Notch { .. })) => {
                    return Err(Fault::Crossing(contour.ring[0].point()));
                }
                (Relation::Within, Some(Rank::Hole { outline }))
                    if is_counterbore(&contours[other], contour, &contours[outline], gauge) =>
                {
                    ranks[other] = Some(Rank::Counterbore);
                    Rank::Hole { outline }
                }
                (Relation::Within | Relation::Leaning, Some(Rank::Hole { .. })) => Rank::Outline,
                _ => continue,
            };
            break;
        }
        if rank == Rank::Outline && contour.size() < SMALLEST_PART_MM * gauge.millimetre {
            findings.specks += 1;
            continue;
        }
        findings.overlaps += usize::from(grazes && rank == Rank::Outline);
        ranks[index] = Some(rank);
    }
    Ok(ranks)
}

fn is_counterbore(seat: &Contour, hole: &Contour, outline: &Contour, gauge: Gauge) -> bool {
    let is_around = |other: &Contour| {
        other.centre().distance(hole.centre()) < hole.size() / 50.0 && other.is_circle()
    };
    let widest = (COUNTERBORE_MM * gauge.millimetre).min(COUNTERBORE_RATIO * hole.size());
    // Rings within a ring are washers that were drawn inside each other.
    seat.size() <= widest && hole.is_circle() && is_around(seat) && !is_around(outline)
}

/// A rectangle around all else, by which parts would be holes and their screw holes parts.
pub fn find_frame(contours: &[Contour], ranks: &[Option<Rank>]) -> Option<usize> {
    let ranked = || contours.iter().zip(ranks).enumerate();
    let outlines = ranked().filter(|(_, (_, rank))| **rank == Some(Rank::Outline));
    let (index, (frame, _)) = outlines.clone().max_by(|a, b| a.1.0.area.total_cmp(&b.1.0.area))?;
    let islands: Vec<&Contour> =
        outlines.filter(|(other, _)| *other != index).map(|(_, (island, _))| island).collect();
    let holes = ranked().filter(|(_, (_, rank))| **rank == Some(Rank::Hole { outline: index }));
    let hole_area: f64 = holes.map(|(_, (hole, _))| hole.area).sum();
    let screw_holes = islands.iter().filter(|island| island.is_circle()).count();
    let is_frame = frame.is_rectangle()
        && islands.iter().all(|island| island.bounds.meets(frame.bounds))
        && screw_holes >= 2.max(islands.len() / 2)
        && islands.iter().map(|island| island.area).sum::<f64>() < SCREW_HOLE_SHARE * hole_area;
    is_frame.then_some(index)
}

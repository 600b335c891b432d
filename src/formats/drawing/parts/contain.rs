//! Gathers contours into parts.

use super::cutout::Cutout;
use super::rank::{Rank, find_frame, rank};
use super::{Findings, lettering};
use crate::formats::drawing::fault::Fault;
use crate::formats::drawing::gauge::Gauge;
use crate::formats::drawing::plane::Contour;
use crate::formats::drawing::sketch::Stroke;

/// What containment makes of the contours.
#[derive(Default)]
pub struct Sorted {
    /// In the order of their outlines.
    pub cutouts: Vec<Cutout>,
    pub lines: Vec<Stroke>,
    pub counterbores: Vec<Stroke>,
    pub lettering: Vec<Stroke>,
}

impl Sorted {
    /// Makes each counterbore the hole, in place of the one in it.
    pub fn open_counterbores(&mut self, gauge: Gauge) -> Result<(), Fault> {
        for seat in self.counterbores.drain(..) {
            let seat = Contour::new(seat.path(gauge.tolerance).vertices, seat.source);
            for hole in self.cutouts.iter_mut().flat_map(|cutout| &mut cutout.holes) {
                gauge.spend(1)?;
                if seat.holds(hole.ring[0].point(), gauge)? {
                    *hole = seat;
                    break;
                }
            }
        }
        Ok(())
    }

    /// Sorts `contours` in place of the parts so far.
    pub fn replace_cutouts(
        &mut self,
        mut contours: Vec<Contour>,
        gauge: Gauge,
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        contours.sort_by_key(|contour| contour.source);
        let sorted = sort(contours, |_| false, gauge, findings)?;
        self.cutouts = sorted.cutouts;
        self.lines.extend(sorted.lines);
        self.counterbores.extend(sorted.counterbores);
        Ok(())
    }
}

/// A contour that `may_be_uncut` can turn out to be a frame or a letter.
pub fn sort(
    mut contours: Vec<Contour>,
    may_be_uncut: impl Fn(&Contour) -> bool,
    gauge: Gauge,
    findings: &mut Findings,
) -> Result<Sorted, Fault> {
    let mut ranks = rank(&contours, gauge, findings)?;
    if let Some(frame) =
        find_frame(&contours, &ranks).filter(|&frame| may_be_uncut(&contours[frame]))
    {
        // A title block leans on the frame, and goes with it.
        let mut stays = ranks.iter().enumerate().map(|(index, rank)| {
            index != frame && rank.is_some_and(|rank| rank != Rank::Notch { outline: frame })
        });
        contours.retain(|_| stays.next() == Some(true));
        findings.has_frame = true;
        ranks = rank(&contours, gauge, findings)?;
    }
    lettering::find(&contours, &mut ranks, may_be_uncut, gauge)?;
    gather(contours, &ranks, gauge, findings)
}

fn gather(
    contours: Vec<Contour>,
    ranks: &[Option<Rank>],
    gauge: Gauge,
    findings: &mut Findings,
) -> Result<Sorted, Fault> {
    let mut sorted = Sorted::default();
    let mut outlines = Vec::new();
    let mut inner: Vec<[Vec<Contour>; 2]> = ranks.iter().map(|_| Default::default()).collect();
    for (index, contour) in contours.into_iter().enumerate() {
        match ranks[index] {
            Some(Rank::Outline) => outlines.push((index, contour)),
            Some(Rank::Hole { outline }) => inner[outline][0].push(contour),
            Some(Rank::Notch { outline }) => inner[outline][1].push(contour),
            Some(Rank::Line) => sorted.lines.push(contour.stroke()),
            Some(Rank::Counterbore) => sorted.counterbores.push(contour.stroke()),
            Some(Rank::Lettering) => sorted.lettering.push(contour.stroke()),
            None => {}
        }
    }
    for (index, outline) in outlines {
        let [holes, notches] = std::mem::take(&mut inner[index]);
        let mut cutout = Cutout { outline, holes };
        sorted.lines.extend(cutout.make_sound(notches, gauge, findings)?);
        sorted.cutouts.push(cutout);
    }
    Ok(sorted)
}

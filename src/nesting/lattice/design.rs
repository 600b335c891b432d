//! Draws designs for a lattice, and improves them by small random changes.

use std::cmp::{Ordering, Reverse};
use std::f64::consts::PI;

use glam::DVec2;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Lattice;
use super::motif::{Design, Motif};
use crate::nesting::geometry::Rect;
use crate::nesting::kind::Grain;
use crate::nesting::model::Model;
use crate::search::{Budget, Random, Stopped};

const DENSITY_MOVES: usize = 50;
const FITTING_MOVES: usize = 30;
const LEAST_GAIN: f64 = 1e-9;
/// A trial ends early if its cells are this much larger than those of the best design.
const HOPELESS: f64 = 1.04;
/// How often a motif is a copy and its half turn, and how often one copy. The rest are any two.
const HALF_TURN: f64 = 0.7;
const SINGLE: f64 = 0.5;
/// How often rows run along an edge of the stock, where they waste less.
const ALIGNED: f64 = 0.75;
/// How often the boxes of a motif start level, as exact fits need and no climb would hit.
const LEVEL: f64 = 0.15;
/// Designs are compared on at most this many copies.
const MOST_COPIES: usize = 600;
const STEPS_PER_DESIGN: u64 = 1500;
const STEPS_PER_COPY: u64 = 25;

#[derive(Clone, Copy, PartialEq)]
enum Aim {
    Density,
    Fit,
}

#[derive(Clone)]
pub struct Candidate {
    design: Design,
    pub lattice: Lattice,
    /// Lower is better: copies, then the length that they take or the area of a cell.
    score: (Reverse<usize>, f64),
}

impl Candidate {
    /// The better comes first.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.score.0.cmp(&other.score.0).then(self.score.1.total_cmp(&other.score.1))
    }
}

pub struct Designer<'a> {
    pub model: &'a Model<'a>,
    pub kind: usize,
    pub room: Rect,
    pub random: Random,
}

impl Designer<'_> {
    /// Draws poses and a direction, and climbs on density, which is smooth, and then on what the
    /// room holds. `None` if that is nothing, or there is no hope against `rival`.
    pub fn trial(
        &mut self,
        rival: Option<&Candidate>,
        budget: &Budget,
    ) -> Result<Option<Candidate>, Stopped> {
        let mut motif = Motif::new(self.model, self.kind, self.draw_poses(), Grain::Coarse);
        let design = self.draw_design(&motif.poses);
        let dense = self.assess(&mut motif, design, Aim::Density);
        budget.spend(STEPS_PER_DESIGN + std::mem::take(&mut motif.steps))?;
        let Some(mut dense) = dense else { return Ok(None) };
        self.climb(&mut motif, &mut dense, Aim::Density, DENSITY_MOVES, budget)?;
        if rival.is_some_and(|rival| {
            dense.lattice.area_per_part() >= HOPELESS * rival.lattice.area_per_part()
        }) {
            return Ok(None);
        }
        let Some(mut fitted) = self.assess(&mut motif, dense.design, Aim::Fit) else {
            return Ok(None);
        };
        self.climb(&mut motif, &mut fitted, Aim::Fit, FITTING_MOVES, budget)?;
        Ok(Some(fitted).filter(|fitted| fitted.score.0.0 > 0))
    }

    /// Climbs on from `candidate` with the shapes of `grain`, for so many `moves` or while `budget` lasts.
    pub fn refine(
        &mut self,
        candidate: &mut Candidate,
        grain: Grain,
        moves: usize,
        budget: &Budget,
    ) {
        if budget.is_stopped() {
            return;
        }
        let poses = candidate.lattice.motif.iter().map(|copy| copy.pose).collect();
        let mut motif = Motif::new(self.model, self.kind, poses, grain);
        if let Some(mut refined) = self.assess(&mut motif, candidate.design, Aim::Fit) {
            // A climb that is stopped has kept its best design.
            let _ = self.climb(&mut motif, &mut refined, Aim::Fit, moves, budget);
            if refined.score < candidate.score {
                *candidate = refined;
            }
        }
    }

    fn draw_poses(&mut self) -> Vec<usize> {
        let kind = &self.model.kinds[self.kind];
        let any = |random: &mut Random| match kind.main_poses.choose(random) {
            Some(&main) if random.random() => main,
            _ => random.random_range(0..kind.poses.len()),
        };
        let first = any(&mut self.random);
        match kind.half_turn(first) {
            Some(turned) if self.random.random_bool(HALF_TURN) => vec![first, turned],
            _ if self.random.random_bool(SINGLE) => vec![first],
            _ => vec![first, any(&mut self.random)],
        }
    }

    fn draw_design(&mut self, poses: &[usize]) -> Design {
        let heading = if self.random.random_bool(ALIGNED) {
            DVec2::AXES[self.random.random_range(0..2)]
        } else {
            DVec2::from_angle(PI * self.random.random::<f64>())
        };
        let mut design = Design {
            heading,
            partner: self.draw_offset(),
            least_pitch: 0.0,
            shear: self.random.random(),
            phase: DVec2::ZERO,
        };
        if self.random.random_bool(LEVEL) {
            let corner = |pose: usize| self.model.kinds[self.kind].extent(pose).min;
            design.partner = corner(poses[0]) - corner(poses[poses.len() - 1]);
            design.shear = 0.0;
        }
        design
    }

    /// Up to a part's size either way.
    fn draw_offset(&mut self) -> DVec2 {
        let [x, y] = [(); 2].map(|()| self.random.random_range(-1.0..1.0));
        DVec2::new(x, y) * self.model.kinds[self.kind].size
    }

    fn climb(
        &mut self,
        motif: &mut Motif,
        best: &mut Candidate,
        aim: Aim,
        moves: usize,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        for _ in 0..moves {
            budget.spend(STEPS_PER_DESIGN + std::mem::take(&mut motif.steps))?;
            let design = self.vary(best, aim);
            // Rounding errors alone must not move a design off an exact fit.
            let to_beat = (best.score.0, best.score.1 - LEAST_GAIN * best.score.1.abs());
            if let Some(next) = self.assess(motif, design, aim).filter(|next| next.score < to_beat)
            {
                *best = next;
            }
        }
        Ok(())
    }

    fn vary(&mut self, Candidate { design, lattice, .. }: &Candidate, aim: Aim) -> Design {
        // From a whole part down to a thousandth of one, since the best designs lie on sharp ridges.
        let reach = 1.0 / f64::from(1 << self.random.random_range(0..11));
        let step = reach * self.random.random_range(-1.0..1.0);
        let mut varied = *design;
        match self.random.random_range(0..if aim == Aim::Fit { 8 } else { 4 }) {
            0 => varied.shear += step,
            1 => varied.partner += reach * self.draw_offset(),
            2 | 3 => {
                varied.partner += reach * self.draw_offset();
                varied.shear += step;
                if !DVec2::AXES.contains(&design.heading) {
                    let turn = reach * self.random.random_range(-1.0..1.0);
                    varied.heading = design.heading.rotate(DVec2::from_angle(turn)).normalize();
                }
            }
            4 => varied.least_pitch = lattice.along.length() * (1.0 + step / 4.0),
            5 => varied.shear = (design.shear * 2.0).round() / 2.0,
            6 => varied.phase += reach * self.draw_offset(),
            _ => varied.phase = self.draw_touching_phase(lattice),
        }
        varied
    }

    /// A phase at which one copy touches the start of the room, and one its side.
    fn draw_touching_phase(&mut self, lattice: &Lattice) -> DVec2 {
        let [at_start, at_side] = [(); 2].map(|()| {
            let copy = lattice.motif[self.random.random_range(0..lattice.motif.len())];
            let rows = f64::from(self.random.random_range(-2..=2));
            lattice.motif[0].extent(self.model).min
                - copy.extent(self.model).min
                - rows * lattice.across
        });
        DVec2::new(at_start.x, at_side.y)
    }

    fn assess(&self, motif: &mut Motif, mut design: Design, aim: Aim) -> Option<Candidate> {
        let lattice = motif.close_up(&mut design)?;
        if aim == Aim::Density {
            return Some(Candidate {
                design,
                score: (Reverse(0), lattice.area_per_part()),
                lattice,
            });
        }
        let wanted = MOST_COPIES.min(self.model.kinds[self.kind].part.quantity as usize);
        let places = lattice.places(self.model, self.room, wanted);
        motif.steps += STEPS_PER_COPY * places.len() as u64;
        let mut ends: Vec<f64> = places.iter().map(|copy| copy.extent(self.model).max.x).collect();
        let copies = wanted.min(ends.len());
        let end = copies
            .checked_sub(1)
            .map_or(f64::INFINITY, |last| *ends.select_nth_unstable_by(last, f64::total_cmp).1);
        Some(Candidate { design, lattice, score: (Reverse(copies), end) })
    }
}

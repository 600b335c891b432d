//! Draws designs for a lattice, and improves them by hill climbing with small random changes.

use std::cmp::{Ordering, Reverse};
use std::f64::consts::PI;

use glam::DVec2;
use rand::{RngExt, seq::IndexedRandom};

use super::motif::{Design, Motif};
use super::parameters::{ALIGNED, DENSITY_MOVES, FITTING_MOVES, HALF_TURN, HOPELESS, LEAST_GAIN};
use super::parameters::{LEVEL, MOST_COPIES, SINGLE, STEPS_PER_COPY, STEPS_PER_DESIGN};
use super::pattern::Lattice;
use crate::nesting::geometry::Rect;
use crate::nesting::model::{Model, Resolution};
use crate::search::{Budget, Random, Stopped};

#[derive(Clone, Copy, PartialEq)]
enum Objective {
    /// The least area for each copy in an endless pattern.
    Density,
    /// The most copies in the room, and then the least length.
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
    pub part_type: usize,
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
        let mut motif =
            Motif::new(self.model, self.part_type, self.draw_poses(), Resolution::Coarse);
        let design = self.draw_design(&motif.poses);
        let dense = self.assess(&mut motif, design, Objective::Density);
        budget.spend(STEPS_PER_DESIGN + std::mem::take(&mut motif.steps))?;
        let Some(mut dense) = dense else { return Ok(None) };
        self.climb(&mut motif, &mut dense, Objective::Density, DENSITY_MOVES, budget)?;
        let cell = dense.lattice.area_per_part();
        if rival.is_some_and(|rival| cell >= HOPELESS * rival.lattice.area_per_part()) {
            return Ok(None);
        }
        let Some(mut fitted) = self.assess(&mut motif, dense.design, Objective::Fit) else {
            return Ok(None);
        };
        self.climb(&mut motif, &mut fitted, Objective::Fit, FITTING_MOVES, budget)?;
        Ok(Some(fitted).filter(|fitted| fitted.score.0.0 > 0))
    }

    /// Climbs on from `candidate` with the shapes of `resolution`, for so many `moves` or while
    /// `budget` lasts.
    pub fn refine(
        &mut self,
        candidate: &mut Candidate,
        resolution: Resolution,
        moves: usize,
        budget: &Budget,
    ) {
        if budget.is_stopped() {
            return;
        }
        let poses = candidate.lattice.motif.iter().map(|copy| copy.pose).collect();
        let mut motif = Motif::new(self.model, self.part_type, poses, resolution);
        if let Some(mut refined) = self.assess(&mut motif, candidate.design, Objective::Fit) {
            // A climb that is stopped has kept its best design.
            let _ = self.climb(&mut motif, &mut refined, Objective::Fit, moves, budget);
            if refined.score < candidate.score {
                *candidate = refined;
            }
        }
    }

    fn draw_poses(&mut self) -> Vec<usize> {
        let part_type = &self.model.part_types[self.part_type];
        let any = |random: &mut Random| match part_type.main_poses.choose(random) {
            Some(&main) if random.random() => main,
            _ => random.random_range(0..part_type.poses.len()),
        };
        let first = any(&mut self.random);
        match part_type.turned_pose(first, 180.0) {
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
            let corner = |pose: usize| self.model.part_types[self.part_type].extent(pose).min;
            design.partner = corner(poses[0]) - corner(poses[poses.len() - 1]);
            design.shear = 0.0;
        }
        design
    }

    /// A random offset of up to a part's size either way.
    fn draw_offset(&mut self) -> DVec2 {
        let [x, y] = [(); 2].map(|()| self.random.random_range(-1.0..1.0));
        DVec2::new(x, y) * self.model.part_types[self.part_type].size
    }

    fn climb(
        &mut self,
        motif: &mut Motif,
        best: &mut Candidate,
        objective: Objective,
        moves: usize,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        for _ in 0..moves {
            budget.spend(STEPS_PER_DESIGN + std::mem::take(&mut motif.steps))?;
            let design = self.vary(best, objective);

            let to_beat = (best.score.0, best.score.1 - LEAST_GAIN * best.score.1.abs());
            if let Some(next) =
                self.assess(motif, design, objective).filter(|next| next.score < to_beat)
            {
                *best = next;
            }
        }
        Ok(())
    }

    fn vary(
        &mut self,
        Candidate { design, lattice, .. }: &Candidate,
        objective: Objective,
    ) -> Design {
        // From a whole part down to a thousandth of one, since the best designs lie on sharp
        // ridges.
        let reach = 1.0 / f64::from(1 << self.random.random_range(0..11));
        let step = reach * self.random.random_range(-1.0..1.0);
        let mut varied = *design;
        match self.random.random_range(0..if objective == Objective::Fit { 8 } else { 4 }) {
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

    fn assess(
        &self,
        motif: &mut Motif,
        mut design: Design,
        objective: Objective,
    ) -> Option<Candidate> {
        let lattice = motif.close_up(&mut design)?;
        if objective == Objective::Density {
            let score = (Reverse(0), lattice.area_per_part());
            return Some(Candidate { design, lattice, score });
        }
        let wanted = MOST_COPIES.min(self.model.part_types[self.part_type].part.quantity as usize);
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

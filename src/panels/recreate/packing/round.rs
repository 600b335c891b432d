//! One round of ruin and recreate.
//!
//! After Gardeyn and Wauters (2022): each round takes a few panels off a few sheets, and puts them and
//! the absent panels back, the large first, each into its best gap. Rounds are accepted as in
//! simulated annealing. A kind that stays absent gains weight, as in guided local search, until it
//! pushes easier panels out. The sheets are valid after every round, and every panel is on one of
//! them or absent.

use rand::RngExt;

use super::{Packing, add};
use crate::panels::meter::Meter;
use crate::panels::problem::Count;
use crate::panels::recreate::tuning::*;
use crate::search::{Random, Stopped};

impl Packing<'_> {
    /// There must be a sheet. After an error the packing is of no further use.
    pub fn round(&mut self, random: &mut Random, meter: &mut Meter) -> Result<(), Stopped> {
        self.touched.clear();
        self.saved_absent.clone_from(&self.absent);
        let weight_before = self.absent_weight();
        self.ruin(random);
        let allowance = -TEMPERATURE * self.mean_area * random.random::<f64>().ln();
        let is_hopeful = self.recreate(
            weight_before + allowance + HOPELESS_LOSS * self.mean_area,
            random,
            meter,
        )?;
        let changes = self.touched.iter().zip(&self.saved_sheets);
        let gained: f64 =
            changes.map(|(&sheet, saved)| self.sheets[sheet].gaps.worth - saved.gaps.worth).sum();
        if is_hopeful
            && (self.is_complete()
                || self.absent_weight() - weight_before - GAP_WORTH * gained <= allowance)
        {
            self.touched.iter().for_each(|&sheet| self.patterns[sheet] = None);
        } else {
            for (&sheet, saved) in self.touched.iter().zip(&mut self.saved_sheets) {
                std::mem::swap(&mut self.sheets[sheet], saved);
            }
            std::mem::swap(&mut self.absent, &mut self.saved_absent);
        }
        if self.is_guided {
            for absent in &self.absent {
                self.weights[absent.kind] += WEIGHT_GAIN
                    * self.workspace.problem.kinds[absent.kind].area()
                    / self.absent.len() as f64;
            }
        }
        meter.spend(ROUND_STEPS + std::mem::take(&mut self.workspace.steps))
    }

    /// Takes some panels off, for a search to put back differently.
    pub fn shake(&mut self, random: &mut Random) {
        self.ruin(random);
        self.touched.iter().for_each(|&sheet| self.patterns[sheet] = None);
    }

    /// Saves a sheet before its first change in a round.
    fn touch(&mut self, sheet: usize) {
        if !self.touched.contains(&sheet) {
            match self.saved_sheets.get_mut(self.touched.len()) {
                Some(saved) => saved.copy_from(&self.sheets[sheet]),
                None => self.saved_sheets.push(self.sheets[sheet].clone()),
            }
            self.touched.push(sheet);
        }
    }

    fn ruin(&mut self, random: &mut Random) {
        for _ in 0..random.random_range(1..=MOST_RUINED_SHEETS) {
            // Of two random sheets, the one with more free space.
            let [a, b] =
                [(); 2].map(|()| random.random_range(0..self.sheets.len() as u32) as usize);
            let sheet = if self.sheets[b].gaps.worth > self.sheets[a].gaps.worth { b } else { a };
            self.touch(sheet);
            let (absent, count) = (&mut self.absent, self.repeats[sheet]);
            let picks = random.random_range(1..=MOST_PICKS);
            self.workspace.ruin(&mut self.sheets[sheet], picks, random, |kind| {
                add(absent, Count { kind, count })
            });
        }
    }

    /// Gives up, and says so, once more than the weight `bearable` has found no place.
    fn recreate(
        &mut self,
        mut bearable: f64,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Result<bool, Stopped> {
        let kinds = &self.workspace.problem.kinds;
        let (mut queue, order) = (std::mem::take(&mut self.queue), random.random_range(0..3));
        let noise = ORDER_NOISE * random.random::<f64>();
        queue.clear();
        queue.extend(self.absent.drain(..).map(|absent| {
            let kind = &kinds[absent.kind];
            // By area, by the longer side, or by the side along y.
            let key = match order {
                1 => (kind.size[0].max(kind.size[1]) as f64).powi(2) / kind.area(),
                2 => (kind.size[1] as f64).powi(2) / kind.area(),
                _ => 1.0,
            };
            (-key * self.weights[absent.kind] * (1.0 + noise * random.random::<f64>()), absent)
        }));
        queue.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, Count { kind, mut count }) in &queue {
            while let Some(copies) = self.insert(kind, count, random) {
                count -= copies;
                meter.spend(std::mem::take(&mut self.workspace.steps))?;
            }
            self.absent.extend((count > 0).then_some(Count { kind, count }));
            bearable -= self.weights[kind] * count as f64;
            if bearable < 0.0 {
                break;
            }
        }
        self.queue = queue;
        Ok(bearable >= 0.0)
    }

    /// Puts a panel into its best gap on a sheet with at most `count` copies, and says how many it has.
    fn insert(&mut self, kind: usize, count: u64, random: &mut Random) -> Option<u64> {
        if count == 0 {
            return None;
        }
        let (area, mut best, mut to_beat) =
            (self.workspace.problem.kinds[kind].area(), None, f32::INFINITY);
        self.workspace.steps += KIND_STEPS + self.sheets.len();
        for (index, sheet) in self.sheets.iter().enumerate() {
            if area <= sheet.gaps.largest_area
                && self.repeats[index] <= count
                && let Some(fit) = self.workspace.best_fit(sheet, kind, to_beat, random)
            {
                (best, to_beat) = (Some((index, fit)), fit.loss);
            }
        }
        let (sheet, fit) = best?;
        self.touch(sheet);
        self.workspace.insert(&mut self.sheets[sheet], kind, &fit);
        Some(self.repeats[sheet])
    }
}

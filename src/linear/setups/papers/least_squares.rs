//! The repeats that bring given patterns closest to the orders (section 4).

use crate::linear::problem::{Cutting, Problem};
use crate::search::{Budget, Stopped};

/// Gauss-Seidel ends when no gradient is above this, or after this many sweeps.
const FLAT: f64 = 0.01;
const MOST_SWEEPS: usize = 200;

#[derive(Clone, Default)]
pub struct Fit {
    pub cuttings: Vec<Cutting>,
    /// The real optimum, from which a neighbour's search starts.
    real: Vec<f64>,
    pub repeats: Vec<f64>,
    /// By piece: production less demand.
    pub excess: Vec<f64>,
    pub squared_deviation: f64,
}

fn dot(cutting: &Cutting, values: &[f64]) -> f64 {
    cutting.iter().map(|(piece, count)| count as f64 * values[piece]).sum()
}

fn norm(cutting: &Cutting) -> f64 {
    cutting.iter().map(|(_, count)| count as f64 * count as f64).sum()
}

fn add(cutting: &Cutting, repeat: f64, excess: &mut [f64]) {
    cutting.iter().for_each(|(piece, count)| excess[piece] += count as f64 * repeat);
}

impl Fit {
    pub fn empty(problem: &Problem) -> Self {
        let excess: Vec<f64> = problem.pieces.iter().map(|piece| -(piece.demand as f64)).collect();
        Self {
            squared_deviation: excess.iter().map(|excess| excess * excess).sum(),
            excess,
            ..Self::default()
        }
    }

    /// These patterns with `cutting` in `place`, or after the last.
    pub fn with(
        &self,
        problem: &Problem,
        place: usize,
        cutting: Cutting,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let mut fit = Self {
            cuttings: self.cuttings.clone(),
            real: self.real.clone(),
            ..Self::empty(problem)
        };
        if place < fit.cuttings.len() {
            fit.cuttings[place] = cutting;
        } else {
            fit.cuttings.push(cutting);
            fit.real.push(0.0);
        }
        let cuts: usize = fit.cuttings.iter().map(|cutting| cutting.counts.len() + 2).sum();
        let sweeps = fit.gauss_seidel() + fit.round();
        fit.squared_deviation = fit.excess.iter().map(|excess| excess * excess).sum();
        budget.spend((4 * cuts * (sweeps + 8) + 4 * fit.excess.len()) as u64).map(|()| fit)
    }

    /// Returns the sweeps made.
    fn gauss_seidel(&mut self) -> usize {
        self.cuttings
            .iter()
            .zip(&self.real)
            .for_each(|(cutting, &repeat)| add(cutting, repeat, &mut self.excess));
        for sweep in 1..MOST_SWEEPS {
            let mut flat = true;
            for (cutting, repeat) in self.cuttings.iter().zip(&mut self.real) {
                let gradient = dot(cutting, &self.excess);
                if gradient < -FLAT || gradient > FLAT && *repeat > 0.0 {
                    let step = (-gradient / norm(cutting)).max(-*repeat);
                    *repeat += step;
                    add(cutting, step, &mut self.excess);
                    flat = false;
                }
            }
            if flat {
                return sweep;
            }
        }
        MOST_SWEEPS
    }

    /// Rounds to the nearest, then moves single repeats to their other side while that helps.
    fn round(&mut self) -> usize {
        self.repeats = self.real.iter().map(|repeat| repeat.round()).collect();
        for ((cutting, whole), real) in self.cuttings.iter().zip(&self.repeats).zip(&self.real) {
            add(cutting, whole - real, &mut self.excess);
        }
        self.excess.iter_mut().for_each(|excess| *excess = excess.round());
        for sweep in 1..MOST_SWEEPS {
            let mut moved = false;
            for ((cutting, whole), real) in
                self.cuttings.iter().zip(&mut self.repeats).zip(&self.real)
            {
                let step = real.floor() + real.ceil() - 2.0 * *whole;
                if 2.0 * step * dot(cutting, &self.excess) + step * step * norm(cutting) < 0.0 {
                    *whole += step;
                    add(cutting, step, &mut self.excess);
                    moved = true;
                }
            }
            if !moved {
                return sweep;
            }
        }
        MOST_SWEEPS
    }

    /// What the orders lack without the pattern in `place`.
    pub fn lacking(&self, place: usize) -> Vec<f64> {
        let mut excess = self.excess.clone();
        if let Some(cutting) = self.cuttings.get(place) {
            add(cutting, -self.repeats[place], &mut excess);
        }
        excess.into_iter().map(|excess| (-excess).max(0.0)).collect()
    }
}

//! Problems that are made from a known solution, and have no freedom beyond what that needs.

use std::collections::BTreeMap;

use rand::RngExt;

use crate::linear::model::{Bar, PatternRules, Piece, Problem};
use crate::search::Random;

/// The solution to plant.
pub struct Planted {
    pub patterns: usize,
    pub pieces_per_bar: u64,
    pub longest_repeat: u64,
    /// That of the shorter of two bars.
    pub capacity: u64,
    pub most_leftover: u64,
}

impl Planted {
    /// Its quantities are exact, and its stock is just what the solution takes.
    pub fn problem(&self, random: &mut Random) -> Problem {
        let mut bars = [self.capacity, self.capacity * 3 / 2 + 7].map(|capacity| Bar {
            capacity,
            min_fill: capacity - self.most_leftover,
            cost: capacity,
            available: 0,
            ..Bar::PLAIN
        });
        let mut demands = BTreeMap::new();
        for _ in 0..self.patterns {
            let (bar, repeat) = (
                &mut bars[random.random_range(0..2)],
                random.random_range(1..=self.longest_repeat),
            );
            let (mut left, mean) = (
                random.random_range(bar.min_fill..=bar.capacity),
                bar.capacity / self.pieces_per_bar,
            );
            while left > 0 {
                let drawn = random.random_range(mean / 2..mean * 3 / 2);
                let known = demands.range(mean / 2..=drawn).next_back().map(|(&size, _)| size);
                let size = if left < 2 * mean {
                    left
                } else {
                    known.filter(|_| random.random_bool(0.3)).unwrap_or(drawn)
                };
                *demands.entry(size).or_default() += repeat;
                left -= size;
            }
            bar.available += repeat;
        }
        let pieces = demands.into_iter().rev().map(|(size, demand)| Piece {
            size,
            demand,
            most: demand,
            ..Piece::PLAIN
        });
        Problem { pieces: pieces.collect(), bars: bars.into(), rules: PatternRules::NONE }
    }
}

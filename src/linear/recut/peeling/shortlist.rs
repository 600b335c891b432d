//! The best children of one level of the beam, with no remainder twice.

use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::linear::model::{Pattern, Run};

pub struct Candidate {
    pub parent: usize,
    pub run: Run,
    /// Both cover the runs of the parent too. Equal fingerprints mean equal remainders.
    pub bits: f32,
    pub fingerprint: u64,
}

pub struct Shortlist {
    /// The place, the bits and the fingerprint of the node whose runs are being offered.
    pub parent: (usize, f32, u64),
    width: usize,
    /// (bits negated in 256ths, place among the candidates), so the worst is on top.
    kept: BinaryHeap<(i32, usize)>,
    candidates: Vec<Option<Candidate>>,
    seen: FxHashSet<u64>,
}

impl Shortlist {
    pub fn new(width: usize) -> Self {
        Self {
            parent: (0, 0.0, 0),
            width,
            kept: BinaryHeap::new(),
            candidates: Vec::new(),
            seen: FxHashSet::default(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.kept.is_empty()
    }

    /// The bits that a run of the present parent must exceed.
    #[inline]
    pub fn threshold(&self) -> f32 {
        match self.kept.peek() {
            Some(&(worst, _)) if self.kept.len() == self.width => {
                (1 - worst) as f32 / 256.0 - self.parent.1
            }
            _ => f32::MIN,
        }
    }

    pub fn offer(&mut self, bar: usize, counts: &[(u32, u32)], repeat: u64, bits: f32) {
        // A sum, so that the order of the runs does not matter.
        let pieces =
            counts.iter().map(|&(piece, count)| scramble(piece.into()).wrapping_mul(count.into()));
        let of_one_bar = pieces.fold(scramble(!(bar as u64)), u64::wrapping_add);
        let fingerprint = self.parent.2.wrapping_add(of_one_bar.wrapping_mul(repeat));
        if !self.seen.insert(fingerprint) {
            return;
        }
        let (run, bits) =
            ((Pattern::new(bar, counts.iter().copied()), repeat), bits + self.parent.1);
        self.kept.push(((-256.0 * bits) as i32, self.candidates.len()));
        self.candidates.push(Some(Candidate { parent: self.parent.0, run, bits, fingerprint }));
        if self.kept.len() > self.width
            && let Some((_, worst)) = self.kept.pop()
        {
            self.candidates[worst] = None;
        }
    }

    pub fn into_best_first(mut self) -> impl Iterator<Item = Candidate> {
        self.kept
            .into_sorted_vec()
            .into_iter()
            .filter_map(move |(_, place)| self.candidates[place].take())
    }
}

/// A hash that is odd, so that multiplying it by a repeat loses none of the repeat's bits.
fn scramble(number: u64) -> u64 {
    let mixed = (number ^ 0x5555).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 1 | 1
}

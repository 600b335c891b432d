//! The paper's sheet: the dots that placed parts cover.
//!
//! A mark lies strictly inside a placed part and a probe on or inside the new one, so a marked probe
//! proves an overlap. Unmarked ones prove nothing.

use glam::IVec2;

use super::stamp::{Probe, Stamp};

/// Parts beyond this many dots leave no marks.
const MOST_STRIP_DOTS: usize = 1 << 26;

/// Column by column.
pub struct Marks {
    height: usize,
    marked: Vec<bool>,
    pub steps: u64,
}

impl Marks {
    /// Parts reach `height` dots at most.
    pub fn new(height: usize) -> Self {
        // A blank dot above each column ends every walk up it.
        Self { height: height + 1, marked: Vec::new(), steps: 0 }
    }

    fn index(&self, [x, y]: [usize; 2], dot: IVec2) -> usize {
        (x + dot.x as usize).saturating_mul(self.height).saturating_add(y + dot.y as usize)
    }

    pub fn mark(&mut self, stamp: &Stamp, at: [usize; 2]) {
        for run in &stamp.inside {
            let first = self.index(at, IVec2::new(run.column, run.first));
            let end = first.saturating_add((run.last - run.first + 1) as usize);
            if end < MOST_STRIP_DOTS {
                self.marked.resize(self.marked.len().max(end), false);
                self.marked[first..end].fill(true);
            }
        }
        self.steps += 20 * stamp.inside.len() as u64;
    }

    /// How many dots up a part `at` must go before none of `probes` meets the marks that it now meets.
    pub fn jump(&mut self, probes: &[Probe], at: [usize; 2]) -> Option<usize> {
        let mut longest = None;
        for probe in probes {
            let above = self.marked.get(self.index(at, probe.dot)..).unwrap_or_default();
            let marks = above.iter().take_while(|&&marked| marked).count();
            longest = longest.max((marks > 0).then_some(marks + probe.below as usize));
            self.steps += 3 + marks as u64 / 2;
        }
        longest
    }
}

//! Checks that no filler adds to a layout's used length.
//!
//! A plan does not say which copies of a part are its fillers. So a layout is at fault only if none
//! of the parts at its end can be an ordered copy: those parts end more sheets than were ordered of
//! them. A locked copy may lie anywhere, but where it alone ends a sheet, it is an ordered one.

use rustc_hash::FxHashMap;

use super::Violation;
use crate::nesting::job::Job;
use crate::nesting::plan::Layout;

pub struct Ends<'a> {
    job: &'a Job,
    /// For each part, the ordered copies that do not end a sheet as locked ones.
    ordered: Vec<u64>,
    /// For each layout that a filler may end: the fault that it would be, its sheets, and the parts
    /// at its end.
    doubtful: Vec<(Violation, u64, Vec<usize>)>,
}

impl<'a> Ends<'a> {
    pub fn new(job: &'a Job) -> Self {
        let ordered = job.parts.iter().map(|part| part.quantity.into()).collect();
        Self { job, ordered, doubtful: Vec::new() }
    }

    /// Notes the placements `at_end` of the layout with this `index`.
    pub fn add(&mut self, index: usize, layout: &Layout, at_end: &[usize]) {
        let mut placements = at_end.iter().map(|&placement| &layout.placements[placement]);
        if placements.clone().any(|at| self.job.parts[at.part].fillers == 0) {
            return;
        }
        let mut parts: Vec<usize> = placements.clone().map(|at| at.part).collect();
        parts.retain(|&part| self.job.parts[part].quantity > 0);
        parts.sort_unstable();
        parts.dedup();
        let sheets = u64::from(layout.repeat);
        if placements.any(|at| at.locked) {
            let is_own = |&at: &usize| layout.placements[at].locked;
            if let [part] = parts[..]
                && at_end.iter().all(is_own)
            {
                self.ordered[part] = self.ordered[part].saturating_sub(sheets);
            }
        } else if let Some(&placement) = at_end.first() {
            let fault = Violation::FillerAddsLength { layout: index, placement };
            self.doubtful.push((fault, sheets, parts));
        }
    }

    pub fn violations(self) -> impl Iterator<Item = Violation> {
        let mut ended = FxHashMap::<Vec<usize>, u64>::default();
        self.doubtful.into_iter().filter_map(move |(fault, sheets, parts)| {
            let ordered: u64 = parts.iter().map(|&part| self.ordered[part]).sum();
            let ended = ended.entry(parts).or_default();
            *ended += sheets;
            (*ended > ordered).then_some(fault)
        })
    }
}

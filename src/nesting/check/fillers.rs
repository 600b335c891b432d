//! Checks that no filler adds to a layout's used length.
//!
//! A plan does not say which copies of a part are its fillers. So a layout is at fault only if none
//! of the parts at its end can be an ordered copy.

use crate::nesting::job::Job;
use crate::nesting::plan::Layout;

pub struct Ends<'a> {
    job: &'a Job,
    /// For each part, the sheets so far whose end only that part reaches.
    sheets: Vec<u64>,
}

impl<'a> Ends<'a> {
    pub fn new(job: &'a Job) -> Self {
        Self { job, sheets: vec![0; job.parts.len()] }
    }

    /// One of the placements `at_end` of the next layout, if all of them must be fillers.
    pub fn filler_among(&mut self, at_end: &[usize], layout: &Layout) -> Option<usize> {
        let placements = at_end.iter().map(|&placement| &layout.placements[placement]);
        if placements.clone().any(|at| at.locked || self.job.parts[at.part].fillers == 0) {
            return None;
        }
        let mut ordered =
            placements.map(|at| at.part).filter(|&part| self.job.parts[part].quantity > 0);
        let may_be_ordered = ordered.next().is_some_and(|part| {
            if ordered.all(|other| other == part) {
                self.sheets[part] += u64::from(layout.repeat);
                return self.sheets[part] <= self.job.parts[part].quantity.into();
            }
            true
        });
        at_end.first().copied().filter(|_| !may_be_ordered)
    }
}

//! Checks that a plan has the locked placements of its start plan, and no others.

use std::collections::BTreeMap;

use super::{Checker, Rejection};
use crate::nesting::plan::{Layout, Placement, Plan};

/// A placement to the last bit.
type Exact = (usize, bool, [u64; 3]);

impl Checker {
    pub fn check_locks(&self, plan: &Plan, start: &[Layout]) -> Result<(), Rejection> {
        (sheets_by_locks(&plan.layouts) == sheets_by_locks(start))
            .then_some(())
            .ok_or(Rejection::LocksDiffer)
    }
}

/// How many sheets of each kind have each set of locked placements.
fn sheets_by_locks(layouts: &[Layout]) -> BTreeMap<(usize, Vec<Exact>), u64> {
    let exact =
        |at: &Placement| (at.part, at.mirrored, [at.rotation, at.x, at.y].map(f64::to_bits));
    let mut sheets = BTreeMap::new();
    for layout in layouts.iter().filter(|layout| layout.has_locks()) {
        let mut locked: Vec<Exact> = layout.locked().map(exact).collect();
        locked.sort_unstable();
        *sheets.entry((layout.sheet, locked)).or_default() += u64::from(layout.repeat);
    }
    sheets
}

//! A quick bound for jobs with very many lengths.
//!
//! Without a leftover limit, making pieces shorter cannot make a job dearer. So neighbouring lengths
//! are all taken as the shortest of their group, and the LP of that small problem bounds the real one.

use super::master::Master;
use super::pricing::Pricer;
use super::relax::Aim;
use crate::linear::material::best::Best;
use crate::linear::material::greedy;
use crate::linear::problem::{Piece, Problem};
use crate::search::{Budget, Stopped};

/// Below this many lengths the real LP is quick enough.
const FEWEST_LENGTHS: usize = 1000;
const GROUPS: usize = 300;
const ALLOWANCE: u64 = 300_000_000;
const PRECISION: f64 = 1e-5;

pub fn raise_bound(problem: &Problem, best: &Best, budget: &Budget) -> Result<(), Stopped> {
    if problem.pieces.len() < FEWEST_LENGTHS || best.is_proven() {
        return Ok(());
    }
    let groups = problem.pieces.chunks(problem.pieces.len().div_ceil(GROUPS)).map(|group| {
        let demand = group.iter().map(|piece| piece.demand).sum();
        Piece { size: group[group.len() - 1].size, demand, most: demand }
    });
    let coarse = Problem { pieces: groups.collect(), ..problem.with_any_leftover() };
    let mut master = Master::new(&coarse);
    master.add_cuttings(greedy::cut(&coarse, 0).runs.into_iter().map(|(cutting, _)| cutting));
    // An LP that has fallen to the known bound cannot improve on it.
    let aim = Aim { cutoff: best.cutoff(), precision: PRECISION, good_enough: best.bound() as f64 };
    let _ = master.relax(aim, &mut Pricer::default(), &budget.slice(ALLOWANCE), |bound| {
        best.raise_bound(bound)
    });
    budget.spend(0)
}

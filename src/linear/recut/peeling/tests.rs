use super::*;
use crate::linear::testing::planted::Planted;
use crate::linear::testing::random_problem;
use crate::search::Search;

fn peel(problem: &Problem, patterns: usize, work: u64) -> Option<Solution> {
    let search = Search::with_work_limit(work);
    let wanted = Wanted { patterns, cutoff: u128::MAX };
    Peeling::new(problem, search.random(0))?.resume(wanted, &search.budget).ok()?
}

#[test]
fn long_runs_are_read_off_their_quantities_whatever_they_leave() {
    for (seed, most_leftover) in (0..12).zip([0, 5, 200].into_iter().cycle()) {
        let planted = Planted {
            patterns: 12,
            pieces_per_bar: 5,
            longest_repeat: 10_000_000,
            capacity: 6000,
            most_leftover,
        };
        let problem = planted.problem(&mut Search::with_work_limit(0).random(seed));
        let solution = peel(&problem, 12, 20_000).unwrap_or_else(|| panic!("seed {seed}"));
        assert!(problem.is_solved_by(&solution) && solution.runs.len() <= 12, "seed {seed}");
    }
}

#[test]
fn what_it_finds_keeps_to_every_rule() {
    let mut found = 0;
    for seed in 0..1000 {
        let problem = random_problem(&mut Search::with_work_limit(0).random(seed));
        if let Some(solution) = peel(&problem, usize::MAX, 30) {
            assert!(problem.is_solved_by(&solution), "{problem:?}");
            found += 1;
        }
    }
    assert!(found > 400, "{found}");
}

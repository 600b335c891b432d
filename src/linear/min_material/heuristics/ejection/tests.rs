use super::*;
use crate::linear::model::UNLIMITED;
use crate::linear::testing::planted::Planted;
use crate::linear::testing::random_problem;
use crate::search::Search;

/// One try without an LP.
fn eject(problem: &Problem, work: u64) -> Option<Solution> {
    let search = Search::with_work_limit(work);
    let random = &mut search.random(0);
    let mut ejection = Ejection::new(problem, &[], u128::MAX, random, &search.budget)?;
    std::iter::repeat_with(|| ejection.resume(random, &search.budget))
        .take_while(|found| found.is_some() || !search.budget.is_stopped())
        .flatten()
        .next()
}

#[test]
fn finely_measured_pieces_fill_their_bars_to_the_last_unit() {
    for (seed, most_leftover) in [(0, 0), (1, 0), (2, 4), (3, 30)] {
        let planted = Planted {
            patterns: 15,
            pieces_per_bar: 8,
            longest_repeat: 3,
            capacity: 80_000,
            most_leftover,
        };
        let mut problem = planted.problem(&mut Search::with_work_limit(0).random(seed));
        problem.bars.iter_mut().for_each(|bar| bar.available = UNLIMITED);
        assert!(!problem.is_solved_by(&greedy::cut(&problem, greedy::FULLER_TRIES)), "seed {seed}");
        assert!(
            eject(&problem, 100_000).is_some_and(|found| problem.is_solved_by(&found)),
            "seed {seed}"
        );
    }
}

#[test]
fn what_it_finds_keeps_to_every_rule() {
    let mut found = [0, 0];
    for seed in 0..2000 {
        let problem = random_problem(&mut Search::with_work_limit(0).random(seed));
        if let Some(solution) = eject(&problem, 200) {
            assert!(problem.is_solved_by(&solution), "{problem:?}");
            found[usize::from(problem.has_leftover_limit())] += 1;
        }
    }
    assert!(found.iter().all(|&found| found > 30), "{found:?}");
}

use rand::RngExt;

use super::*;
use crate::linear::material::exact::measure::Term;
use crate::linear::testing::{all_cuttings, random_problem};
use crate::search::{Random, Search};

/// Stretches the sizes unevenly, so that they fall inside the cells of a coarse grid.
fn make_fine(problem: &mut Problem, random: &mut Random) {
    const STRETCH: u64 = 1_000_003;
    problem
        .pieces
        .iter_mut()
        .for_each(|piece| piece.size = piece.size * STRETCH + random.random_range(0..3));
    for bar in &mut problem.bars {
        (bar.capacity, bar.min_fill) = (bar.capacity * STRETCH + 3, bar.min_fill * STRETCH);
    }
}

fn random_measure(problem: &Problem, random: &mut Random) -> (Measure, i64) {
    let mut counts: Vec<(u32, u32)> =
        (0..problem.pieces.len() as u32).map(|piece| (piece, random.random_range(1..3))).collect();
    while counts.len() > 1 && random.random_bool(0.8) {
        counts.remove(random.random_range(0..counts.len()));
    }
    let bar = random.random_bool(0.3).then(|| random.random_range(0..problem.bars.len()));
    let price = random.random_range(1..60i64 << 40);
    match random.random_range(0..4) {
        0 => (Measure::containing(bar, &counts), FORBIDDEN),
        1 => {
            let terms = counts.iter().map(|&(piece, weight)| Term { piece, weight, cap: u32::MAX });
            (
                Measure { terms: terms.collect(), divisor: 3, ..Measure::containing(bar, &[]) },
                -price,
            )
        }
        _ => (Measure::containing(bar, &counts), price),
    }
}

#[test]
fn pricing_finds_a_gain_exactly_when_some_pattern_has_one() {
    let search = Search::with_work_limit(u64::MAX);
    for seed in 0..15_000 {
        let random = &mut search.random(seed);
        let mut problem = random_problem(random);
        if seed % 2 == 0 {
            make_fine(&mut problem, random);
        }
        let measures: Vec<_> = (0..seed % 5).map(|_| random_measure(&problem, random)).collect();
        let prices = Prices {
            pieces: problem
                .pieces
                .iter()
                .map(|_| random.random_range(-10i64 << 40..50 << 40))
                .collect(),
            bars: problem
                .bars
                .iter()
                .map(|_| random.random_range(-20i64 << 40..120 << 40))
                .collect(),
            measures: measures.iter().map(|(measure, price)| (measure, *price)).collect(),
        };
        let gain = |cutting: &Cutting| {
            let pieces = cutting.iter().map(|(piece, count)| prices.pieces[piece] * count as i64);
            let measures =
                measures.iter().map(|(measure, price)| price * measure.of(cutting) as i64);
            pieces.chain(measures).sum::<i64>() - prices.bars[cutting.bar]
        };
        let mut possible = all_cuttings(&problem);
        possible.retain(|cutting| problem.bars[cutting.bar].available > 0);
        let most = possible.iter().map(gain).max().unwrap_or(0).max(0);

        // The first refinement counts the knives, where they are scarce.
        let offer = Pricer { refinements: seed as u32 / 10 % 3, ..Pricer::default() }
            .offer(&problem, &prices, Ask { threshold: 0, useful: 0, wanted: 10 }, &search.budget)
            .unwrap();
        assert!(offer.most_gain >= most && (most > 0 || offer.most_gain == 0), "seed {seed}");
        assert_eq!(offer.cuttings.is_empty(), most == 0, "seed {seed}");
        for (claimed, cutting) in &offer.cuttings {
            assert!(possible.contains(cutting) && gain(cutting) == *claimed, "seed {seed}");
        }
    }
}

use rand::RngExt;

use super::enumeration::PartialPattern;
use super::*;
use crate::linear::min_material::branch_and_price::rank_one::Term;
use crate::linear::model::Piece;
use crate::linear::testing::{all_patterns, classic_problem, random_problem};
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

fn random_rank_one(problem: &Problem, random: &mut Random) -> (RankOne, i64) {
    let mut counts: Vec<(u32, u32)> =
        (0..problem.pieces.len() as u32).map(|piece| (piece, random.random_range(1..3))).collect();
    while counts.len() > 1 && random.random_bool(0.8) {
        counts.remove(random.random_range(0..counts.len()));
    }
    let bar = random.random_bool(0.3).then(|| random.random_range(0..problem.bars.len()));
    let price = random.random_range(1..60i64 << 40);
    match random.random_range(0..4) {
        0 => (RankOne::containing(bar, &counts), FORBIDDEN),
        1 => {
            let terms = counts.iter().map(|&(piece, weight)| Term { piece, weight, cap: u32::MAX });
            (
                RankOne { terms: terms.collect(), divisor: 3, ..RankOne::containing(bar, &[]) },
                -price,
            )
        }
        _ => (RankOne::containing(bar, &counts), price),
    }
}

#[test]
fn pricing_finds_a_gain_exactly_when_some_pattern_has_one() {
    let search = Search::with_work_limit(u64::MAX);
    for seed in 0..15_000 {
        let random = &mut search.random(seed);
        let mut problem = random_problem(random);
        if seed % 2 == 0 && problem.is_classic() {
            make_fine(&mut problem, random);
        }
        let rank_ones: Vec<_> = (0..seed % 5).map(|_| random_rank_one(&problem, random)).collect();
        let mut possible = all_patterns(&problem);
        let barred: Vec<_> = possible
            .extract_if(.., |_| seed % 7 == 0 && random.random_bool(0.3))
            .map(Arc::new)
            .collect();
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
            rank_ones: rank_ones.iter().map(|(rank_one, price)| (rank_one, *price)).collect(),
            barred: &barred,
            shift: 36,
        };
        let gain = |pattern: &Pattern| prices.gain(&problem, pattern);
        possible.retain(|pattern| {
            let bar = &problem.bars[pattern.bar];
            let repeat = if problem.has_twins() { 1 } else { bar.min_repeat.into() };
            bar.available >= repeat
                && pattern.iter().all(|(piece, count)| count * repeat <= problem.pieces[piece].most)
        });
        let most = possible.iter().map(gain).max().unwrap_or(0).max(0);

        // The first refinement counts the knives, where they are scarce.
        let request = Request { threshold: 0, useful: 0, wanted: 10 };
        let mut pricer = Pricer { refinements: seed as u32 / 10 % 3, ..Pricer::default() };
        let by_table = pricer.offer(&problem, &prices, request, &search.budget).unwrap();
        let pool = problem.is_classic().then(|| Pool::list(&problem).0.unwrap());
        for offer in
            pool.map(|pool| pool.offer(&problem, &prices, request)).into_iter().chain([by_table])
        {
            assert!(offer.most_gain >= most && (most > 0 || offer.most_gain == 0), "seed {seed}");
            assert_eq!(offer.patterns.is_empty(), most == 0, "seed {seed}");
            for (claimed, pattern) in &offer.patterns {
                assert!(possible.contains(pattern) && gain(pattern) >= *claimed, "seed {seed}");
            }
        }
    }
}

#[test]
fn a_pool_has_every_pattern() {
    for seed in 0..5000 {
        let problem = classic_problem(&mut Search::with_work_limit(0).random(seed));
        let mut expected = all_patterns(&problem);
        expected.retain(|pattern| problem.bars[pattern.bar].available > 0);
        let mut listed = Pool::list(&problem).0.unwrap().0;
        listed.sort();
        expected.sort();
        assert_eq!(listed, expected, "{problem:?}");
    }
}

#[test]
fn listing_long_patterns_costs_more_than_listing_short_ones() {
    let steps = |pieces_in_a_bar: u64| {
        let mut problem = classic_problem(&mut Search::with_work_limit(0).random(0));
        let piece = |size| Piece { size, demand: 1, most: 1, ..Piece::PLAIN };
        problem.pieces = (10_000..10_500).rev().map(piece).collect();
        problem.rules.max_pieces = pieces_in_a_bar;
        let bar = &mut problem.bars[0];
        (bar.capacity, bar.min_fill, bar.available) = (10_000_000, 0, 500);
        let (pool, steps) = Pool::list(&problem);
        assert!(pool.is_none());
        steps
    };
    assert!(steps(400) > 5 * steps(3));
}

fn candidates(count: u32, random: &mut Random) -> Vec<Candidate> {
    let candidate = |piece| Candidate {
        piece,
        size: 900 - 20 * u64::from(piece) - random.random_range(0..20),
        limit: random.random_range(1..4),
        value: random.random_range(-100..1000),
        bonus: 0,
    };
    (0..count).map(candidate).collect()
}

#[test]
fn a_row_that_a_band_shares_is_never_below_a_row_of_its_own() {
    for seed in 0..60 {
        let random = &mut Search::with_work_limit(0).random(seed);
        let (candidates, mut problem) = (candidates(41, random), classic_problem(random));
        (problem.bars[0].capacity, problem.rules.max_pieces) = (2000, 5);
        let [own, shared] = [1, 2 + seed as usize % 7].map(|band| {
            let mut table = BoundTable::default();
            let frame = Frame {
                capacity: 2000,
                window: (seed % 2 == 0).then_some(3),
                toll: 0,
                layers: if seed % 3 == 0 { 5 } else { 1 },
                counts_lengths: false,
                grid_shift: seed as u32 % 5,
                band,
            };
            table.fill(&candidates, &frame);
            table
        });
        for (from, candidate) in candidates.iter().enumerate() {
            for used in candidate.size..=2000 {
                let room = problem.room(0).after(used, 1);
                let (own, shared) = (own.bound(from, room), shared.bound(from, room));
                // What is far below 0 stands for no pattern at all.
                assert!(shared >= own || own < -1_000_000, "seed {seed}");
            }
        }
    }
}

#[test]
fn looking_at_a_candidate_that_is_used_up_counts_as_work() {
    let random = &mut Search::with_work_limit(0).random(0);
    let (candidates, problem) = (candidates(1, random), classic_problem(random));
    let (table, links) = (BoundTable::default(), []);
    let mut enumeration = Enumeration::new(&candidates, &links, &[], &table);
    enumeration.limits[0] = 0;
    enumeration.try_candidate(0, PartialPattern { room: problem.room(0), gain: 0 });
    assert!(enumeration.steps > 0);
}

//! Small random problems with every rule, and their optimum by brute force.

pub mod jobs;
pub mod planted;

use std::collections::HashMap;

use rand::RngExt;
use rand::seq::index::sample;

use super::model::{Bar, Charge, Pattern, PatternRules, Piece, Problem, UNLIMITED};
use crate::search::Random;

/// Few sizes, so that problems often share remainders and a confused cache would show.
const SIZES: [u64; 9] = [57, 50, 41, 34, 33, 28, 22, 15, 11];
const CAPACITIES: [u64; 5] = [100, 90, 80, 60, 40];

/// With any of the rules beyond the knife and leftover limits.
pub fn random_problem(random: &mut Random) -> Problem {
    let mut problem = classic_problem(random);
    if random.random_bool(0.4) {
        return problem;
    }
    let Problem { pieces, bars, rules } = &mut problem;
    let mut sometimes = [(); 7].map(|()| random.random_bool(0.3)).into_iter();
    let mut is_drawn = || sometimes.next() == Some(true);
    let min_repeat = if is_drawn() { random.random_range(2..=3) } else { 1 };
    if is_drawn() && pieces.len() > 1 && min_repeat == 1 {
        let twin = random.random_range(1..pieces.len());
        pieces[twin].size = pieces[twin - 1].size;
    }
    if is_drawn() {
        bars.iter_mut().for_each(|bar| bar.material = random.random_range(0..2));
        pieces.iter_mut().for_each(|piece| piece.materials = random.random_range(1..4));
    }
    if is_drawn() {
        rules.max_lengths = random.random_range(1..=2);
    }
    let (has_gap, has_credit, has_values) = (is_drawn(), is_drawn(), is_drawn());
    for bar in bars.iter_mut() {
        bar.cost = bar.cost.max(bar.capacity * u64::from(has_credit || has_values)) * 3;
        bar.min_repeat = min_repeat;
        bar.leftovers.remnant_fill = (bar.capacity - 20) * u64::from(has_gap || has_credit);
        bar.leftovers.scrap_fill = (bar.capacity - 6) * u64::from(has_gap);
        let rate = random.random_range(1..=3) * i64::from(has_credit);
        bar.leftovers.remnant = Charge { fixed: -rate * bar.capacity as i64, per_size: rate };
    }
    for piece in pieces.iter_mut().filter(|_| has_values || min_repeat > 1) {
        piece.most = piece.most.saturating_add(random.random_range(0..4));
        piece.value = random.random_range(-1..=3) * piece.size as i64 * i64::from(has_values);
    }
    problem
}

pub fn classic_problem(random: &mut Random) -> Problem {
    let plain = random.random_bool(0.3);
    let sometimes = |random: &mut Random| !plain && random.random_bool(0.3);
    let lengths = random.random_range(1..=5);
    let mut chosen = sample(random, SIZES.len(), lengths).into_vec();
    chosen.sort_unstable();
    let pieces = chosen.into_iter().map(|index| {
        let demand = random.random_range(u64::from(plain)..=5);
        let extra =
            if sometimes(random) { [1, 3, UNLIMITED][random.random_range(0..3)] } else { 0 };
        Piece { size: SIZES[index], demand, most: demand.saturating_add(extra), ..Piece::PLAIN }
    });
    let pieces = pieces.collect();
    let leftover = if sometimes(random) { random.random_range(3..40) } else { u64::MAX };
    let bars = (0..random.random_range(1..=3)).map(|_| {
        let capacity = CAPACITIES[random.random_range(0..CAPACITIES.len())];
        Bar {
            capacity,
            min_fill: capacity.saturating_sub(leftover),
            cost: if sometimes(random) { random.random_range(0..120) } else { capacity },
            available: if sometimes(random) { random.random_range(0..6) } else { UNLIMITED },
            ..Bar::PLAIN
        }
    });
    let bars = bars.collect();
    let max_pieces = if sometimes(random) { random.random_range(1..=4) } else { UNLIMITED };
    Problem { pieces, bars, rules: PatternRules { max_pieces, ..PatternRules::NONE } }
}

/// Every pattern that fits and exceeds no piece's `most`.
pub fn all_patterns(problem: &Problem) -> Vec<Pattern> {
    let mut patterns = Vec::new();
    for (index, bar) in problem.bars.iter().enumerate() {
        let mut partial = vec![Pattern::new(index, [])];
        for (piece, number) in problem.pieces.iter().zip(0..) {
            let longer = partial.iter().flat_map(|pattern| {
                let most = piece.most.min((bar.capacity - problem.fill(pattern)) / piece.size);
                (0..=most as u32).map(move |count| {
                    Pattern::new(index, pattern.counts.iter().copied().chain([(number, count)]))
                })
            });
            partial = longer.collect();
        }
        patterns.extend(
            partial
                .into_iter()
                .filter(|pattern| !pattern.counts.is_empty() && problem.fits(pattern)),
        );
    }
    patterns
}

/// (patterns, cost), with patterns rising and costs falling.
pub type Staircase = Vec<(usize, u128)>;

pub fn pareto(mut points: Staircase) -> Staircase {
    points.sort_unstable();
    points.dedup_by(|next, kept| next.1 >= kept.1);
    points
}

/// `None` if the problem is infeasible. Under a least repeat, twins could do better than this.
pub fn least_cost(problem: &Problem) -> Option<u128> {
    staircase_with(problem, &all_patterns(problem), false, &mut HashMap::new())
        .last()
        .map(|point| point.1)
}

/// By trying every pattern at every repeat. Twins count as different lengths.
pub fn staircase(problem: &Problem) -> Staircase {
    staircase_with(problem, &all_patterns(problem), true, &mut HashMap::new())
}

fn staircase_with(
    rest: &Problem,
    patterns: &[Pattern],
    counts_setups: bool,
    known: &mut HashMap<Vec<u64>, Staircase>,
) -> Staircase {
    let Some(needed) = rest.pieces.iter().position(|piece| piece.demand > 0) else {
        return vec![(0, 0)];
    };
    let pieces = rest.pieces.iter().flat_map(|piece| [piece.demand, piece.most]);
    let state: Vec<u64> = pieces.chain(rest.bars.iter().map(|bar| bar.available)).collect();
    if !known.contains_key(&state) {
        let mut points = Vec::new();
        for pattern in
            patterns.iter().filter(|pattern| pattern.iter().any(|(piece, _)| piece == needed))
        {
            let (bar, least) = (rest.bars[pattern.bar], rest.bars[pattern.bar].min_repeat.into());
            // Where setups do not count, a longer run is two shorter ones.
            let longest = if counts_setups {
                rest.pieces.iter().map(|piece| piece.demand).fold(least, u64::max)
            } else {
                2 * least - 1
            };
            let limits = pattern.iter().map(|(piece, count)| rest.pieces[piece].most / count);
            for repeat in least..=limits.fold(longest.min(bar.available), u64::min) {
                let mut after = rest.clone();
                after.cut(pattern, repeat);
                let tails = staircase_with(&after, patterns, counts_setups, known).into_iter();
                points.extend(tails.map(|(setups, cost)| {
                    (
                        setups + usize::from(counts_setups),
                        cost + u128::from(rest.cost(pattern) * repeat),
                    )
                }));
            }
        }
        known.insert(state.clone(), pareto(points));
    }
    known[&state].clone()
}

//! Chooses the bars and the overrun before any pattern, so that the lengths add up.
//!
//! Under a leftover limit, a plan's bars are as long as its pieces but for a little. A search that fills
//! one bar after another would meet that only by luck, at the last bar. So numbers of bars near the LP's are
//! drawn until the sums agree.

use rand::RngExt;

use crate::linear::min_material::heuristics::parameters::{
    BALANCE_TRIES, FIRST_BALANCE_TRIES, MOST_EJECTED_PIECES, OVERRUN_TRIES, STEPS_PER_BALANCED_BAR,
    WASTE_MARGIN,
};
use crate::linear::model::{Pattern, Problem, Solution};
use crate::linear::recut::sampling::between;
use crate::search::{Budget, Random};

pub struct Balance {
    /// The runs that stay as they are.
    pub bulk: Solution,
    /// How many of each bar, and of each piece, the rest of the plan has.
    pub bars: Vec<u64>,
    pub pieces: Vec<u64>,
}

/// The LP's whole bars, but for `released` of each pattern.
pub fn rounded_down(problem: &Problem, relaxed: &[(Pattern, f64)], released: u64) -> Solution {
    let runs = relaxed
        .iter()
        .map(|(pattern, value)| (pattern.clone(), (*value as u64).saturating_sub(released)));
    let mut solution = Solution { runs: runs.collect() };
    solution.tidy();
    problem.valid_part(solution)
}

/// The search is freest where the average bar leaves half of what it may, so a balance far from both limits is
/// tried first.
pub fn find(
    problem: &Problem,
    relaxed: &[(Pattern, f64)],
    cutoff: u128,
    random: &mut Random,
    budget: &Budget,
) -> Option<Balance> {
    let margin = between(WASTE_MARGIN, random);
    let margins = if problem.bars.iter().all(|bar| bar.most_leftover() == 0) {
        &[0.0][..]
    } else {
        &[margin, margin / 4.0, 0.0]
    };
    margins.iter().find_map(|&margin| with_margin(problem, relaxed, cutoff, margin, random, budget))
}

/// The more bars the rest has, the more they may leave in all, so the bulk shrinks until the sums can agree.
fn with_margin(
    problem: &Problem,
    relaxed: &[(Pattern, f64)],
    cutoff: u128,
    margin: f64,
    random: &mut Random,
    budget: &Budget,
) -> Option<Balance> {
    let mut released = random.random_range(0..2);
    loop {
        let bulk = rounded_down(problem, relaxed, released);
        let rest = &problem.after(&bulk);
        (rest.needed_pieces() <= MOST_EJECTED_PIECES).then_some(())?;
        let mut usual = vec![0.0; rest.bars.len()];
        relaxed.iter().for_each(|(pattern, value)| usual[pattern.bar] += value);
        bulk.runs.iter().for_each(|(pattern, repeat)| usual[pattern.bar] -= *repeat as f64);
        let money = cutoff.checked_sub(bulk.cost(problem))?;
        if let Some((bars, pieces)) = cheapest(rest, &usual, money, margin, random, budget) {
            return Some(Balance { bulk, bars, pieces });
        }
        (!bulk.runs.is_empty() && !budget.is_stopped()).then_some(())?;
        released = 2 * released + 1;
    }
}

/// Numbers of bars and of pieces that agree and cost less than `money`.
fn cheapest(
    rest: &Problem,
    usual: &[f64],
    mut money: u128,
    margin: f64,
    random: &mut Random,
    budget: &Budget,
) -> Option<(Vec<u64>, Vec<u64>)> {
    let needed = rest.needed_length() as f64;
    let about = needed / rest.longest_capacity() as f64;
    let may_overrun: Vec<usize> = (0..rest.pieces.len())
        .filter(|&piece| rest.pieces[piece].most > rest.pieces[piece].demand)
        .collect();
    let most_bars = rest.needed_pieces() + OVERRUN_TRIES as u64;
    let (mut bars, mut best) = (vec![0; rest.bars.len()], None);
    let choices = (2 * about as u64 + 2)
        .saturating_pow(bars.len() as u32 - 1 + 2 * u32::from(!may_overrun.is_empty()));
    let tries = choices.saturating_mul(4).min(BALANCE_TRIES / bars.len() as u64);
    for attempt in 0..tries {
        if best.is_some() && attempt >= FIRST_BALANCE_TRIES
            || attempt % 256 == 0
                && budget.spend(256 * STEPS_PER_BALANCED_BAR * bars.len() as u64).is_err()
        {
            break;
        }
        // The later the try, the further it strays.
        let straying = (attempt as f64 / FIRST_BALANCE_TRIES.min(tries / 2) as f64).min(1.0);
        let reach = random.random::<f64>() * (1.0 + about * straying);
        let last = random.random_range(0..bars.len());
        let fill = |bar: usize, share: f64| {
            rest.bars[bar].capacity as f64 - share * rest.bars[bar].most_leftover() as f64
        };
        let mut held = 0.0;
        for (bar, count) in bars.iter_mut().enumerate().filter(|&(bar, _)| bar != last) {
            *count = ((usual[bar] + 0.5 + reach * random.random_range(-1.0..1.0)) as u64)
                .min(rest.bars[bar].available);
            held += *count as f64 * fill(bar, margin);
        }
        let more = u64::from(!may_overrun.is_empty() && straying == 1.0)
            * u64::from(random.random::<u32>().trailing_zeros());
        bars[last] = (((needed - held) / fill(last, margin)).ceil() as u64)
            .saturating_add(more)
            .min(rest.bars[last].available);
        let cost: u128 = bars
            .iter()
            .zip(&rest.bars)
            .map(|(&count, bar)| u128::from(count) * u128::from(bar.cost))
            .sum();
        let all = |share: f64| {
            bars.iter()
                .enumerate()
                .map(|(bar, &count)| count as f64 * fill(bar, share))
                .sum::<f64>()
        };
        let (least, most) = (all(1.0 - margin) - needed, all(margin) - needed);
        if cost < money
            && most >= 0.0
            && bars.iter().fold(0, |all: u64, &count| all.saturating_add(count)) <= most_bars
            && let Some(overrun) = overrun_within(rest, &may_overrun, least, most, random)
        {
            let mut pieces: Vec<u64> = rest.pieces.iter().map(|piece| piece.demand).collect();
            overrun.into_iter().for_each(|piece| pieces[piece] += 1);
            (money, best) = (cost, Some((bars.clone(), pieces)));
        }
    }
    best
}

/// Extra pieces whose sizes add up to between `least` and `most`. The last is the longest that fits.
fn overrun_within(
    rest: &Problem,
    may_overrun: &[usize],
    least: f64,
    most: f64,
    random: &mut Random,
) -> Option<Vec<usize>> {
    let (mut overrun, mut length) = (Vec::new(), 0.0);
    for _ in 0..OVERRUN_TRIES {
        if length >= least {
            return Some(overrun);
        }
        let size = |piece: usize| rest.pieces[piece].size as f64;
        let fitting =
            &may_overrun[may_overrun.partition_point(|&piece| length + size(piece) > most)..];
        let longest = *fitting.first()?;
        let piece = if length + size(longest) >= least {
            longest
        } else {
            fitting[random.random_range(0..fitting.len())]
        };
        let taken = overrun.iter().filter(|&&other| other == piece).count() as u64;
        if rest.pieces[piece].demand + taken < rest.pieces[piece].most {
            overrun.push(piece);
            length += size(piece);
        }
    }
    None
}

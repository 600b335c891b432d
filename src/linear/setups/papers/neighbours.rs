//! The patterns of the LP local search: INIT (section 2.1) and PATGEN (section 2.2).

use std::cmp::Reverse;

use crate::linear::problem::{Cutting, Problem};

/// INIT: each pattern takes one of every piece that fits, those in the fewest patterns first.
pub fn initial(problem: &Problem, patterns: usize) -> Vec<Cutting> {
    let mut order: Vec<usize> = (0..problem.pieces.len()).collect();
    order.sort_by_key(|&piece| Reverse(problem.pieces[piece].demand));
    let by_demand = first_fit(problem, patterns, order);
    if covers(problem, &by_demand) {
        return by_demand;
    }
    // Longest first packs tighter, and so needs fewer patterns.
    first_fit(problem, patterns, (0..problem.pieces.len()).collect())
}

pub fn covers(problem: &Problem, cuttings: &[Cutting]) -> bool {
    let mut covered = vec![false; problem.pieces.len()];
    cuttings.iter().flat_map(Cutting::iter).for_each(|(piece, _)| covered[piece] = true);
    !covered.contains(&false)
}

fn first_fit(problem: &Problem, patterns: usize, mut order: Vec<usize>) -> Vec<Cutting> {
    let mut appearances = vec![0; order.len()];
    let pattern = |_| {
        order.sort_by_key(|&piece| appearances[piece]);
        let (mut room, mut counts) = (problem.bars[0].capacity, Vec::new());
        for &piece in &order {
            if problem.pieces[piece].size <= room && (counts.len() as u64) < problem.max_pieces {
                room -= problem.pieces[piece].size;
                appearances[piece] += 1;
                counts.push((piece as u32, 1));
            }
        }
        Cutting::new(0, counts)
    };
    (0..patterns).map(pattern).collect()
}

/// PATGEN: one more of `added`, making room and then filling up by dual per length. `order` has the
/// highest first.
pub fn with_one_more(
    problem: &Problem,
    cutting: &Cutting,
    added: usize,
    order: &[usize],
) -> Option<Cutting> {
    let mut counts = vec![0; order.len()];
    cutting.iter().for_each(|(piece, count)| counts[piece] = count);
    counts[added] += 1;
    let capacity = problem.bars[0].capacity;
    let size = |piece: usize| problem.pieces[piece].size;
    let mut fill = cutting.fill(problem) + size(added);
    let mut pieces = cutting.piece_count() + 1;
    for &piece in order.iter().rev().filter(|&&piece| piece != added) {
        let excess = fill
            .saturating_sub(capacity)
            .div_ceil(size(piece))
            .max(pieces.saturating_sub(problem.max_pieces));
        let fewer = excess.min(counts[piece]);
        (counts[piece], fill, pieces) =
            (counts[piece] - fewer, fill - fewer * size(piece), pieces - fewer);
    }
    let mut room = capacity.checked_sub(fill)?;
    let mut knives = problem.max_pieces.checked_sub(pieces)?;
    for &piece in order {
        if size(piece) <= room && knives > 0 {
            (counts[piece], room, knives) = (counts[piece] + 1, room - size(piece), knives - 1);
        }
    }
    Some(Cutting::new(0, (0..).zip(counts).map(|(piece, count)| (piece, count as u32))))
}

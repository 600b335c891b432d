//! What the shared cache knows about the least cost of some panels.
//!
//! The key is one material's remaining panels with all else that decides their optimum, packed into
//! bits. docs/methods/panels.md gives the format.

use super::incumbent::Best;
use super::model::{Cost, Length};
use super::problem::{INFEASIBLE, Problem};
use super::remainder::Remainder;
use super::solution::{Pattern, Run, Solution, cost_of};
use super::tree::Tree;
use crate::cache::{Cache, Entry, Reach};
use crate::linear::memo::bits::{BitReader, BitWriter};

/// Leads every key. The keys of linear jobs start with a number below 2^20, and no code of a number
/// is the start of another's.
const FORMAT: u64 = (1 << 20) + 1;
/// Kinds and nodes that the tails of one plan may hold in all: a few milliseconds' work.
const TAIL_ALLOWANCE: usize = 400_000;

/// What is proven about the whole problem: a bound, and a solution that reaches it unless there is none.
pub fn recall(cache: &Cache, problem: &Problem, reach: Reach) -> Option<(Cost, Option<Solution>)> {
    let entry = cache.get(&key(problem, &Remainder::whole(problem)), reach)?;
    let Some(bytes) = &entry.optimal_plan else {
        return (entry.lower_bound == INFEASIBLE).then_some((INFEASIBLE, None));
    };
    let solution = Solution::new(problem, decode(problem, bytes)?)?;
    (solution.is_complete() && solution.rank.cost == entry.lower_bound)
        .then_some((entry.lower_bound, Some(solution)))
}

/// Keeps a proof. With an optimum goes what is left of it as it is cut in order: each such tail is
/// optimal for its panels, since a cheaper one would make the whole cheaper.
pub fn keep(cache: &Cache, problem: &Problem, best: &Best) {
    let mut rest = Remainder::whole(problem);
    if best.bound == INFEASIBLE {
        cache.put(
            &key(problem, &rest),
            Entry { lower_bound: INFEASIBLE, optimal_plan: None },
            Reach::Service,
        );
    }
    if !best.is_optimal() {
        return;
    }
    let mut runs = best.solution.runs.clone();
    let nodes: usize = runs.iter().map(|run| run.pattern.tree.nodes.len()).sum();
    let tails =
        (TAIL_ALLOWANCE / (problem.kinds.len() + problem.stock.len() + nodes)).clamp(1, 1000);
    let is_sheet_by_sheet = best.solution.sheet_count() <= tails as u64;
    for _ in 0..tails {
        let Some(Run { pattern, repeat }) = runs.first().cloned() else { break };
        let entry = Entry {
            lower_bound: cost_of(problem, &runs),
            optimal_plan: Some(encode(problem, &rest, &runs)),
        };
        cache.put(&key(problem, &rest), entry, Reach::Service);
        runs[0].repeat -=
            rest.cut(pattern.stock, &pattern.counts, if is_sheet_by_sheet { 1 } else { repeat });
        runs.retain(|run| run.repeat > 0);
    }
}

fn key(problem: &Problem, rest: &Remainder) -> Box<[u8]> {
    let Problem { kinds, stock, kerf, stages, min_remnant_size, .. } = problem;
    let (mut bits, panels) = (BitWriter::default(), rest.demand.iter().sum::<u64>());
    let first_axis = stages.first_axis.map_or(0, |axis| axis as u64 + 1);
    bits.extend([
        FORMAT,
        *kerf as u64,
        stages.most.wrapping_add(1).into(),
        stages.exact.into(),
        first_axis,
        *min_remnant_size as u64,
    ]);
    bits.push(left_of(&rest.available).count() as u64);
    for (index, available) in left_of(&rest.available) {
        let (stock, limit) = (&stock[index], if available < panels { available } else { 0 });
        bits.extend(stock.size.map(|side| side as u64));
        bits.extend([
            (stock.cost >> 64) as u64,
            stock.cost as u64,
            limit,
            stock.defects.len() as u64,
        ]);
        // A defect may begin in the trim, before the origin.
        let corners = stock.defects.iter().flat_map(|defect| [defect.min, defect.max]);
        corners.for_each(|corner| bits.extend(corner.map(|at: Length| at.max(0) as u64)));
    }
    bits.push(left_of(&rest.demand).count() as u64);
    for (index, demand) in left_of(&rest.demand) {
        bits.extend(kinds[index].size.map(|side| side as u64));
        bits.extend([kinds[index].can_turn.into(), demand]);
    }
    bits.finish()
}

/// Kinds and sheets are numbered among those that are left.
fn encode(problem: &Problem, rest: &Remainder, runs: &[Run]) -> Box<[u8]> {
    let [kinds, sheets] = [&rest.demand, &rest.available]
        .map(|counts| left_of(counts).map(|(index, _)| index).collect::<Vec<_>>());
    let number = |among: &[usize], index| among.partition_point(|&other| other < index) as u64;
    let mut bits = BitWriter::default();
    bits.push(runs.len() as u64);
    for Run { pattern, repeat } in runs {
        let nodes = &pattern.tree.nodes;
        bits.extend([
            number(&sheets, pattern.stock),
            *repeat,
            nodes[0].axis() as u64,
            nodes.len() as u64 - 1,
        ]);
        for node in &nodes[1..] {
            let content = node.kind().map_or(0, |kind| {
                1 + 2 * number(&kinds, kind) + u64::from(node.size != problem.kinds[kind].size)
            });
            bits.extend([node.parent() as u64, content]);
        }
    }
    bits.finish()
}

fn left_of(counts: &[u64]) -> impl Iterator<Item = (usize, u64)> {
    counts.iter().copied().enumerate().filter(|&(_, count)| count > 0)
}

/// `None` unless `bytes` hold trees that can be sawn from the problem's sheets.
fn decode(problem: &Problem, bytes: &[u8]) -> Option<Vec<Run>> {
    let mut bits = BitReader::new(bytes);
    let mut below =
        |end: usize| bits.next().filter(|&value| value < end as u64).map(|value| value as usize);
    let runs = (0..below(usize::MAX)?).map(|_| {
        let (stock, repeat) = (below(problem.stock.len())?, below(u32::MAX as usize)? as u64);
        let mut tree = Tree::empty(below(2)?);
        for _ in 0..below(usize::MAX)? {
            let parent =
                below(tree.nodes.len()).filter(|&parent| tree.nodes[parent].kind().is_none())?;
            let Some(content) = below(2 * problem.kinds.len() + 1)?.checked_sub(1) else {
                tree.add_group(parent, 1 - tree.nodes[parent].axis());
                continue;
            };
            let kind = &problem.kinds[content / 2];
            tree.add_panel(parent, content / 2, kind.orientations().nth(content % 2)?);
        }
        let tree = Some(tree.finish())
            .filter(|tree| tree.is_within(problem.stock[stock].size, problem.stages))?;
        Some(Run { pattern: Pattern::new(problem, stock, &tree)?, repeat })
    });
    runs.collect()
}

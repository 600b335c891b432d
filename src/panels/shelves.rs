//! A first plan at once: strips by decreasing size, each pattern repeated as often as it can be.
//!
//! The strips are first-fit decreasing height (Coffman, Garey, Johnson and Tarjan), applied again
//! inside each strip. Repeating a pattern uses up at least half of what is left of one of its kinds, so
//! the time grows with the number of kinds and hardly with the quantities.

use super::catalogue::Catalogue;
use super::model::Pair;
use super::problem::{Count, Problem, fits, rough_area, take};
use super::solution::{Pattern, Run, Solution};
use super::tree::{Positioner, ROOT, Tree, alone};

/// Deeper stages gain a first plan next to nothing.
const MOST_STAGES: u32 = 4;
/// Kinds of sheet tried for each pattern, times the kinds of panel. It keeps a large job to one try.
const TRIED_SHEETS_TIMES_KINDS: usize = 3000;

/// `runs`, and as much of what they leave out as the stock allows.
pub fn complete(problem: &Problem, runs: Vec<Run>) -> Option<Solution> {
    let start = Solution::new(problem, runs)?;
    let with_tiers = |base: &Solution, tiers: usize| {
        let wanted = base.missing.iter().filter(|short| problem.kinds[short.kind].tier < tiers);
        let added = pack(problem, &wanted.copied().collect::<Vec<_>>(), base.spare_stock(problem));
        base.exchange(problem, &[], &added)
    };
    let all = with_tiers(&start, usize::MAX)?;
    if all.is_complete() || problem.tier_count() == 1 {
        return Some(all);
    }
    // The stock is short. Bisect for the most tiers that fit, and serve the next one first.
    let (mut whole, mut fitting, mut too_many) = (start.clone(), 0, problem.tier_count());
    while too_many - fitting > 1 {
        let tiers = fitting.midpoint(too_many);
        let tried = with_tiers(&start, tiers)?;
        if tried.rank.missing_area[..tiers].iter().all(|&area| area == 0) {
            (whole, fitting) = (tried, tiers);
        } else {
            too_many = tiers;
        }
    }
    let by_priority = with_tiers(&with_tiers(&whole, too_many)?, usize::MAX)?;
    Some(if by_priority.rank < all.rank { by_priority } else { all })
}

/// As much of `wanted` as it finds room for.
fn pack(problem: &Problem, wanted: &[Count], mut available: Vec<u64>) -> Vec<Run> {
    let mut shelves = Shelves { problem, catalogue: Catalogue::new(problem, wanted), only: None };
    let mut sheets: Vec<usize> = (0..problem.stock.len()).collect();
    sheets
        .sort_by(|&a, &b| problem.stock[a].unit_price().total_cmp(&problem.stock[b].unit_price()));
    let tries = (TRIED_SHEETS_TIMES_KINDS / wanted.len().max(1)).clamp(1, 32);
    let (mut runs, mut placements) = (Vec::new(), 0);
    let sheet_area = problem.stock.iter().map(|stock| rough_area(stock.size)).fold(0.0, f64::max);
    let mut bulk = wanted.iter().map(|wanted| wanted.kind);
    loop {
        let fills_sheet = |&kind: &usize| {
            shelves.catalogue.left(kind) as f64 * problem.kinds[kind].area() >= sheet_area
        };
        // Once a huge job's plan is long, each kind that can fill sheets alone gets a pattern of its
        // own, and only the rest is mixed. That bounds the size of the plan.
        let is_long = problem.mixed_placements.is_some_and(|most| placements > most);
        let only = is_long.then(|| bulk.find(fills_sheet)).flatten();
        let (mut best, mut tried) = (None::<(f64, usize, Tree)>, 0);
        sheets.retain(|&stock| {
            if available[stock] == 0 || tried == tries {
                return available[stock] > 0;
            }
            let found = shelves.fullest(stock, tries > 1, only);
            let Some((area, tree)) = found else { return false };
            let price = problem.stock[stock].cost as f64 / area;
            tried += 1;
            if best.as_ref().is_none_or(|best| price < best.0) {
                best = Some((price, stock, tree));
            }
            true
        });
        let Some(pattern) = best.and_then(|(_, stock, tree)| Pattern::new(problem, stock, &tree))
        else {
            return runs;
        };
        let times = pattern.counts.iter().map(|cut| shelves.catalogue.left(cut.kind) / cut.count);
        let repeat = times.fold(available[pattern.stock], u64::min);
        pattern.counts.iter().for_each(|cut| shelves.catalogue.take(cut.kind, cut.count * repeat));
        take(&mut available[pattern.stock], repeat);
        placements += pattern.tree.panels().count();
        runs.push(Run { pattern, repeat });
    }
}

struct Shelves<'a> {
    problem: &'a Problem,
    catalogue: Catalogue,
    /// The one kind that the pattern in hand is to hold, if any.
    only: Option<usize>,
}

impl Shelves<'_> {
    /// The fullest of a few ways to fill a sheet, and its area. `None` if nothing that is left fits.
    fn fullest(
        &mut self,
        stock: usize,
        is_thorough: bool,
        only: Option<usize>,
    ) -> Option<(f64, Tree)> {
        let (problem, mut best) = (self.problem, None::<(f64, Tree)>);
        self.only = only;
        let ways = [false, true].into_iter().flat_map(|longest_first| {
            problem.stages.first_axes().map(move |axis| (axis, longest_first))
        });
        for (axis, longest_first) in ways {
            let mut tree = Tree::empty(axis);
            self.fill(&mut tree, ROOT, problem.stock[stock].size, None, longest_first);
            let mut tree = tree.finish();
            tree.panels().for_each(|(kind, _)| self.catalogue.put_back(kind));
            Positioner::default().clear_defects(&mut tree, problem, stock, |_| {});
            let area = tree.filled_area();
            if area > best.as_ref().map_or(0.0, |best| best.0) {
                best = Some((area, tree));
            }
            if best.is_some() && !is_thorough {
                break;
            }
        }
        best.or_else(|| {
            let tree = self.catalogue.kinds_left().find_map(|kind| alone(problem, stock, kind))?;
            Some((tree.filled_area(), tree))
        })
    }

    /// Cuts `room` into strips, the first of which starts with the panel `first`.
    fn fill(
        &mut self,
        tree: &mut Tree,
        group: usize,
        mut room: Pair,
        mut first: Option<(usize, Pair)>,
        longest_first: bool,
    ) {
        let (axis, stage) = (tree.nodes[group].axis(), tree.nodes[group].depth + 1);
        let stages = self.problem.stages;
        // Inside a strip, the panel that comes nearest to its width wastes least.
        let by = if group == ROOT && !longest_first && !stages.forbids_trim(stage) {
            axis
        } else {
            1 - axis
        };
        while let Some((kind, size)) = first.take().or_else(|| self.next(by, room)) {
            if stage < stages.most.min(MOST_STAGES) {
                let (strip, mut its_room) = (tree.add_group(group, 1 - axis), room);
                its_room[axis] = size[axis];
                self.fill(tree, strip, its_room, Some((kind, size)), false);
            } else if stages.forbids_trim(stage) && size[1 - axis] != room[1 - axis] {
                return;
            } else {
                tree.add_panel(group, kind, size);
                self.catalogue.take(kind, 1);
            }
            room[axis] -= size[axis];
        }
    }

    fn next(&self, by: usize, room: Pair) -> Option<(usize, Pair)> {
        let Some(kind) = self.only else { return self.catalogue.largest(by, room) };
        let size = self.problem.kinds[kind].orientations().find(|&size| fits(size, room))?;
        (self.catalogue.left(kind) > 0).then_some((kind, size))
    }
}

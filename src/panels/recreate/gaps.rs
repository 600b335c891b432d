//! The places in a tree where another panel can go, and what it costs to put one there.
//!
//! There is a gap at the end of each group and beside each panel. It can grow, because the strips
//! around it can widen into the sheet's other gaps. Sizes here are along a node's axis and across it,
//! so they swap from each node to its children.

use super::tuning::GAP_SIZE_WEIGHT;
use crate::panels::model::{Length, Pair, turned};
use crate::panels::problem::{Problem, Stages, fits, rough_area};
use crate::panels::tree::{ROOT, Tree};

/// A sheet, or the part of it that may be used, and the rules for cutting it.
#[derive(Clone, Copy)]
pub struct Frame {
    pub room: Pair,
    pub stages: Stages,
}

#[derive(Clone, Copy)]
pub struct Gap {
    /// The largest panel that it takes, once the strips around it have grown.
    most: Pair,
    /// Its size before anything grows.
    now: [f32; 2],
    /// The node that takes the panel. `None` is a new root above the present one.
    node: Option<u32>,
    is_along_y: bool,
    /// A panel must be exactly `most` across, since it cannot be trimmed.
    is_exact: bool,
}

/// What a group hands down to its children.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    /// By how much it can grow along its axis.
    slack: Length,
    /// How far it reaches across, now and at most.
    width: Length,
    most_width: Length,
}

/// The gaps of one sheet.
#[derive(Clone, Default)]
pub struct Gaps {
    pub all: Vec<Gap>,
    /// No gap takes a panel that is larger along x or y, or in area.
    pub largest: Pair,
    pub largest_area: f64,
    /// The root of the sum of the squares of their areas, so that one large gap is worth more than
    /// many small ones (Gardeyn and Wauters).
    pub worth: f64,
}

/// From x and y to along and across, and back.
fn oriented(size: Pair, is_along_y: bool) -> Pair {
    if is_along_y { turned(size) } else { size }
}

impl Frame {
    pub fn whole(problem: &Problem, stock: usize) -> Self {
        Self { room: problem.stock[stock].size, stages: problem.stages }
    }

    pub fn empty_tree(self) -> Tree {
        Tree::empty(self.stages.first_axis.unwrap_or(1))
    }
}

impl Gap {
    /// The area that a panel of `size` would spoil here, if it fits: the smaller of the two pieces
    /// that it leaves, and what the gap must grow by.
    pub fn loss(&self, size: Pair) -> Option<f32> {
        let size = oriented(size, self.is_along_y);
        if !fits(size, self.most) || self.is_exact && size[1] != self.most[1] {
            return None;
        }
        let [along, across] = size.map(|side| side as f32);
        let [length, width] = [self.now[0].max(along), self.now[1].max(across)];
        let growth = (length - self.now[0]) * width + (width - self.now[1]) * length;
        let smaller_rest = ((length - along) * width).min(along * (width - across));
        Some(smaller_rest + growth + GAP_SIZE_WEIGHT * length * width)
    }

    pub fn fill(&self, tree: &mut Tree, kind: usize, size: Pair) {
        if self.node.is_none() {
            tree.deepen();
        }
        tree.insert(self.node.map_or(ROOT, |node| node as usize), kind, size);
    }
}

impl Gaps {
    pub fn copy_from(&mut self, source: &Self) {
        self.all.clone_from(&source.all);
        (self.largest, self.largest_area, self.worth) =
            (source.largest, source.largest_area, source.worth);
    }

    /// Lists the gaps that could take a panel of the `smallest` sides. `reaches` is room to work in.
    pub fn survey(
        &mut self,
        tree: &Tree,
        Frame { room, stages }: Frame,
        smallest: Pair,
        reaches: &mut Vec<Reach>,
    ) {
        self.all.clear();
        (self.largest, self.largest_area) = ([0; 2], 0.0);
        reaches.resize(reaches.len().max(tree.nodes.len()), Reach::default());
        let is_root_along_y = tree.root().axis() == 1;
        let ([length, width], used) =
            (oriented(room, is_root_along_y), oriented(tree.root().size, is_root_along_y));
        // The root's strips run right across the sheet, as if it filled a parent of that size.
        let sheet = Reach { slack: 0, width: length, most_width: length };
        let (mut squares, mut deepest, mut strips) = (0.0, 0, 0);
        for (index, node) in tree.nodes.iter().enumerate() {
            let is_along_y = node.axis() == 1;
            let [along, across] = oriented(node.size, is_along_y);
            let (above, across) =
                if index == ROOT { (sheet, width) } else { (reaches[node.parent()], across) };
            let most = [above.most_width - along, across + above.slack];
            reaches[index] = Reach { slack: most[0], width: across, most_width: most[1] };
            (deepest, strips) = (deepest.max(node.depth), strips + usize::from(node.depth == 1));
            if (node.depth < stages.most) & fits(oriented(smallest, is_along_y), most) {
                let (now, is_exact) =
                    ([above.width - along, across], stages.forbids_trim(node.depth + 1));
                let most = if is_exact { [most[0], across] } else { most };
                let node = Some(index as u32);
                self.add(Gap {
                    most,
                    now: now.map(|side| side as f32),
                    node,
                    is_along_y,
                    is_exact,
                });
                squares += rough_area(now).powi(2);
            }
        }
        self.worth = squares.sqrt();
        let depth_after = if tree.nodes.len() == 2 { 1 } else { deepest + 1 };
        let may_deepen =
            stages.first_axis.is_none() && depth_after <= stages.most - u32::from(stages.exact);
        let (most, is_along_y) = ([width - used[1], length], !is_root_along_y);
        // Beside a lone group is that group's own gap.
        if may_deepen
            && (strips > 1 || tree.nodes.len() == 2)
            && fits(oriented(smallest, is_along_y), most)
        {
            let now = [most[0] as f32, used[0] as f32];
            self.add(Gap { most, now, node: None, is_along_y, is_exact: false });
        }
    }

    fn add(&mut self, gap: Gap) {
        let [x, y] = oriented(gap.most, gap.is_along_y);
        self.largest = [self.largest[0].max(x), self.largest[1].max(y)];
        self.largest_area = self.largest_area.max(rough_area(gap.most));
        self.all.push(gap);
    }
}

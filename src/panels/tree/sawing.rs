//! The cuts that take a tree apart, in an order that suits a saw: all the strips of a piece are cut
//! off before any of them is turned and cut further.

use super::{ROOT, Tree};
use crate::panels::model::{Cut, Length, Pair, Rectangle};
use crate::panels::problem::Problem;

#[derive(Default)]
pub struct Sawing {
    pub cuts: Vec<Cut>,
    /// The pieces without a panel.
    pub leftovers: Vec<Rectangle>,
}

/// `corners` has the place of each panel by its node, and siblings must lie in their order.
pub fn saw(tree: &Tree, corners: &[Pair], problem: &Problem, stock: usize) -> Sawing {
    let (outlines, children) = (outlines(tree, corners, problem), tree.children());
    let outline = Rectangle::at([0; 2], problem.without_kerf(problem.stock[stock].size));
    let mut sawing = Sawing::default();
    let mut open = vec![(ROOT, outline)];
    while let Some((index, piece)) = open.pop() {
        let (node, mut rest, waiting) = (&tree.nodes[index], Some(piece), open.len());
        // A panel is trimmed as if it were its own only child.
        let parts = if node.kind().is_some() { &[index] } else { &children[index][..] };
        for &part in parts {
            let Some(mut own) = rest.take() else { break };
            let axis = node.axis();
            let [start, end] = [outlines[part].min[axis], outlines[part].max[axis]];
            if start > own.min[axis] {
                let [leftover, far] = sawing.cut(own, axis, start - problem.kerf, problem.kerf);
                sawing.discard(leftover);
                own = far;
            }
            if end < own.max[axis] {
                let [near, far] = sawing.cut(own, axis, end, problem.kerf);
                (own, rest) = (near, Some(far));
            }
            open.extend((part != index).then_some((part, own)));
        }
        rest.into_iter().for_each(|leftover| sawing.discard(leftover));
        open[waiting..].reverse();
    }
    sawing
}

impl Sawing {
    fn cut(
        &mut self,
        piece: Rectangle,
        axis: usize,
        position: Length,
        kerf: Length,
    ) -> [Rectangle; 2] {
        let span = [piece.min[1 - axis], piece.max[1 - axis]];
        self.cuts.push(Cut { axis, position, span });
        let (mut near, mut far) = (piece, piece);
        (near.max[axis], far.min[axis]) = (position, position + kerf);
        [near, far]
    }

    fn discard(&mut self, piece: Rectangle) {
        if piece.size().iter().all(|&side| side > 0) {
            self.leftovers.push(piece);
        }
    }
}

/// The smallest box around the panels of each node.
fn outlines(tree: &Tree, corners: &[Pair], problem: &Problem) -> Vec<Rectangle> {
    let nothing = Rectangle { min: [Length::MAX; 2], max: [Length::MIN; 2] };
    let mut outlines = vec![nothing; tree.nodes.len()];
    for (index, node) in tree.nodes.iter().enumerate().skip(1).rev() {
        if node.kind().is_some() {
            outlines[index] = Rectangle::at(corners[index], problem.without_kerf(node.size));
        }
        let (own, around) = (outlines[index], &mut outlines[node.parent()]);
        for axis in 0..2 {
            around.min[axis] = around.min[axis].min(own.min[axis]);
            around.max[axis] = around.max[axis].max(own.max[axis]);
        }
    }
    outlines
}

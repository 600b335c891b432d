//! The open nodes of the tree, shared by the threads. The least bound among them, those being
//! worked on and those given up is proven for the whole problem.

use std::collections::BTreeMap;
use std::sync::Arc;

use parking_lot::Mutex;

use super::branching::Branch;
use super::master::Master;
use crate::linear::memo::INFEASIBLE;

/// Past the first, new nodes give up their inverse; past the second, the newest node goes first,
/// which stops the frontier from growing.
const ROOMY_BYTES: usize = 48 << 20;
const MOST_BYTES: usize = 192 << 20;

pub struct Node {
    parent: Arc<Master>,
    /// Still to be applied.
    branch: Option<Branch>,
}

impl Node {
    pub fn resuming(master: Master) -> Self {
        Self { parent: Arc::new(master), branch: None }
    }

    pub fn child(parent: &Arc<Master>, branch: Branch) -> Self {
        Self { parent: Arc::clone(parent), branch: Some(branch) }
    }

    pub fn open(self) -> (Master, Option<Branch>) {
        let mut master = Arc::unwrap_or_clone(self.parent);
        if let Some(branch) = &self.branch {
            branch.apply(&mut master);
        }
        (master, self.branch)
    }
}

/// Orders nodes by bound, then by estimate, then newest first.
type Rank = (u128, u64, u64);

/// Stands for a node while a thread works on it.
pub struct Claim(Rank);

/// The default has no tree, and proves nothing.
#[derive(Default)]
pub struct Frontier(Mutex<State>);

#[derive(Default)]
struct State {
    open: BTreeMap<Rank, Node>,
    overflow: Vec<Rank>,
    claimed: Vec<Rank>,
    abandoned_bound: u128,
    bytes: usize,
    serial: u64,
}

impl Frontier {
    pub fn with_root(root: Master) -> Self {
        let frontier = Self(Mutex::new(State { abandoned_bound: INFEASIBLE, ..State::default() }));
        frontier.push(Node::resuming(root));
        frontier
    }

    /// A copy of `master` for its children to wait on.
    pub fn shelve(&self, master: &Master) -> Arc<Master> {
        let mut copy = master.clone();
        if self.0.lock().bytes + copy.bytes() > ROOMY_BYTES {
            copy.lp.release_inverse();
        }
        Arc::new(copy)
    }

    pub fn push(&self, node: Node) {
        let bound = node.parent.bound;
        let estimate = node.parent.estimate().max(0.0);
        let mut state = self.0.lock();
        state.serial += 1;
        state.bytes += node.parent.bytes();
        let rank = (bound, estimate.to_bits(), u64::MAX - state.serial);
        if state.bytes > MOST_BYTES {
            state.overflow.push(rank);
        }
        state.open.insert(rank, node);
    }

    /// The most promising node that could still beat `cutoff`.
    pub fn claim(&self, cutoff: u128) -> Option<(Claim, Node)> {
        let state = &mut *self.0.lock();
        let hopeless = state.open.split_off(&(cutoff, 0, 0));
        state.bytes -= hopeless.values().map(|node| node.parent.bytes()).sum::<usize>();
        let newest = std::iter::from_fn(|| state.overflow.pop())
            .find_map(|rank| state.open.remove_entry(&rank));
        let (rank, node) = newest.or_else(|| state.open.pop_first())?;
        state.bytes -= node.parent.bytes();
        state.claimed.push(rank);
        Some((Claim(rank), node))
    }

    /// Records a better bound for what the claim still covers.
    pub fn raise(&self, claim: &mut Claim, bound: u128) {
        let mut state = self.0.lock();
        state.claimed.iter_mut().filter(|rank| **rank == claim.0).for_each(|rank| rank.0 = bound);
        claim.0.0 = bound;
    }

    /// Everything under the claim has been pushed, abandoned or ruled out.
    pub fn settle(&self, claim: Claim) {
        self.0.lock().claimed.retain(|rank| *rank != claim.0);
    }

    /// Gives up on a node. The proven bound can never pass that node's.
    pub fn abandon(&self, bound: u128) {
        let mut state = self.0.lock();
        state.abandoned_bound = state.abandoned_bound.min(bound);
    }

    pub fn is_growing(&self) -> bool {
        let state = self.0.lock();
        !state.open.is_empty() || !state.claimed.is_empty()
    }

    pub fn bound(&self) -> u128 {
        let state = self.0.lock();
        let ranks = state.open.keys().take(1).chain(&state.claimed);
        ranks.map(|rank| rank.0).fold(state.abandoned_bound, u128::min)
    }
}

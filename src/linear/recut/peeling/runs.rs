//! Finds the runs with the most evidence in what is left of a problem.
//!
//! Each repeat comes from dividing a quantity by a count. For one repeat, the blocks are tried in the order
//! of their evidence, and the last block of a pattern is looked up by its size. The search deepens step
//! by step towards less telling runs, for as long as its steps last.

use std::cmp::Reverse;

use super::evidence::{Evidence, Weights};
use super::shortlist::Shortlist;
use crate::linear::model::{Problem, Room};
use crate::linear::recut::parameters::{
    DEEPEST_PEELING, MOST_COPIES, MOST_STEPS_PER_PEELED_NODE, PATIENCE_WITHOUT_A_RUN,
    PEELING_STEPS_PER_BLOCK, STEPS_PER_BLOCK_LOOKUP, STEPS_PER_RANKED_BLOCK, STEPS_PER_RATED_BLOCK,
    STEPS_PER_SHORTLISTED_RUN,
};

/// All the copies of one piece in a pattern.
#[derive(Clone, Copy)]
struct Block {
    piece: u32,
    count: u32,
    size: u64,
}

pub struct RunFinder {
    /// Longest first.
    all_blocks: Vec<Block>,
    /// Those that the node at hand may still cut.
    blocks: Vec<Block>,
    /// For the repeat at hand: (bits, block), the most bits first.
    ranking: Vec<(f32, u32)>,
    /// By block: its place in the ranking plus 1, or 0 if it has none.
    ranks: Vec<u32>,
    /// By place in the ranking: of the blocks from it on.
    outlook: Vec<Outlook>,
}

/// Bounds the bits that one or more of some blocks can add.
#[derive(Clone, Copy)]
struct Outlook {
    all: f32,
    per_size: f32,
}

impl Outlook {
    const NONE: Self = Self { all: f32::MIN, per_size: 0.0 };

    fn with(self, bits: f32, size: u64) -> Self {
        Self {
            all: self.all.max(bits).max(self.all + bits),
            per_size: self.per_size.max(bits / size as f32),
        }
    }

    fn within(self, length: u64) -> f32 {
        self.all.min(self.per_size * length as f32)
    }
}

/// The search of the patterns for one repeat on one bar.
struct Filling<'a> {
    finder: &'a RunFinder,
    rest: &'a Problem,
    evidence: &'a Evidence,
    shortlist: &'a mut Shortlist,
    bar: usize,
    repeat: u64,
    most_leftover: u64,
    /// Patterns whose blocks have fewer bits are left to a deeper search.
    floor: f32,
    best_fit: f32,
    counts: Vec<(u32, u32)>,
    steps: &'a mut u64,
    step_limit: u64,
}

impl RunFinder {
    pub fn new(problem: &Problem) -> Self {
        let room = problem.rules.room(problem.longest_capacity());
        let copies = (0..).zip(&problem.pieces).flat_map(|(number, piece)| {
            let counts = 1..=room.holds(piece.size).min(MOST_COPIES);
            counts.map(move |count| Block {
                piece: number,
                count: count as u32,
                size: piece.size * count,
            })
        });
        let mut all_blocks: Vec<Block> = copies.collect();
        all_blocks.sort_by_key(|block| Reverse(block.size));
        Self {
            all_blocks,
            blocks: Vec::new(),
            ranking: Vec::new(),
            ranks: Vec::new(),
            outlook: Vec::new(),
        }
    }

    /// Offers runs that waste at most `spare` in all, and returns its steps.
    pub fn find(
        &mut self,
        rest: &Problem,
        spare: f64,
        weights: Weights,
        shortlist: &mut Shortlist,
    ) -> u64 {
        let is_live = |block: &&Block| rest.pieces[block.piece as usize].most >= block.count.into();
        self.blocks.clear();
        self.blocks.extend(self.all_blocks.iter().filter(is_live));
        let evidence = &Evidence::of(rest, spare, weights);
        let (repeats, best_fit) = (self.repeats(rest, evidence), evidence.of_fit(0, 0));
        let mut steps = STEPS_PER_RATED_BLOCK * (repeats.len() * self.blocks.len()) as u64;
        let (allowance, rated) = (PEELING_STEPS_PER_BLOCK * self.blocks.len() as u64, steps);
        let longer_allowance = (PATIENCE_WITHOUT_A_RUN * allowance).min(MOST_STEPS_PER_PEELED_NODE);
        let Some(&(most_bits, _)) = repeats.first() else { return steps };
        for depth in 1..=DEEPEST_PEELING {
            let floor = most_bits - evidence.naming * depth as f32;
            for &(bits, repeat) in repeats.iter().take_while(|(bits, _)| *bits >= floor) {
                let step_limit =
                    rated + if shortlist.is_empty() { longer_allowance } else { allowance };
                if steps > step_limit {
                    return steps;
                } else if bits + best_fit <= shortlist.threshold() {
                    break;
                }
                self.rank(rest, evidence, repeat);
                steps += STEPS_PER_RANKED_BLOCK * self.blocks.len() as u64;
                for (bar, stock) in rest.bars.iter().enumerate() {
                    if (stock.min_repeat.into()..=stock.available).contains(&repeat) {
                        let most_leftover =
                            stock.most_leftover().min((spare / repeat as f64) as u64);
                        let (finder, shortlist, steps, counts) =
                            (&*self, &mut *shortlist, &mut steps, Vec::new());
                        Filling {
                            finder,
                            rest,
                            evidence,
                            shortlist,
                            bar,
                            repeat,
                            most_leftover,
                            floor,
                            best_fit,
                            counts,
                            steps,
                            step_limit,
                        }
                        .extend(
                            0,
                            rest.room(bar),
                            evidence.of_repeat(repeat),
                        );
                    }
                }
            }
            if floor + best_fit <= shortlist.threshold() {
                break;
            }
        }
        steps
    }

    fn bits(rest: &Problem, evidence: &Evidence, block: &Block, repeat: u64) -> Option<f32> {
        evidence.of_copies(&rest.pieces[block.piece as usize], block.count, repeat)
    }

    /// (the most bits that its blocks can bring, repeat), the most first.
    fn repeats(&self, rest: &Problem, evidence: &Evidence) -> Vec<(f32, u64)> {
        let mut repeats = Vec::new();
        for block in &self.blocks {
            let (piece, count) = (&rest.pieces[block.piece as usize], u64::from(block.count));
            let (least, most) = (piece.demand.div_ceil(count), piece.most / count);
            if piece.demand > 0 && least <= most {
                repeats.push(least.max(rest.min_repeat()));
                repeats.extend((piece.most < u32::MAX.into()).then_some(most));
            }
        }
        repeats.sort_unstable();
        repeats.dedup();
        let longest = rest.longest_capacity();
        let rate = |repeat| {
            let all = self
                .blocks
                .iter()
                .filter_map(|block| Some((Self::bits(rest, evidence, block, repeat)?, block.size)));
            let outlook = all.fold(Outlook::NONE, |outlook, (bits, size)| outlook.with(bits, size));
            (evidence.of_repeat(repeat) + outlook.within(longest), repeat)
        };
        let mut rated: Vec<_> = repeats.into_iter().map(rate).collect();
        rated.sort_by(|a, b| b.0.total_cmp(&a.0));
        rated
    }

    fn rank(&mut self, rest: &Problem, evidence: &Evidence, repeat: u64) {
        let rated = self.blocks.iter().zip(0..);
        self.ranking.clear();
        self.ranking.extend(rated.filter_map(|(block, number)| {
            Some((Self::bits(rest, evidence, block, repeat)?, number))
        }));
        self.ranking.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.ranks.clear();
        self.ranks.resize(self.blocks.len(), 0);
        self.outlook.clear();
        self.outlook.resize(self.ranking.len() + 1, Outlook::NONE);
        for (place, &(bits, block)) in self.ranking.iter().enumerate().rev() {
            self.ranks[block as usize] = place as u32 + 1;
            self.outlook[place] =
                self.outlook[place + 1].with(bits, self.blocks[block as usize].size);
        }
    }
}

impl Filling<'_> {
    /// Offers the patterns that add blocks from place `from` on to the present ones, which have `bits`.
    fn extend(&mut self, from: usize, room: Room, bits: f32) {
        self.close(from, room, bits);
        let RunFinder { blocks, ranking, outlook, .. } = self.finder;
        for (place, &(own, block)) in ranking.iter().enumerate().skip(from) {
            let is_hopeless = |most_bits: f32| {
                most_bits < self.floor || most_bits + self.best_fit <= self.shortlist.threshold()
            };
            *self.steps += 4;
            if is_hopeless(bits + own + outlook[place + 1].within(room.length))
                || *self.steps > self.step_limit
            {
                return;
            }
            let block = blocks[block as usize];
            if block.size < room.length
                && !is_hopeless(bits + own + outlook[place + 1].within(room.length - block.size))
                && let Some(room) = self.add(block, room)
            {
                if room.pieces() > 0 {
                    self.extend(place + 1, room, bits + own);
                }
                self.counts.pop();
            }
        }
    }

    /// The same for the patterns that add just one.
    fn close(&mut self, from: usize, room: Room, bits: f32) {
        let RunFinder { blocks, ranking, ranks, .. } = self.finder;
        let Some(&(most_bits, _)) = ranking.get(from) else { return };
        *self.steps += STEPS_PER_BLOCK_LOOKUP;
        let stock = &self.rest.bars[self.bar];
        for number in blocks.partition_point(|block| block.size > room.length)..blocks.len() {
            let leftover = room.length - blocks[number].size;
            let (fitted, threshold) =
                (bits + self.evidence.of_fit(leftover, self.repeat), self.shortlist.threshold());
            if leftover > self.most_leftover || fitted + most_bits <= threshold {
                return;
            }
            *self.steps += 4;
            let rank = ranks[number] as usize;
            if rank > from
                && fitted + ranking[rank - 1].0 > threshold
                && stock.accepts(stock.capacity - leftover)
                && self.add(blocks[number], room).is_some()
            {
                *self.steps += STEPS_PER_SHORTLISTED_RUN;
                let finishes = |&(piece, count): &(u32, u32)| {
                    (1..=u64::from(count) * self.repeat)
                        .contains(&self.rest.pieces[piece as usize].demand)
                };
                if self.counts.iter().any(finishes) {
                    self.shortlist.offer(
                        self.bar,
                        &self.counts,
                        self.repeat,
                        fitted + ranking[rank - 1].0,
                    );
                }
                self.counts.pop();
            }
        }
    }

    /// Puts `block` into the pattern if it may go there, and returns the room that is left.
    #[inline]
    fn add(&mut self, Block { piece: number, count, .. }: Block, room: Room) -> Option<Room> {
        let piece = &self.rest.pieces[number as usize];
        let room = room.take(piece.size, count.into())?;
        (self.rest.bars[self.bar].takes(piece)
            && self.counts.iter().all(|&(other, _)| other != number))
        .then_some(())?;
        self.counts.push((number, count));
        Some(room)
    }
}

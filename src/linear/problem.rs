//! One material of a job as the solvers see it: whole units, no kerf, no trims and no ids.

/// No limit on a quantity.
pub const UNLIMITED: u64 = u64::MAX;

/// All the order lines of one length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    /// The length plus one kerf.
    pub size: u64,
    pub demand: u64,
    /// The most that may be cut: at least `demand`, or [`UNLIMITED`].
    pub most: u64,
}

/// One kind of stock. A pattern fits when its sizes add up to `min_fill..=capacity`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bar {
    pub capacity: u64,
    /// 0 without a leftover limit.
    pub min_fill: u64,
    pub cost: u64,
    /// A count, or [`UNLIMITED`].
    pub available: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// Longest first, each size once.
    pub pieces: Vec<Piece>,
    pub bars: Vec<Bar>,
    /// The most pieces on one bar, or [`UNLIMITED`].
    pub max_pieces: u64,
}

/// One way to cut one bar.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cutting {
    pub bar: usize,
    /// (piece, count) by rising index, with no count of 0.
    pub counts: Vec<(u32, u32)>,
}

/// Cuttings and how often each is repeated.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Solution {
    pub runs: Vec<(Cutting, u64)>,
}

impl Cutting {
    /// Sorts and merges `counts`, and drops those of 0.
    pub fn new(bar: usize, counts: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut counts: Vec<_> = counts.into_iter().filter(|&(_, count)| count > 0).collect();
        counts.sort_unstable();
        counts.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += next.1;
            }
            same
        });
        Self { bar, counts }
    }

    /// (piece, count), in the types that index and multiply.
    pub fn iter(&self) -> impl Iterator<Item = (usize, u64)> + '_ {
        self.counts.iter().map(|&(piece, count)| (piece as usize, u64::from(count)))
    }

    pub fn piece_count(&self) -> u64 {
        self.iter().map(|(_, count)| count).sum()
    }

    pub fn fill(&self, problem: &Problem) -> u64 {
        let sizes =
            self.iter().map(|(piece, count)| problem.pieces[piece].size.saturating_mul(count));
        sizes.fold(0, u64::saturating_add)
    }
}

impl Solution {
    pub fn cost(&self, problem: &Problem) -> u128 {
        let costs = self.runs.iter().map(|(cutting, repeat)| {
            u128::from(problem.bars[cutting.bar].cost) * u128::from(*repeat)
        });
        costs.sum()
    }

    /// Merges equal cuttings, drops empty and unused ones, and puts the longest pieces first.
    pub fn tidy(&mut self) {
        self.runs.retain(|(cutting, repeat)| *repeat > 0 && !cutting.counts.is_empty());
        self.runs.sort_unstable_by(|(a, _), (b, _)| (&a.counts, a.bar).cmp(&(&b.counts, b.bar)));
        self.runs.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += next.1;
            }
            same
        });
    }

    /// Leaves off the pieces past each `most`, splitting a run where only some bars lose one.
    pub fn drop_surplus(&mut self, problem: &Problem) {
        for (piece, produced) in self.produced(problem).into_iter().enumerate() {
            let (mut surplus, mut index) = (produced.saturating_sub(problem.pieces[piece].most), 0);
            while surplus > 0 {
                let (cutting, repeat) = &mut self.runs[index];
                match cutting.counts.iter().position(|cut| cut.0 as usize == piece && *repeat > 0) {
                    None => index += 1,
                    Some(cut) => {
                        let dropped = surplus.min(cutting.counts[cut].1.into());
                        let bars = (surplus / dropped).min(*repeat);
                        let mut counts = cutting.counts.clone();
                        counts[cut].1 -= dropped as u32;
                        (*repeat, surplus) = (*repeat - bars, surplus - bars * dropped);
                        let shorter = Cutting::new(cutting.bar, counts);
                        self.runs.push((shorter, bars));
                    }
                }
            }
        }
        self.tidy();
    }

    /// How many of each piece are cut.
    pub fn produced(&self, problem: &Problem) -> Vec<u64> {
        let mut produced = vec![0u64; problem.pieces.len()];
        for (cutting, repeat) in &self.runs {
            for (piece, count) in cutting.iter() {
                produced[piece] = produced[piece].saturating_add(count.saturating_mul(*repeat));
            }
        }
        produced
    }
}

impl Problem {
    /// Whether any piece can be taken off a valid pattern, which most dominance rules assume.
    pub fn allows_any_leftover(&self) -> bool {
        self.bars.iter().all(|bar| bar.min_fill == 0)
    }

    pub fn with_any_leftover(&self) -> Self {
        let bars = self.bars.iter().map(|&bar| Bar { min_fill: 0, ..bar }).collect();
        Self { bars, ..self.clone() }
    }

    /// The size of all that is still needed.
    pub fn needed_length(&self) -> u128 {
        self.pieces.iter().map(|piece| u128::from(piece.size) * u128::from(piece.demand)).sum()
    }

    pub fn needed_pieces(&self) -> u64 {
        self.pieces.iter().map(|piece| piece.demand).sum()
    }

    /// Of any bar, in stock or not.
    pub fn longest_capacity(&self) -> u64 {
        self.bars.iter().map(|bar| bar.capacity).max().unwrap_or(0)
    }

    /// The bars that hold anything, by rising cost for their length.
    pub fn bars_by_value(&self) -> Vec<&Bar> {
        let mut bars: Vec<&Bar> = self.bars.iter().filter(|bar| bar.capacity > 0).collect();
        let cross = |a: &Bar, b: &Bar| u128::from(a.cost) * u128::from(b.capacity);
        bars.sort_by(|a, b| cross(a, b).cmp(&cross(b, a)));
        bars
    }

    pub fn fits(&self, cutting: &Cutting) -> bool {
        let bar = &self.bars[cutting.bar];
        (bar.min_fill..=bar.capacity).contains(&cutting.fill(self))
            && cutting.piece_count() <= self.max_pieces
    }

    /// Whether `solution` meets every demand within every rule and limit.
    pub fn is_solved_by(&self, solution: &Solution) -> bool {
        let mut used = vec![0u64; self.bars.len()];
        for (cutting, repeat) in &solution.runs {
            used[cutting.bar] = used[cutting.bar].saturating_add(*repeat);
        }
        let mut supplies = self.pieces.iter().zip(solution.produced(self));
        solution.runs.iter().all(|(cutting, _)| self.fits(cutting))
            && self.bars.iter().zip(used).all(|(bar, used)| used <= bar.available)
            && supplies.all(|(piece, produced)| (piece.demand..=piece.most).contains(&produced))
    }

    /// Takes `repeat` bars of `cutting` off the demands and limits. Indices keep their meaning.
    pub fn cut(&mut self, cutting: &Cutting, repeat: u64) {
        let lower = |limit: &mut u64, by: u64| {
            if *limit != UNLIMITED {
                *limit = limit.saturating_sub(by);
            }
        };
        lower(&mut self.bars[cutting.bar].available, repeat);
        for (piece, count) in cutting.iter() {
            lower(&mut self.pieces[piece].demand, count.saturating_mul(repeat));
            lower(&mut self.pieces[piece].most, count.saturating_mul(repeat));
        }
    }
}

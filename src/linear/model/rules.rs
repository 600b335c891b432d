//! What fits into a pattern, when it is complete, and what it costs.
//!
//! Solvers ask these types and spell out no rule themselves. They add the pieces that a [`Bar`] takes
//! while the [`Room`] holds them, and finish if the bar accepts the fill.

/// No limit on a quantity.
pub const UNLIMITED: u64 = u64::MAX;

/// All the order lines that a solver need not tell apart.
///
/// Lines of one length that differ in their materials or their value are *twins*: two pieces to the
/// solvers, and one length to the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    /// The length plus one kerf.
    pub size: u64,
    pub demand: u64,
    /// The most that may be cut: at least `demand`, or [`UNLIMITED`].
    pub most: u64,
    /// A bit for each [`Bar::material`] that it may be cut from.
    pub materials: u64,
    /// What each one that is cut takes off the cost. For the demand that is a constant, which the
    /// reduction adds back, so only overrun gains from it.
    pub value: i64,
}

/// One kind of stock. The *fill* of a pattern is the sum of its sizes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bar {
    pub capacity: u64,
    /// 0 without a leftover limit.
    pub min_fill: u64,
    pub cost: u64,
    /// A count, or [`UNLIMITED`].
    pub available: u64,
    pub material: u8,
    /// The fewest bars that one pattern may be cut from. At least 1.
    pub min_repeat: u32,
    pub leftovers: Leftovers,
}

/// How a bar's remnants and its scrap differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Leftovers {
    /// Fills up to this leave a remnant, and greater ones leave scrap.
    pub remnant_fill: u64,
    /// Below this, the scrap would be too long.
    pub scrap_fill: u64,
    /// Never lower for a greater fill.
    pub remnant: Charge,
    /// Never higher for a greater fill, and taken as 0 where it would be less.
    pub scrap: Charge,
}

/// An addition to a bar's cost that is linear in the fill. It never makes a pattern's cost negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Charge {
    pub fixed: i64,
    pub per_size: i64,
}

/// Fills that a bar accepts, and over which one charge applies.
#[derive(Clone, Copy, Debug)]
pub struct FillRange {
    pub min_fill: u64,
    pub capacity: u64,
    pub charge: Charge,
}

/// What the machine allows in one pattern, on any bar. Each limit may be [`UNLIMITED`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PatternRules {
    /// The knife limit.
    pub max_pieces: u64,
    pub max_lengths: u64,
}

impl Piece {
    /// The fields of a piece under no further rule, for `..Piece::PLAIN`.
    pub const PLAIN: Self = Self { size: 1, demand: 0, most: 0, materials: u64::MAX, value: 0 };
}

impl Charge {
    pub const NONE: Self = Self { fixed: 0, per_size: 0 };

    pub fn at(self, fill: u64) -> i128 {
        i128::from(self.fixed) + i128::from(self.per_size) * i128::from(fill)
    }
}

impl Leftovers {
    pub const ALIKE: Self =
        Self { remnant_fill: 0, scrap_fill: 0, remnant: Charge::NONE, scrap: Charge::NONE };

    /// Whether some leftovers are too long for scrap and too short for a remnant.
    pub fn has_gap(&self) -> bool {
        self.scrap_fill > self.remnant_fill + 1
    }

    pub fn has_charges(&self) -> bool {
        (self.remnant, self.scrap) != (Charge::NONE, Charge::NONE)
    }
}

impl Bar {
    /// The fields of a bar under no further rule, for `..Bar::PLAIN`.
    pub const PLAIN: Self = Self {
        capacity: 1,
        min_fill: 0,
        cost: 0,
        available: UNLIMITED,
        material: 0,
        min_repeat: 1,
        leftovers: Leftovers::ALIKE,
    };

    #[inline]
    pub fn takes(&self, piece: &Piece) -> bool {
        piece.materials >> self.material & 1 == 1
    }

    /// What the leftover limit allows, in the units of a fill.
    pub fn most_leftover(&self) -> u64 {
        self.capacity.saturating_sub(self.min_fill)
    }

    /// Whether a pattern of this fill may be cut as it is.
    #[inline]
    pub fn accepts(&self, fill: u64) -> bool {
        (self.min_fill..=self.capacity).contains(&fill)
            && (fill <= self.leftovers.remnant_fill || fill >= self.leftovers.scrap_fill)
    }

    /// With its leftover, and without the value of its pieces.
    #[inline]
    pub fn cost_at(&self, fill: u64) -> i128 {
        let Leftovers { remnant_fill, remnant, scrap, .. } = self.leftovers;
        i128::from(self.cost)
            + if fill <= remnant_fill { remnant.at(fill) } else { scrap.at(fill).max(0) }
    }

    /// Whether taking a piece off a valid pattern leaves one that is valid and no dearer.
    pub fn is_monotone(&self) -> bool {
        self.min_fill == 0
            && !self.leftovers.has_gap()
            && self.leftovers.scrap == Charge::NONE
            && self.leftovers.remnant.at(self.leftovers.remnant_fill) <= 0
    }

    /// Ranges that together hold exactly the accepted fills. Each fill is in one with its true charge.
    /// It may also be in one with a higher charge, where that leaves a range without a least fill.
    pub fn ranges(&self) -> impl Iterator<Item = FillRange> + use<> {
        let Leftovers { remnant_fill, scrap_fill, remnant, scrap } = self.leftovers;
        let is_remnant_cheaper =
            !self.leftovers.has_gap() && scrap == Charge::NONE && remnant.at(remnant_fill) <= 0;
        let first_scrap = if is_remnant_cheaper { 0 } else { scrap_fill.max(remnant_fill + 1) };
        let last_remnant =
            if is_remnant_cheaper && remnant == Charge::NONE { 0 } else { remnant_fill };
        let first_free = scrap.fixed.unsigned_abs().div_ceil(scrap.per_size.unsigned_abs().max(1));
        let ranges = [
            (0, last_remnant, remnant),
            (first_scrap, first_free.saturating_sub(1), scrap),
            (first_scrap.max(first_free), u64::MAX, Charge::NONE),
        ];
        let within = |(least, most, charge): (u64, u64, _)| FillRange {
            min_fill: least.max(self.min_fill),
            capacity: most.min(self.capacity),
            charge,
        };
        ranges.map(within).into_iter().filter(|range| range.min_fill.max(1) <= range.capacity)
    }
}

impl PatternRules {
    pub const NONE: Self = Self { max_pieces: UNLIMITED, max_lengths: UNLIMITED };
}

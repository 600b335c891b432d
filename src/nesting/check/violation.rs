//! The ways in which a nesting plan can break its job. Indices count from 0, as in the messages.

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Violation {
    #[error(
        "layouts[{layout}] names no sheet of the job, is empty, or is not the strip's only one"
    )]
    BadLayout { layout: usize },
    #[error("layouts[{layout}].placements[{placement}] names no part of the job, or no position")]
    BadPlacement { layout: usize, placement: usize },
    #[error(
        "layouts[{layout}].placements[{placement}] is turned or mirrored in a way that its part forbids"
    )]
    ForbiddenPose { layout: usize, placement: usize },
    #[error("layouts[{layout}].placements[{placement}] is on a sheet of another material")]
    WrongMaterial { layout: usize, placement: usize },
    #[error("layouts[{layout}].placements[{placement}] is a filler, but adds to the used length")]
    FillerAddsLength { layout: usize, placement: usize },
    #[error("layouts[{layout}].placements[{placement}] leaves the stock or enters its margin")]
    OffStock { layout: usize, placement: usize },
    #[error(
        "layouts[{layout}].placements[{first}] and [{second}] overlap or are closer than the spacing"
    )]
    TooClose { layout: usize, first: usize, second: usize },
    #[error("sheets[{sheet}] is used {used} times, more than its quantity")]
    StockExceeded { sheet: usize, used: u64 },
    #[error("parts[{part}] is placed {placed} times, which is not its quantity")]
    WrongQuantity { part: usize, placed: u64 },
}

impl Violation {
    /// The layout that it is about, and the placements there.
    pub fn placements(&mut self) -> Option<(usize, Vec<&mut usize>)> {
        match self {
            Self::BadPlacement { layout, placement }
            | Self::ForbiddenPose { layout, placement }
            | Self::WrongMaterial { layout, placement }
            | Self::FillerAddsLength { layout, placement }
            | Self::OffStock { layout, placement } => Some((*layout, vec![placement])),
            Self::TooClose { layout, first, second } => Some((*layout, vec![first, second])),
            Self::BadLayout { .. } | Self::StockExceeded { .. } | Self::WrongQuantity { .. } => {
                None
            }
        }
    }
}

/// Why a solver's plan may not leave. Unlike a caller's, it must also state its figures rightly.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Rejection {
    #[error(transparent)]
    Invalid(Violation),
    #[error("layouts[{layout}].used_length should be {expected}")]
    WrongUsedLength { layout: usize, expected: f64 },
    #[error("its locked placements are not those of the start plan")]
    LocksDiffer,
    #[error("the cost should be {expected}")]
    WrongCost { expected: f64 },
}

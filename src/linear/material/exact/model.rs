//! What the rows and columns of a master stand for.

use std::sync::Arc;

use super::measure::Measure;
use crate::linear::problem::{Cutting, UNLIMITED};

#[derive(Clone)]
pub enum Subject {
    Piece(usize),
    /// A branch or a stock limit.
    Limit(Arc<Measure>),
    /// Implied by whole repeats, so it can go when it does not bind.
    Cut(Arc<Measure>),
}

#[derive(Clone)]
pub struct Row {
    pub subject: Subject,
    pub least: u64,
    pub most: u64,
    /// What the LP multiplies the row by.
    pub scale: f64,
}

impl Row {
    pub fn measure(&self) -> Option<&Measure> {
        match &self.subject {
            Subject::Piece(_) => None,
            Subject::Limit(measure) | Subject::Cut(measure) => Some(measure),
        }
    }

    pub fn coefficient(&self, bar: usize, counts: &[u32]) -> u64 {
        match &self.subject {
            Subject::Piece(piece) => counts[*piece].into(),
            Subject::Limit(measure) | Subject::Cut(measure) => {
                measure.of_counts(bar, |piece| counts[piece as usize])
            }
        }
    }

    pub fn range(&self) -> std::ops::RangeInclusive<f64> {
        let most = if self.most == UNLIMITED { f64::INFINITY } else { self.most as f64 };
        let least =
            if self.least == 0 && most.is_finite() { f64::NEG_INFINITY } else { self.least as f64 };
        least * self.scale..=most * self.scale
    }
}

#[derive(Clone)]
pub enum Column {
    Pattern(Arc<Cutting>),
    /// Makes up for one unit of a row's lower bound, at a high cost.
    Elastic,
    /// A piece serves as the next shorter one.
    Exchange,
}

impl Column {
    pub fn cutting(&self) -> Option<&Arc<Cutting>> {
        match self {
            Self::Pattern(cutting) => Some(cutting),
            Self::Elastic | Self::Exchange => None,
        }
    }

    pub fn is_elastic(&self) -> bool {
        matches!(self, Self::Elastic)
    }
}

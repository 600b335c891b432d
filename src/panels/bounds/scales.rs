//! Dual feasible functions: other ways to measure a side.
//!
//! Each never falls as the side grows, and is superadditive up to `room`. So sides that fit into a
//! length, measure no more together than that length does.

use crate::panels::model::Length;

/// `least` is at most half of `room`.
#[derive(Clone, Copy, Debug)]
pub enum Scale {
    /// Sides under `least` count nothing, and those that leave less than `least` count all.
    Extremes { room: Length, least: Length },
    /// How often `least` goes into the side.
    Multiples { least: Length },
    /// The same up to half the room, and beyond it what the side takes away from the rest (Carlier,
    /// Clautiaux and Moukrim, 2007).
    Halves { room: Length, least: Length },
}

impl Scale {
    pub fn measure(self, side: Length) -> Length {
        match self {
            Self::Extremes { room, least } if side > room - least => room,
            Self::Extremes { least, .. } if side < least => 0,
            Self::Extremes { .. } => side,
            Self::Multiples { least } => side / least,
            Self::Halves { room, least } if 2 * side > room => {
                2 * (room / least - (room - side) / least)
            }
            Self::Halves { room, least } if 2 * side == room => room / least,
            Self::Halves { least, .. } => 2 * (side / least),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Scale::*;

    #[test]
    fn every_scale_is_superadditive() {
        for room in 1..=24 {
            for least in 1..=(room / 2).max(1) {
                for scale in [Extremes { room, least }, Multiples { least }, Halves { room, least }]
                {
                    for (a, b) in (0..=room).flat_map(|a| (0..=room - a).map(move |b| (a, b))) {
                        let [first, second, both] = [a, b, a + b].map(|side| scale.measure(side));
                        assert!(first >= 0 && first + second <= both, "{scale:?}: {a} and {b}");
                    }
                }
            }
        }
    }
}

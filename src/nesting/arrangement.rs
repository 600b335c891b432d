//! A plan under way, in the searches' terms.

use glam::DVec2;

use super::geometry::Rect;
use super::model::Model;
use super::plan::{Layout, Placement, Plan};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placed {
    pub kind: usize,
    pub pose: usize,
    pub at: DVec2,
}

impl Placed {
    pub fn extent(&self, model: &Model) -> Rect {
        model.kinds[self.kind].extent(self.pose).moved(self.at)
    }
}

/// One way to fill one kind of stock.
#[derive(Clone, Debug)]
pub struct Filling {
    pub stock: usize,
    pub repeat: u64,
    pub parts: Vec<Placed>,
}

impl Filling {
    /// The largest x that a part reaches.
    pub fn end(&self, model: &Model) -> f64 {
        self.parts
            .iter()
            .map(|part| part.extent(model).max.x)
            .fold(model.stocks[self.stock].room.min.x, f64::max)
    }

    /// From where its room starts.
    pub fn length(&self, model: &Model) -> f64 {
        self.end(model) - model.stocks[self.stock].room.min.x
    }

    pub fn area(&self, model: &Model) -> f64 {
        self.parts.iter().map(|part| model.kinds[part.kind].area).sum()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Arrangement {
    pub fillings: Vec<Filling>,
}

/// Lower is better, field by field.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Score {
    pub missing_area: f64,
    pub cost: f64,
    pub last_length: f64,
}

impl Arrangement {
    /// How many of each kind.
    pub fn placed(&self, model: &Model) -> Vec<u64> {
        let mut placed = vec![0; model.kinds.len()];
        for filling in &self.fillings {
            filling.parts.iter().for_each(|part| placed[part.kind] += filling.repeat);
        }
        placed
    }

    /// How many of each kind are still to place.
    pub fn missing(&self, model: &Model) -> Vec<u64> {
        model.demand().iter().zip(self.placed(model)).map(|(all, placed)| all - placed).collect()
    }

    pub fn sheets_used(&self, model: &Model) -> Vec<u64> {
        let mut used = vec![0; model.stocks.len()];
        self.fillings.iter().for_each(|filling| used[filling.stock] += filling.repeat);
        used
    }

    /// Sums run over kinds, so that equal totals are equal to the last bit.
    pub fn score(&self, model: &Model) -> Score {
        let missing_area = self
            .missing(model)
            .iter()
            .zip(&model.kinds)
            .map(|(&count, kind)| count as f64 * kind.material)
            .sum();
        let last = self.fillings.last();
        let last_length = last.map_or(0.0, |last| last.length(model) + 2.0 * model.job.margin);
        let prices = self
            .sheets_used(model)
            .into_iter()
            .zip(&model.stocks)
            .map(|(used, stock)| used as f64 * stock.cost);
        Score {
            missing_area,
            cost: if model.is_strip() { last_length } else { prices.sum::<f64>() + 0.0 },
            last_length,
        }
    }

    /// Drops empty fillings, and puts the emptiest last.
    pub fn tidy(&mut self, model: &Model) {
        self.fillings.retain(|filling| filling.repeat > 0 && !filling.parts.is_empty());
        let shares = self
            .fillings
            .iter()
            .map(|filling| filling.area(model) / model.stocks[filling.stock].area);
        if let Some((emptiest, _)) = shares.enumerate().rev().min_by(|a, b| a.1.total_cmp(&b.1)) {
            self.fillings[emptiest..].rotate_left(1);
        }
    }

    pub fn plan(&self, model: &Model) -> Plan {
        let placement = |part: &Placed| {
            let kind = &model.kinds[part.kind];
            let pose = kind.poses[part.pose];
            let DVec2 { x, y } = part.at - pose.turn() * kind.origin;
            Placement { part: part.kind, mirrored: pose.mirrored, rotation: pose.degrees, x, y }
        };
        let layouts = self.fillings.iter().map(|filling| Layout {
            sheet: filling.stock,
            repeat: filling.repeat as u32,
            placements: filling.parts.iter().map(placement).collect(),
            used_length: filling.end(model) + model.job.margin,
        });
        Plan { layouts: layouts.collect(), cost: self.score(model).cost }
    }
}

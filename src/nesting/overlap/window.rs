//! Chooses which part of an arrangement to work on, and puts the result back.

use glam::DVec2;
use rand::RngExt;
use rand::seq::{IteratorRandom, SliceRandom};

use super::nest::{Item, Nest};
use crate::nesting::arrangement::{Arrangement, Filling, Placed};
use crate::nesting::model::Model;
use crate::search::Random;

/// The most parts that move at once. Past that, a round of the search is too slow to get anywhere.
const MOST_ITEMS: usize = 300;
const MOST_SHEETS: usize = 6;
/// How often a sheet is tried on a cheaper kind of stock, where there is one.
const DOWNGRADE_CHANCE: f64 = 0.4;
const NEWCOMER_CHANCE: f64 = 0.9;

pub struct Window<'a> {
    pub nest: Nest<'a>,
    /// The open bin must get shorter than this.
    pub to_beat: f64,
    /// Whether that is its sheet's own end, since a part or a cheaper sheet is being tried.
    pub must_fit: bool,
    /// Whether the nest is all of the arrangement, so that no other window is worth trying.
    pub is_whole: bool,
    /// What is outside the nest.
    rest: Arrangement,
    /// For each bin, its parts that do not move.
    staying: Vec<Vec<Placed>>,
}

impl<'a> Window<'a> {
    /// `None` if there is nothing to work on.
    pub fn choose(
        model: &'a Model<'a>,
        arrangement: &Arrangement,
        random: &mut Random,
    ) -> Option<Self> {
        let used = arrangement.sheets_used(model);
        let spare: Vec<usize> =
            (0..used.len()).filter(|&stock| used[stock] < model.stocks[stock].available).collect();
        let newcomer = newcomer(model, arrangement, random);
        let mut arrangement = arrangement.clone();
        if let Some(kind) = newcomer {
            // Only an irregular sheet can be left over while a part fits its box.
            let fits = |stock: &&usize| model.fits(kind, model.stocks[**stock].room);
            let fresh = spare.iter().filter(fits).choose(random);
            arrangement.fillings.extend(fresh.map(|&stock| Filling {
                stock,
                repeat: 1,
                parts: Vec::new(),
            }));
        }
        let last = arrangement.fillings.len().checked_sub(1)?;
        let target = if random.random_bool(0.5) { last } else { random.random_range(0..=last) };
        let Filling { stock, parts, .. } = &arrangement.fillings[target];
        let cheaper = spare
            .iter()
            .copied()
            .filter(|&other| model.stocks[other].cost < model.stocks[*stock].cost)
            .choose(random);
        let downgrade = cheaper.filter(|_| {
            newcomer.is_none() && parts.len() <= MOST_ITEMS && random.random_bool(DOWNGRADE_CHANCE)
        });
        let must_fit = newcomer.is_some() || downgrade.is_some();

        let nest = Nest::new(model);
        let rest = arrangement.clone();
        let mut window =
            Self { nest, to_beat: 0.0, must_fit, is_whole: false, rest, staying: Vec::new() };
        window.take(if must_fit { target } else { last }, downgrade);
        let mut others: Vec<usize> =
            (0..=last).filter(|&index| window.rest.fillings[index].repeat > 0).collect();
        others.shuffle(random);
        for other in others {
            if window.nest.bins.len() < MOST_SHEETS
                && window.nest.items.len() + arrangement.fillings[other].parts.len() <= MOST_ITEMS
            {
                window.take(other, None);
            }
        }
        let room = window.nest.bins[0].room;
        window.to_beat = if must_fit {
            room.max.x + model.slack
        } else {
            window.nest.length() - model.tolerance
        };
        if let Some(kind) = newcomer {
            let at = room.min + room.size() * DVec2::new(random.random(), random.random());
            window.nest.items.push(Item {
                part: Placed { kind, pose: model.kinds[kind].main_poses[0], at },
                bin: 0,
            });
        }
        let is_all = window.rest.fillings.iter().all(|filling| filling.repeat == 0)
            && window.staying[0].is_empty();
        window.is_whole = is_all && model.stocks.len() == 1 && newcomer.is_none();
        Some(window)
    }

    /// Moves one sheet of a filling into the nest, on other `stock` if that is given.
    fn take(&mut self, index: usize, stock: Option<usize>) {
        let model = self.nest.model;
        let filling = &mut self.rest.fillings[index];
        filling.repeat -= 1;
        let mut taken = Filling { stock: stock.unwrap_or(filling.stock), ..filling.clone() };
        if taken.stock != filling.stock {
            let from = model.stocks[filling.stock].room;
            let to = model.stocks[taken.stock].room;
            let scale = (to.size() / DVec2::new(filling.end(model) - from.min.x, from.size().y))
                .min(DVec2::ONE);
            taken.parts.iter_mut().for_each(|part| part.at = to.min + (part.at - from.min) * scale);
        }
        self.staying.push(self.nest.add(&taken, MOST_ITEMS));
    }

    /// The whole arrangement, with `nest` for what was taken out.
    pub fn merge(&self, nest: &Nest) -> Arrangement {
        let mut arrangement = self.rest.clone();
        for (index, (bin, staying)) in nest.bins.iter().zip(&self.staying).enumerate().rev() {
            let parts = staying.iter().copied().chain(nest.parts_of(index)).collect();
            arrangement.fillings.push(Filling { stock: bin.stock, repeat: 1, parts });
        }
        arrangement
    }
}

/// A part that the sheets have had no place for, though it fits the box of one.
fn newcomer(model: &Model, arrangement: &Arrangement, random: &mut Random) -> Option<usize> {
    let missing = arrangement.missing(model);
    let mut kinds: Vec<usize> =
        (0..missing.len()).filter(|&kind| missing[kind] > 0 && !model.is_strip()).collect();
    kinds.shuffle(random);
    // Where parts must be left out, the rest is still worth shortening.
    kinds
        .into_iter()
        .find(|&kind| model.fits_available_stock(kind))
        .filter(|_| arrangement.fillings.is_empty() || random.random_bool(NEWCOMER_CHANCE))
}

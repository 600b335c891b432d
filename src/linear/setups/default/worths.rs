//! Draws a fresh valuation of the pieces for each sequential recut. The variety is what lets the same
//! pieces come back in many ways.

use std::ops::Range;

use rand::RngExt;

use super::prices::Prices;
use crate::linear::problem::{Piece, Problem};
use crate::linear::setups::chance::between;
use crate::linear::setups::draft::Run;
use crate::linear::setups::part::Part;
use crate::linear::setups::recut::sequence::{Worth, share};
use crate::search::Random;

/// From caring only for finished pieces to caring mostly for long runs.
const GROWTH: Range<f64> = 0.03..2.0;
const NOISE: Range<f64> = 0.03..0.5;
/// How far a price moves towards the piece's length, since many LP prices are 0.
const BY_LENGTH: Range<f64> = 0.0..0.3;
/// The longest piece gets this much more setup and material for its length. That keeps short pieces
/// for the last patterns, which cannot be filled tightly without them.
const SETUP_TILT: Range<f64> = 0.0..5.0;
const MATERIAL_TILT: Range<f64> = 0.0003..0.01;
/// Value correction: a piece is worth this many times its share of its old patterns' waste on top.
const CORRECTION: Range<f64> = 0.0..2.0;
/// Now and then, finishing even the shortest piece counts like this share of a bar's length.
const EVEN_DRAWS: f64 = 0.3;
const EVEN_SHARE: f64 = 0.3;
/// All the setups together are worth this many times the old patterns' waste, which counts as at
/// least this share of a bar.
const SETUPS_PER_WASTE: Range<f64> = 0.5..10.0;
const LEAST_WASTE: f64 = 0.1;

/// The worths of the part that `removed` left, and the growth of a setup's share.
pub fn draw(
    whole: &Problem,
    part: &Part,
    removed: &[Run],
    prices: &Prices,
    setup_price: f64,
    random: &mut Random,
) -> (Vec<Worth>, f32) {
    let [growth, noise, material_tilt] =
        [GROWTH, NOISE, MATERIAL_TILT].map(|range| between(range, random));
    let [by_length, setup_tilt, correction] =
        [BY_LENGTH, SETUP_TILT, CORRECTION].map(|range| random.random_range(range));
    let even = if random.random_bool(EVEN_DRAWS) { EVEN_SHARE * prices.bar_cost } else { 0.0 };
    let longest = part.problem.pieces[0].size as f64;
    let mut shares = 0.0;
    let mut floor = 0.0;
    let worth = |((piece, &number), blame): ((&Piece, &u32), f64)| {
        let price = prices.pieces[number as usize];
        let length_price = prices.per_length * piece.size as f64;
        let relative = piece.size as f64 / longest;
        let material = (price + by_length * (length_price - price))
            * (1.0 + material_tilt * (relative - 0.5))
            + correction * blame / piece.demand.max(1) as f64;
        let setup = (length_price * (1.0 + setup_tilt * relative) + even)
            * (1.0 + noise * random.random_range(-1.0..1.0));
        shares += setup * f64::from(share(piece.demand as i64, growth as f32));
        floor += price * piece.demand as f64;
        Worth { floor: price, material: material as f32, setup: setup as f32 }
    };
    let pieces = part.problem.pieces.iter().zip(&part.pieces);
    let mut worths: Vec<Worth> =
        pieces.zip(blames(whole, part, removed, prices)).map(worth).collect();

    let old_cost: f64 = removed
        .iter()
        .map(|(cutting, repeat)| whole.bars[cutting.bar].cost as f64 * *repeat as f64)
        .sum();
    let waste = (old_cost - floor).max(0.0) + LEAST_WASTE * prices.bar_cost;
    let most = (SETUPS_PER_WASTE.end * waste).max(setup_price * removed.len() as f64);
    let all_setups = between(SETUPS_PER_WASTE.start * waste..most, random);
    worths.iter_mut().for_each(|worth| worth.setup *= (all_setups / shares) as f32);
    (worths, growth as f32)
}

/// By piece of the part: its share, by length, of what its old patterns cost beyond their pieces' prices.
fn blames(whole: &Problem, part: &Part, removed: &[Run], prices: &Prices) -> Vec<f64> {
    let mut blames = vec![0.0; part.pieces.len()];
    for (cutting, repeat) in removed {
        let worth: f64 =
            cutting.iter().map(|(piece, count)| prices.pieces[piece] * count as f64).sum();
        let waste =
            (whole.bars[cutting.bar].cost as f64 + prices.premiums[cutting.bar] - worth).max(0.0);
        let per_length = waste * *repeat as f64 / cutting.fill(whole) as f64;
        for (piece, count) in cutting.iter() {
            if let Ok(place) = part.pieces.binary_search(&(piece as u32)) {
                blames[place] += per_length * (whole.pieces[piece].size * count) as f64;
            }
        }
    }
    blames
}

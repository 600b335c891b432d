//! Jigsaws with a known optimum: a rectangle of square cells, each halved along a diagonal, whose
//! triangles are grown into parts.

use std::collections::{BTreeMap, BTreeSet};

use kidori::internals::Random;
use kidori::internals::nesting::job::{Job, Part, Polygon, Stock, edges};
use rand::RngExt;

const COLUMNS: i32 = 6;
const ROWS: i32 = 4;
const CELL: f64 = 20.0;
pub const OPTIMUM: f64 = CELL * COLUMNS as f64;

type Corner = (i32, i32);

pub fn generate(parts: usize, random: &mut Random) -> Job {
    let shapes = std::iter::repeat_with(|| attempt(parts, random)).flatten().next().unwrap();
    let part = |shape| Part { shape, quantity: 1, ..Part::default() };
    let stock = Stock::Strip { width: CELL * f64::from(ROWS) };
    Job { parts: shapes.into_iter().map(part).collect(), stock, ..Job::default() }
}

/// `None` if some part touches itself or encloses another.
fn attempt(parts: usize, random: &mut Random) -> Option<Vec<Polygon>> {
    let mut triangles: Vec<[Corner; 3]> = Vec::new();
    for (x, y) in (0..COLUMNS).flat_map(|x| (0..ROWS).map(move |y| (x, y))) {
        let mut cell = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)];
        cell.rotate_left(random.random_range(0..2));
        triangles.extend([[cell[0], cell[1], cell[2]], [cell[0], cell[2], cell[3]]]);
    }
    let mut borders: Vec<BTreeSet<(Corner, Corner)>> = vec![BTreeSet::new(); parts];
    while !triangles.is_empty() {
        let index = random.random_range(0..triangles.len());
        let border = &mut borders[random.random_range(0..parts)];
        if border.is_empty()
            || edges(&triangles[index]).any(|(from, to)| border.contains(&(to, from)))
        {
            for (from, to) in edges(&triangles.swap_remove(index)) {
                if !border.remove(&(to, from)) {
                    border.insert((from, to));
                }
            }
        }
    }
    borders.iter().map(outline).collect()
}

fn outline(border: &BTreeSet<(Corner, Corner)>) -> Option<Polygon> {
    let (next, start): (BTreeMap<Corner, Corner>, _) =
        (border.iter().copied().collect(), border.first()?.0);
    let ring = std::iter::successors(Some(start), |corner| {
        Some(next[corner]).filter(|&corner| corner != start)
    })
    .take(border.len());
    let corners: Vec<(f64, f64)> =
        ring.map(|(x, y)| (CELL * f64::from(x), CELL * f64::from(y))).collect();
    (next.len() == border.len() && corners.len() == border.len())
        .then(|| Polygon::straight(&corners))
}

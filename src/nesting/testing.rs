//! Shapes and jobs for tests.

use std::f64::consts::TAU;

use rand::RngExt;

use super::check::find_fault;
use super::job::{Job, Part, Polygon, Sheet, Stock, Vertex};
use super::repair::repair;
use crate::search::{Budget, Random};

pub fn part(mut shape: Polygon, quantity: u32) -> Part {
    repair(&mut shape);
    Part { shape, quantity, ..Part::default() }
}

pub fn is_sound(shape: &Polygon) -> bool {
    find_fault(shape, &Budget::new(None, None)) == Ok(None)
}

pub fn on_strip(width: f64, parts: Vec<Part>) -> Job {
    Job { parts, stock: Stock::Strip { width }, ..Job::default() }
}

pub fn on_sheets(sheets: &[(Polygon, Option<u32>, f64)], parts: Vec<Part>) -> Job {
    let sheet = |(shape, quantity, cost): &(Polygon, _, _)| Sheet {
        id: String::new(),
        shape: part(shape.clone(), 0).shape,
        quantity: *quantity,
        cost: *cost,
        material: String::new(),
    };
    Job { stock: Stock::Sheets(sheets.iter().map(sheet).collect()), ..on_strip(0.0, parts) }
}

pub fn circle(x: f64, y: f64, radius: f64) -> Vec<Vertex> {
    [x - radius, x + radius].map(|x| Vertex { x, y, bulge: 1.0 }).to_vec()
}

/// A square of 30 with a square hole of 20.
pub fn frame() -> Polygon {
    let hole = Polygon::straight(&[(5.0, 5.0), (25.0, 5.0), (25.0, 25.0), (5.0, 25.0)]).outline;
    Polygon { holes: vec![hole], ..Polygon::rectangle(30.0, 30.0) }
}

/// Concave, with some arcs and perhaps a hole, somewhere far from the origin.
pub fn star(random: &mut Random, radius: f64, centre: f64) -> Polygon {
    loop {
        let count = random.random_range(5..24);
        let outline = (0..count).map(|index| {
            let angle = TAU * f64::from(index) / f64::from(count);
            let reach = radius * random.random_range(0.6..1.0);
            let bulge = if random.random_bool(0.15) { random.random_range(-0.3..0.5) } else { 0.0 };
            Vertex { x: centre + reach * angle.cos(), y: centre + reach * angle.sin(), bulge }
        });
        let outline = outline.collect();
        let mut star = Polygon {
            outline,
            holes: random
                .random_bool(0.4)
                .then(|| circle(centre, centre, 0.35 * radius))
                .into_iter()
                .collect(),
        };
        repair(&mut star);
        if is_sound(&star) {
            return star;
        }
    }
}

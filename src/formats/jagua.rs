//! The strip-packing JSON of jagua-rs and sparrow.

use serde::Deserialize;

use super::error::{Place, ReadError};
use crate::nesting::job::{Polygon, Vertex};

#[derive(Debug, Deserialize)]
pub struct Instance {
    pub items: Vec<Item>,
    pub strip_height: f64,
}

#[derive(Debug, Deserialize)]
pub struct Item {
    pub id: u64,
    pub demand: u32,
    /// `None` is any angle.
    pub allowed_orientations: Option<Vec<f64>>,
    shape: Shape,
}

#[derive(Debug, Deserialize)]
#[serde(tag = "type", content = "data", rename_all = "snake_case")]
enum Shape {
    Rectangle {
        x_min: f64,
        y_min: f64,
        width: f64,
        height: f64,
    },
    SimplePolygon(Vec<[f64; 2]>),
    Polygon {
        outer: Vec<[f64; 2]>,
        #[serde(default)]
        inner: Vec<Vec<[f64; 2]>>,
    },
}

pub fn read(text: &str) -> Result<Instance, ReadError> {
    serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(text))
        .map_err(|error| Place::File.unreadable(format!("as a strip job of jagua-rs: {error}")))
}

impl Item {
    pub fn polygon(&self) -> Polygon {
        let ring = |points: &[[f64; 2]]| {
            points.iter().map(|&[x, y]| Vertex { x, y, bulge: 0.0 }).collect()
        };
        match &self.shape {
            &Shape::Rectangle { x_min: x, y_min: y, width, height } => Polygon::straight(&[
                (x, y),
                (x + width, y),
                (x + width, y + height),
                (x, y + height),
            ]),
            Shape::SimplePolygon(outer) => Polygon { outline: ring(outer), holes: Vec::new() },
            Shape::Polygon { outer, inner } => Polygon {
                outline: ring(outer),
                holes: inner.iter().map(|hole| ring(hole)).collect(),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use serde_json::json;

    use super::*;
    use crate::search::Search;

    #[test]
    fn each_kind_of_shape_keeps_its_area() {
        let outer = json!([[0, 0], [4, 0], [4, 4], [0, 4]]);
        let inner = json!([[[1, 1], [1, 2], [2, 1]]]);
        for (shape, area) in [
            (
                json!({"type": "rectangle", "data": {"x_min": 1, "y_min": 1, "width": 2, "height": 3}}),
                6.0,
            ),
            (json!({"type": "simple_polygon", "data": outer}), 16.0),
            (json!({"type": "polygon", "data": {"outer": outer, "inner": inner}}), 15.5),
        ] {
            let job = json!({"strip_height": 9, "items": [{"id": 0, "demand": 2, "shape": shape}]});
            assert_eq!(read(&job.to_string()).unwrap().items[0].polygon().area(), area);
        }
    }

    #[test]
    fn any_item_reads_back() {
        let random = &mut Search::with_work_limit(0).random(0);
        for _ in 0..200 {
            let mut number = || f64::from(random.random_range(-9_999_999..9_999_999)) / 1000.0;
            let corners = [(); 7].map(|()| (number(), number()));
            let angles = Some(vec![number(), number()]).filter(|angles| angles[0] > 0.0);
            let (id, demand): (u64, u32) = random.random();
            let shape = json!({"type": "simple_polygon", "data": corners});
            let item =
                json!({"id": id, "demand": demand, "allowed_orientations": angles, "shape": shape});
            let item = read(&json!({"strip_height": 9, "items": [item]}).to_string())
                .unwrap()
                .items
                .remove(0);
            assert_eq!(item.polygon(), Polygon::straight(&corners));
            assert_eq!((item.id, item.demand, item.allowed_orientations), (id, demand, angles));
        }
    }

    #[test]
    fn a_refusal_names_the_field() {
        let error =
            read(&json!({"strip_height": 9, "items": [{"id": 0, "demand": -2}]}).to_string())
                .unwrap_err();
        assert!(error.to_string().contains("items[0].demand"), "{error}");
    }
}

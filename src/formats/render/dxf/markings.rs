//! The markings of a layout's parts, each on its own layer and in its own colour.

use std::collections::{BTreeSet, HashMap};

use glam::DAffine2;

use super::Writer;
use super::frame::{DASHED, LAYERS};
use super::text::layer_name;
use crate::formats::drawing::palette::nearest_number;
use crate::formats::render::layout::{View, layer_of};
use crate::nesting::marking::Marking;

/// For a layer whose first marking has no colour: blue.
const PLAIN_COLOUR: u8 = 5;

#[derive(Default)]
pub struct Layers<'a> {
    /// Each with its colour, as the file's table lists them.
    pub listed: Vec<(String, u8)>,
    /// Where each marking's layer is in that list.
    places: HashMap<&'a str, usize>,
    colours: HashMap<u32, u8>,
}

impl<'a> Layers<'a> {
    /// `taken` are the file's own layers beyond those that every file has.
    pub fn of(view: &View<'a>, taken: &[(&str, u8)]) -> Self {
        let (mut layers, mut by_capitals) = (Self::default(), HashMap::new());
        let parts: BTreeSet<usize> =
            view.layout.placements.iter().map(|placement| placement.part).collect();
        for marking in parts.into_iter().flat_map(|part| view.job.parts[part].markings.iter()) {
            let colour = marking.colour.map(|colour| {
                *layers.colours.entry(colour).or_insert_with(|| nearest_number(colour))
            });
            layers.places.entry(layer_of(marking)).or_insert_with(|| {
                let mut name = layer_name(layer_of(marking));
                // Programs count on finding nothing but outlines on PARTS, and so on.
                if LAYERS.iter().chain(taken).any(|(own, _)| own.eq_ignore_ascii_case(&name)) {
                    name = format!("MARKS_{name}");
                }
                *by_capitals.entry(name.to_ascii_uppercase()).or_insert_with(|| {
                    layers.listed.push((name, colour.unwrap_or(PLAIN_COLOUR)));
                    layers.listed.len() - 1
                })
            });
        }
        layers
    }
}

impl Writer {
    pub(super) fn marking(&mut self, marking: &Marking, layers: &Layers, motion: DAffine2) {
        let layer = &layers.listed[layers.places[layer_of(marking)]].0;
        let begin = |dxf: &mut Self, kind| {
            dxf.entity(kind, layer);
            if marking.dashed {
                dxf.pairs(&[(6, &DASHED)]);
            }
            if let Some(colour) = marking.colour {
                dxf.pairs(&[(62, &layers.colours[&colour])]);
            }
        };
        for path in &marking.paths {
            if let [point] = path.vertices[..] {
                begin(self, "POINT");
                self.pairs(&[(100, &"AcDbPoint")]);
                self.point(10, motion.transform_point2(point.point()));
            } else {
                begin(self, "LWPOLYLINE");
                self.polyline(&path.vertices, path.closed, motion);
            }
        }
        if let Some(text) = &marking.text {
            begin(self, "TEXT");
            self.line_of_text(&text.moved(motion), false);
        }
    }
}

//! One nested layout, drawn to scale in SVG.

use std::borrow::Cow;
use std::collections::BTreeSet;

use glam::DVec2;

use super::label::Labels;
use super::markup::{colour, text, width};
use super::{Nest, RenderError, joined};
use crate::formats::display::rounded;
use crate::formats::edge::{Edge, ring_bounds};
use crate::formats::unit::Unit;
use crate::nesting::geometry::Rect;
use crate::nesting::job::{Job, Polygon, Stock};
use crate::nesting::plan::{Layout, Placement};

/// Sizes of a label's font, as shares of the layout's size.
const LARGEST_FONT: f64 = 1.0 / 70.0;
const READABLE_FONT: f64 = 1.0 / 130.0;

pub struct View<'a> {
    pub job: &'a Job,
    pub layout: &'a Layout,
    /// The sheet, or as much of the strip as is used.
    pub stock: Cow<'a, Polygon>,
    pub bounds: Rect,
    index: usize,
    labels: &'a Labels<'a>,
}

impl<'a> View<'a> {
    pub fn new(nest: Nest<'a>, index: usize, labels: &'a Labels<'a>) -> Self {
        let layout = &nest.plan.layouts[index];
        let stock = match &nest.job.stock {
            Stock::Strip { width } => Cow::Owned(Polygon::rectangle(layout.used_length, *width)),
            Stock::Sheets(sheets) => Cow::Borrowed(&sheets[layout.sheet].shape),
        };
        Self { job: nest.job, layout, bounds: ring_bounds(&stock.outline), stock, index, labels }
    }

    /// Where `name` stands on a placed part, and the size of font at which it fits there.
    pub fn label(&self, placement: &Placement, name: &str) -> (DVec2, f64) {
        let spot = self.labels.spot(placement.part);
        let font = 2.0 * spot.radius / width(name).hypot(1.0);
        (placement.motion().transform_point2(spot.centre), font.min(LARGEST_FONT * self.size()))
    }

    /// What a page's width stands for. A page is about two thirds as high.
    fn size(&self) -> f64 {
        self.bounds.size().x.max(1.5 * self.bounds.size().y)
    }

    /// With `numbers`, a part whose id would be too small to read shows its row instead.
    pub fn svg(&self, attributes: &str, numbers: bool) -> Result<String, RenderError> {
        let (index, placements) = (self.index, &self.layout.placements);
        let parts: BTreeSet<usize> = placements.iter().map(|placement| placement.part).collect();
        let shapes = joined(parts.into_iter().map(|part| {
            format!(
                "<path id=\"l{index}p{part}\" fill=\"{}\" d=\"{}\"/>\n",
                colour(part),
                path(&self.job.parts[part].shape)
            )
        }))?;
        let copies = joined(placements.iter().map(|at| {
            let mirror = if at.mirrored { " scale(-1 1)" } else { "" };
            format!("<use xlink:href=\"#l{index}p{}\" transform=\"translate({} {}) rotate({}){mirror}\"/>\n", at.part, exact(at.x), exact(at.y), exact(at.rotation))
        }))?;
        let labels = joined(placements.iter().map(|placement| {
            let id = &self.job.parts[placement.part].id;
            let is_readable =
                !numbers || self.label(placement, id).1 >= READABLE_FONT * self.size();
            let name = if is_readable { id } else { &format!("#{}", placement.part + 1) };
            // Browsers round or enlarge tiny fonts, so the text is scaled instead.
            let (centre, font) = self.label(placement, name);
            format!(
                "<text y=\"3.5\" transform=\"translate({} {}) scale({})\">{}</text>\n",
                exact(centre.x),
                exact(-centre.y),
                exact(font / 10.0),
                text(name)
            )
        }))?;
        let corner = DVec2::new(self.bounds.min.x, -self.bounds.max.y);
        let size = self.bounds.size();
        let view_box = [corner.x, corner.y, size.x, size.y].map(exact).join(" ");
        Ok(format!(
            "<svg {attributes} viewBox=\"{view_box}\" overflow=\"visible\">\n<defs>\n{shapes}</defs>\n\
             <g transform=\"scale(1 -1)\" fill-rule=\"evenodd\" stroke=\"#222\" stroke-width=\"{}\" stroke-linejoin=\"round\">\n\
             <g id=\"{}\"><path fill=\"#eee\" d=\"{}\"/></g>\n<g id=\"{}\">\n{copies}</g>\n</g>\n\
             <g id=\"{}\" font-family=\"sans-serif\" font-size=\"10\" text-anchor=\"middle\">\n{labels}</g>\n</svg>\n",
            exact(self.size() / 1500.0),
            self.group("sheet", numbers),
            path(&self.stock),
            self.group("parts", numbers),
            self.group("labels", numbers),
        ))
    }

    /// Layouts that share a page need ids of their own.
    fn group(&self, name: &str, shares_page: bool) -> String {
        if shares_page { format!("{name}{}", self.index) } else { name.to_owned() }
    }
}

/// A file of its own, at true size where the job's unit is known.
pub fn drawing(view: View) -> Result<String, RenderError> {
    let unit = view.job.unit.parse::<Unit>().ok();
    let [width, height] = view.bounds.size().to_array().map(|side| match unit {
        Some(unit) => format!("{}mm", exact(side * unit.millimetres())),
        None => exact(side),
    });
    let namespaces =
        r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#;
    view.svg(&format!("{namespaces} width=\"{width}\" height=\"{height}\""), false)
}

/// Finer than the contract's tolerance for any stock that is a unit across.
pub fn exact(value: f64) -> String {
    rounded(value, 9)
}

fn path(shape: &Polygon) -> String {
    let point = |point: DVec2| format!("{} {}", exact(point.x), exact(point.y));
    let mut data = String::new();
    for ring in shape.rings() {
        data += &format!("M{}", point(ring[0].point()));
        for edge in Edge::round(ring) {
            if edge.is_straight() {
                data += &format!("L{}", point(edge.to));
                continue;
            }
            // The radius of a half circle says little about its centre, so each arc goes in two.
            for end in [edge.at(0.5), edge.to] {
                data += &format!(
                    "A{0} {0} 0 0 {1} {2}",
                    exact(edge.radius()),
                    u8::from(edge.bulge > 0.0),
                    point(end)
                );
            }
        }
        data.push('Z');
    }
    data
}

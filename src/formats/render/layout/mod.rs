//! One nested layout, drawn to scale in SVG.

mod markings;

use std::borrow::Cow;
use std::collections::BTreeSet;

use glam::DVec2;
use maud::{Markup, html};

pub use markings::layer_of;

use super::label::{Labels, roomiest};
use super::markup::{colour, lines, shown, width};
use super::{Nest, RenderError};
use crate::formats::display::rounded;
use crate::formats::edge::{Edge, ring_bounds};
use crate::formats::unit::Unit;
use crate::nesting::geometry::Rect;
use crate::nesting::job::{Job, Polygon, Stock, Vertex};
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
        (placement.motion().transform_point2(spot.centre), font.min(self.largest_font()))
    }

    pub fn largest_font(&self) -> f64 {
        LARGEST_FONT * self.size()
    }

    /// Empty on a strip.
    pub fn material(&self) -> &'a str {
        self.job.sheets().get(self.layout.sheet).map_or("", |sheet| &sheet.material)
    }

    /// What the cut sheet calls one of the layout's remnants.
    pub fn remnant_name(&self, remnant: usize) -> String {
        format!("R{}.{}", self.index + 1, remnant + 1)
    }

    /// What a page's width stands for. A page is about two thirds as high.
    fn size(&self) -> f64 {
        self.bounds.size().x.max(1.5 * self.bounds.size().y)
    }

    /// For a page with others. A part whose id would be too small to read shows its row instead.
    pub fn figure(&self) -> Result<Markup, RenderError> {
        Ok(html! {
            svg.layout role="img" aria-label="The layout" viewBox=(self.view_box()) overflow="visible" {
                (self.content(true)?)
            }
        })
    }

    fn view_box(&self) -> String {
        let size = self.bounds.size();
        [self.bounds.min.x, -self.bounds.max.y, size.x, size.y].map(exact).join(" ")
    }

    fn content(&self, shares_page: bool) -> Result<Markup, RenderError> {
        let placements = &self.layout.placements;
        let parts: BTreeSet<usize> = placements.iter().map(|placement| placement.part).collect();
        let id = |part| format!("l{}p{part}", self.index);
        let shapes = lines(parts.into_iter().map(|part| {
            Ok(html! { path id=(id(part)) fill=(colour(part)) d=(path(&self.job.parts[part].shape)) {} })
        }))?;
        let line_width = self.size() / 1500.0;
        let [markings, marked_layers] = self.markings(line_width, shares_page)?;
        // Layouts that share a page need ids of their own.
        let group =
            |name: &str| if shares_page { format!("{name}{}", self.index) } else { name.into() };
        let remnants = &self.layout.remnants;
        let (dashes, heavy) = (exact(6.0 * line_width), exact(3.0 * line_width));
        let part = |at: &Placement| {
            let copy = copy(&id(at.part), at);
            Ok(if at.locked {
                html! { g.locked stroke="#b00020" stroke-width=(heavy) { (copy) } }
            } else {
                copy
            })
        };
        Ok(html! {
            @if !shares_page && !self.material().is_empty() { title { (shown(self.material())) } }
            defs { (shapes) (markings) }
            g transform="scale(1 -1)" fill-rule="evenodd" stroke="#222"
                stroke-width=(exact(line_width)) stroke-linejoin="round" {
                g id=(group("sheet")) { path fill="#eee" d=(path(&self.stock)) {} }
                @if !remnants.is_empty() {
                    g id=(group("remnants")) fill="#fff" stroke-dasharray=(dashes) {
                        @for remnant in remnants { path d=(path(remnant)) {} }
                    }
                }
                g id=(group("parts")) { (lines(placements.iter().map(part))?) }
                (marked_layers)
            }
            g id=(group("labels")) font-family="sans-serif" font-size="10" text-anchor="middle" {
                (lines(placements.iter().map(|at| Ok(self.name(at, shares_page))))?)
                @for index in 0..remnants.len() { (self.remnant_label(index)) }
            }
        })
    }

    fn name(&self, placement: &Placement, may_be_number: bool) -> Markup {
        let id = &self.job.parts[placement.part].id;
        let is_readable =
            !may_be_number || self.label(placement, id).1 >= READABLE_FONT * self.size();
        let name = if is_readable { id } else { &format!("#{}", placement.part + 1) };
        let (centre, font) = self.label(placement, name);
        text(name, centre, font)
    }

    fn remnant_label(&self, index: usize) -> Markup {
        let (spot, name) = (roomiest(&self.layout.remnants[index]), self.remnant_name(index));
        text(
            &name,
            spot.centre,
            (2.0 * spot.radius / width(&name).hypot(1.0)).min(self.largest_font()),
        )
    }
}

/// Browsers round or enlarge tiny fonts, so the text is scaled instead.
fn text(name: &str, centre: DVec2, font: f64) -> Markup {
    let [x, y, scale] = [centre.x, -centre.y, font / 10.0].map(exact);
    html! { text y="3.5" transform={ "translate(" (x) " " (y) ") scale(" (scale) ")" } { (shown(name)) } }
}

/// A file of its own, at true size where the job's unit is known.
pub fn drawing(view: View) -> Result<String, RenderError> {
    let unit = view.job.unit.parse::<Unit>().ok();
    let [width, height] = view.bounds.size().to_array().map(|side| match unit {
        Some(unit) => format!("{}mm", exact(side * unit.millimetres())),
        None => exact(side),
    });
    let file = html! {
        svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
            xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"
            width=(width) height=(height) viewBox=(view.view_box()) overflow="visible" {
            (view.content(false)?)
        }
        "\n"
    };
    Ok(file.into_string())
}

/// Finer than the contract's tolerance for any stock that is a unit across.
pub fn exact(value: f64) -> String {
    rounded(value, 9)
}

/// Places the definition `id` as a part is placed.
fn copy(id: &str, at: &Placement) -> Markup {
    let mirror = if at.mirrored { " scale(-1 1)" } else { "" };
    let [x, y, rotation] = [at.x, at.y, at.rotation].map(exact);
    let transform = format!("translate({x} {y}) rotate({rotation}){mirror}");
    html! { use xlink:href={ "#" (id) } transform=(transform) {} }
}

fn path(shape: &Polygon) -> String {
    shape.rings().map(|ring| path_data(ring, true)).collect()
}

fn path_data(vertices: &[Vertex], closed: bool) -> String {
    let point = |point: DVec2| format!("{} {}", exact(point.x), exact(point.y));
    let mut data = format!("M{}", point(vertices[0].point()));
    for edge in Edge::along(vertices, closed) {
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
    // A point that is closed shows as a dot.
    if closed || vertices.len() == 1 { data + "Z" } else { data }
}

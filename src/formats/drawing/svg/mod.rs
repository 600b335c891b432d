//! The visible shapes of an SVG file.
//!
//! usvg would turn circles into single-precision Bézier curves. Walking the tree here keeps arcs
//! exact, and never opens a file that the drawing names.

mod document;
mod shapes;
mod style;
mod viewport;

use std::collections::HashMap;

use glam::{DAffine2, DVec2};
use roxmltree::Node;

pub use document::declared_encoding;

use super::pen::{DEEPEST, Pen};
use crate::formats::display::quoted;
use crate::formats::error::{Place, ReadError, at_most};
use crate::formats::unit::Unit;
use style::{Paint, Styles};
use viewport::{Element, root_scale};

const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
const XLINK: &str = "http://www.w3.org/1999/xlink";

struct File<'a> {
    styles: Styles<'a>,
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    /// Where each line after the first starts.
    line_starts: Vec<usize>,
}

/// What an element takes over from those around it.
#[derive(Clone, Copy)]
struct Context<'a> {
    transform: DAffine2,
    /// The size that percentages refer to, if there is one.
    viewport: DVec2,
    paint: Paint,
    layer: Option<&'a str>,
    depth: usize,
}

/// Draws in the root's own numbers with y upwards, and returns the millimetres in one of them.
pub fn draw(
    text: &str,
    given: Option<Unit>,
    pen: &mut Pen,
    notes: &mut Vec<String>,
) -> Result<f64, ReadError> {
    let text = text.trim_start();
    let document = document::parse(text)?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        return Err(Place::File.unreadable("this XML file is not SVG"));
    }
    let mut file = File {
        styles: Styles::of(&document, pen)?,
        by_id: HashMap::new(),
        line_starts: text.match_indices('\n').map(|(offset, _)| offset).collect(),
    };
    for node in document.descendants() {
        node.attribute("id").map(|id| file.by_id.entry(id).or_insert(node));
    }
    let (scale, viewport, is_physical) = root_scale(file.element(root, DVec2::NAN))?;
    if !is_physical && given.is_none() {
        notes.push(
            "its size is in pixels, which are read as 96 to the inch; see --drawing-unit".into(),
        );
    }
    let transform = DAffine2::from_scale(DVec2::new(1.0, -scale.y / scale.x));
    file.draw(
        root,
        Context { transform, viewport, paint: Paint::INITIAL, layer: None, depth: 0 },
        None,
        pen,
    )?;
    Ok(scale.x * Unit::Pixel.millimetres())
}

impl<'a> File<'a> {
    fn element(&self, node: Node<'a, 'a>, viewport: DVec2) -> Element<'a> {
        let line = 1 + self.line_starts.partition_point(|&start| start < node.range().start);
        Element { node, viewport, place: Place::Line(line) }
    }

    /// `user` is the `<use>` that refers to the node, if one does.
    fn draw(
        &self,
        node: Node<'a, 'a>,
        mut context: Context<'a>,
        user: Option<Element>,
        pen: &mut Pen,
    ) -> Result<(), ReadError> {
        at_most(context.depth, DEEPEST, "levels of groups and copies")?;
        pen.spend(
            1 + node.attributes().map(|attribute| 1 + attribute.value().len() / 8).sum::<usize>(),
        )?;
        let element = self.element(node, context.viewport);
        let name = node.tag_name().name();
        if !node.is_element()
            || node.tag_name().namespace() != node.document().root_element().tag_name().namespace()
        {
            return Ok(());
        }
        let style = self.styles.of_node(node, pen)?;
        if style.get("display") == Some("none") {
            pen.ignore("hidden");
            return Ok(());
        }
        if ["clip-path", "mask"]
            .iter()
            .any(|name| style.get(name).is_some_and(|value| value != "none"))
        {
            pen.ignore("clip paths or masks, whose shapes are read whole");
        }
        context.transform *= element.transform(&style)?;
        context.paint = context.paint.under(&style);
        context.depth += 1;
        if name == "g"
            && (context.layer.is_none() || node.attribute((INKSCAPE, "groupmode")) == Some("layer"))
        {
            context.layer = node.attribute((INKSCAPE, "label")).or(node.attribute("id"));
        }
        match name {
            "svg" | "symbol" if context.depth > 1 && (name == "svg" || user.is_some()) => {
                let (transform, viewport) = element.inner_viewport(user)?;
                (context.transform, context.viewport) = (context.transform * transform, viewport);
            }
            "svg" | "g" | "a" => {}
            "switch" => {
                let mut choices = node.children().filter(|child| {
                    child.is_element() && !child.has_attribute("requiredExtensions")
                });
                pen.spend(node.children().count())?;
                return choices
                    .next()
                    .map_or(Ok(()), |choice| self.draw(choice, context, None, pen));
            }
            "use" => {
                let link =
                    node.attribute("href").or(node.attribute((XLINK, "href"))).unwrap_or_default();
                let target = link.strip_prefix('#').and_then(|id| self.by_id.get(id));
                let missing =
                    || element.place.unreadable(format!("{} is not in this file", quoted(link)));
                context.transform *= DAffine2::from_translation(element.point("x", "y")?);
                return self.draw(*target.ok_or_else(missing)?, context, Some(element), pen);
            }
            "path" | "rect" | "circle" | "ellipse" | "line" | "polyline" | "polygon" => {
                pen.spend(context.layer.map_or(0, |layer| layer.len() / 8))?;
                if !context.paint.shows() {
                    pen.ignore("hidden");
                } else if pen.takes_layer(context.layer.unwrap_or("0"), false) {
                    (pen.transform, pen.place) = (context.transform, element.place);
                    pen.lift();
                    shapes::draw(element, context.paint.is_fill_alone(), pen)?;
                }
                return Ok(());
            }
            "text" | "image" | "foreignObject" => {
                pen.ignore(name);
                return Ok(());
            }
            _ => return Ok(()),
        }
        node.children().try_for_each(|child| self.draw(child, context, None, pen))
    }
}

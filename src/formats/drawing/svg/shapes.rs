//! SVG's basic shapes and paths.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::DVec2;
use svgtypes::{NumberListParser, PathParser, PathSegment};

use super::viewport::Element;
use crate::formats::drawing::pen::Pen;
use crate::formats::edge::Edge;
use crate::formats::error::ReadError;
use crate::nesting::job::edges;

/// With `closes`, a path that ends elsewhere than it began is closed by a straight line.
pub fn draw(element: Element, closes: bool, pen: &mut Pen) -> Result<(), ReadError> {
    let size = |name| match element.length(name)? {
        Some(size) if size < 0.0 => Err(element.refuse(name, "is negative")),
        size => Ok(size),
    };
    let radii = || {
        let (x, y) = (size("rx")?, size("ry")?);
        Ok::<_, ReadError>(DVec2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)))
    };
    match element.node.tag_name().name() {
        "line" => pen.edge(Edge::line(element.point("x1", "y1")?, element.point("x2", "y2")?)),
        "circle" => pen.ellipse(
            element.point("cx", "cy")?,
            axes(DVec2::splat(size("r")?.unwrap_or(0.0))),
            0.0,
            TAU,
        ),
        "ellipse" => pen.ellipse(element.point("cx", "cy")?, axes(radii()?), 0.0, TAU),
        "rect" => {
            let size = DVec2::new(size("width")?.unwrap_or(0.0), size("height")?.unwrap_or(0.0));
            rectangle(element.point("x", "y")?, size, radii()?.min(size / 2.0), pen)
        }
        "path" => path(element, closes, pen),
        name => {
            let numbers =
                NumberListParser::from(element.node.attribute("points").unwrap_or_default());
            let numbers = numbers
                .collect::<Result<Vec<f64>, _>>()
                .ok()
                .filter(|numbers| numbers.len() % 2 == 0);
            let numbers =
                numbers.ok_or_else(|| element.refuse("points", "is not a list of pairs"))?;
            let points: Vec<DVec2> = numbers.chunks(2).map(DVec2::from_slice).collect();
            let count = points.len().saturating_sub(usize::from(name == "polyline" && !closes));
            edges(&points).take(count).try_for_each(|(from, to)| pen.edge(Edge::line(from, to)))
        }
    }
}

fn axes(radii: DVec2) -> [DVec2; 2] {
    [DVec2::X * radii.x, DVec2::Y * radii.y]
}

fn rectangle(corner: DVec2, size: DVec2, radii: DVec2, pen: &mut Pen) -> Result<(), ReadError> {
    let radii = if radii.min_element() > 0.0 { radii } else { DVec2::ZERO };
    let centres = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
        .map(|side| corner + radii + (size - 2.0 * radii) * DVec2::from(side));
    let outwards = [DVec2::NEG_Y, DVec2::X, DVec2::Y, DVec2::NEG_X];
    for ((from, to), outwards) in edges(&centres).zip(outwards) {
        pen.edge(Edge::line(from + outwards * radii, to + outwards * radii))?;
        if radii != DVec2::ZERO {
            pen.ellipse(to, axes(radii), outwards.to_angle(), FRAC_PI_2)?;
        }
    }
    Ok(())
}

fn path(element: Element, closes: bool, pen: &mut Pen) -> Result<(), ReadError> {
    let (mut start, mut at) = (DVec2::ZERO, DVec2::ZERO);
    // The last control point of a cubic and of a quadratic curve, for the smooth forms to mirror.
    let (mut cubic, mut quadratic) = (None, None);
    for segment in PathParser::from(element.node.attribute("d").unwrap_or_default()) {
        let segment =
            segment.map_err(|error| element.refuse("d", format_args!("is damaged: {error}")))?;
        let (from, origin) = (at, if segment.is_abs() { DVec2::ZERO } else { at });
        let point = |x, y| origin + DVec2::new(x, y);
        let [after_cubic, after_quadratic] =
            [cubic.take(), quadratic.take()].map(|last| 2.0 * from - last.unwrap_or(from));
        at = match segment {
            PathSegment::HorizontalLineTo { x, .. } => from.with_x(origin.x + x),
            PathSegment::VerticalLineTo { y, .. } => from.with_y(origin.y + y),
            PathSegment::ClosePath { .. } => start,
            PathSegment::MoveTo { x, y, .. }
            | PathSegment::LineTo { x, y, .. }
            | PathSegment::CurveTo { x, y, .. }
            | PathSegment::SmoothCurveTo { x, y, .. }
            | PathSegment::Quadratic { x, y, .. }
            | PathSegment::SmoothQuadratic { x, y, .. }
            | PathSegment::EllipticalArc { x, y, .. } => point(x, y),
        };
        let raised =
            |control: DVec2| [from, from.lerp(control, 2.0 / 3.0), at.lerp(control, 2.0 / 3.0), at];
        match segment {
            PathSegment::MoveTo { .. } => {
                pen.edge(Edge::line(from, if closes { start } else { from }))?;
                pen.lift();
                start = at;
            }
            PathSegment::ClosePath { .. } => {
                pen.edge(Edge::line(from, at))?;
                pen.lift();
            }
            PathSegment::CurveTo { x1, y1, x2, y2, .. } => {
                pen.cubic([from, point(x1, y1), *cubic.insert(point(x2, y2)), at])?
            }
            PathSegment::SmoothCurveTo { x2, y2, .. } => {
                pen.cubic([from, after_cubic, *cubic.insert(point(x2, y2)), at])?
            }
            PathSegment::Quadratic { x1, y1, .. } => {
                pen.cubic(raised(*quadratic.insert(point(x1, y1))))?
            }
            PathSegment::SmoothQuadratic { .. } => {
                pen.cubic(raised(*quadratic.insert(after_quadratic)))?
            }
            PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, .. }
                if rx * ry != 0.0 && from != at =>
            {
                let axis = DVec2::from_angle(x_axis_rotation.to_radians());
                arc([from, at], [axis * rx.abs(), axis.perp() * ry.abs()], large_arc, sweep, pen)?;
            }
            _ => pen.edge(Edge::line(from, at))?,
        }
    }
    pen.edge(Edge::line(at, if closes { start } else { at }))
}

/// Finds the centre where the ellipse is the unit circle. Axes too short to span the ends grow.
fn arc(
    [from, to]: [DVec2; 2],
    axes: [DVec2; 2],
    is_large: bool,
    is_positive: bool,
    pen: &mut Pen,
) -> Result<(), ReadError> {
    let half_chord =
        DVec2::from(axes.map(|axis| axis.dot(to - from) / axis.length_squared() / 2.0));
    let growth = half_chord.length().max(1.0);
    let half_chord = half_chord / growth;
    let axes = axes.map(|axis| axis * growth);
    let side = if is_large == is_positive { -1.0 } else { 1.0 };
    let centre =
        half_chord.perp() * side * (1.0 / half_chord.length_squared() - 1.0).max(0.0).sqrt();
    let small = 2.0 * half_chord.length().min(1.0).asin();
    let sweep = if is_large { TAU - small } else { small } * if is_positive { 1.0 } else { -1.0 };
    let middle = from.midpoint(to) + axes[0] * centre.x + axes[1] * centre.y;
    pen.ellipse(middle, axes, (-half_chord - centre).to_angle(), sweep)
}

//! The trade-off between patterns and cost, as a chart.

use glam::DVec2;

use super::markup::number;
use crate::nesting::geometry::Rect;

/// The plot's corners in the drawing: that of the least patterns and cost, and that of the most.
const LOW: DVec2 = DVec2::new(100.0, 170.0);
const HIGH: DVec2 = DVec2::new(530.0, 24.0);
const MOST_TICKS: f64 = 14.0;

/// `points` are patterns and cost, sorted, and include `chosen`.
pub fn tradeoff(points: &[(usize, f64)], chosen: (usize, f64)) -> String {
    let plain = |(patterns, cost): (usize, f64)| DVec2::new(patterns as f64, cost);
    let range = Rect::around(points.iter().copied().map(plain));
    let place = |point| {
        LOW + (HIGH - LOW) * (plain(point) - range.min) / range.size().max(DVec2::splat(1e-9))
    };
    let mut svg = String::new();
    for cost in [range.min.y, range.max.y] {
        let y = place((0, cost)).y;
        svg += &format!(
            r##"<path d="M{} {y:.1}H{}" stroke="#ccc"/><text x="{}" y="{:.1}" text-anchor="end">{}</text>"##,
            LOW.x,
            HIGH.x,
            LOW.x - 10.0,
            y + 4.0,
            number(cost)
        );
    }
    let stride = (range.size().x / MOST_TICKS).ceil().max(1.0) as usize;
    for patterns in (range.min.x as usize..=range.max.x as usize).step_by(stride) {
        svg += &format!(
            r#"<text x="{:.1}" y="{}">{patterns}</text>"#,
            place((patterns, 0.0)).x,
            LOW.y + 20.0
        );
    }
    let line: String = points
        .iter()
        .map(|&point| format!("{:.1},{:.1} ", place(point).x, place(point).y))
        .collect();
    svg += &format!(r##"<polyline points="{line}" fill="none" stroke="#2b6ca3"/>"##);
    for &point in points {
        let [x, y] = place(point).into();
        let (radius, fill) = if point == chosen { (6, "#b00020") } else { (3, "#2b6ca3") };
        svg += &format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="{fill}"/>"#);
    }
    let [x, y] = place(chosen).into();
    format!(
        "<svg class=\"chart\" viewBox=\"0 0 560 212\" role=\"img\" aria-label=\"Cost against patterns\" font-size=\"12\" text-anchor=\"middle\">\
         {svg}<text x=\"{x:.1}\" y=\"{:.1}\" fill=\"#b00020\">this plan</text><text x=\"315\" y=\"208\">Patterns</text>\
         <text x=\"90\" y=\"100\" text-anchor=\"end\">Cost</text></svg>\n",
        y - 11.0
    )
}

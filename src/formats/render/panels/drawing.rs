//! One layout drawn to scale in SVG, with sizes, grain and numbered cuts. The origin is at the bottom left.

use maud::{Markup, html};
use rustc_hash::FxHashSet;

use super::{Sawing, blade_path, size};
use crate::formats::render::RenderError;
use crate::formats::render::markup::{colour, fixed, lines, number, shortened, shown, width};
use crate::formats::unit::Unit;
use crate::panels::model::{Layout, Placement, Rectangle, Sheet, length_to_f64};

/// In the drawing's own units, about a pixel each: the most room for the sheet, and that around it.
const ROOM: [f64; 2] = [1000.0, 740.0];
const MARGIN: f64 = 24.0;
const LARGEST_FONT: f64 = 17.0;
const SMALLEST_FONT: f64 = 7.0;
const BADGE_RADIUS: f64 = 9.0;
const CUT_COLOUR: &str = "#b00020";
/// Places along a cut that are tried for its number. Beside a strip that is narrower than its label
/// and a number, the middle is taken by the label.
const BADGE_PLACES: [f64; 7] = [0.5, 0.1, 0.9, 0.25, 0.75, 0.37, 0.63];
const NARROW_STRIP: f64 = 60.0;

pub struct Drawing<'a> {
    sawing: Sawing<'a>,
    index: usize,
    layout: &'a Layout,
    sheet: &'a Sheet,
    scale: f64,
}

/// A file of its own, at true size where the job's unit is known.
pub fn file(sawing: Sawing, index: usize) -> Result<String, RenderError> {
    let drawing = Drawing::new(sawing, index);
    let unit = sawing.job.unit.parse::<Unit>().ok();
    let [width, height] = drawing.extent().map(|side| match unit {
        Some(unit) => format!("{}mm", number(side / drawing.scale * unit.millimetres())),
        None => number(side),
    });
    let file = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox=(drawing.view_box()) {
            title { "Layout " (index + 1) }
            (drawing.elements()?)
        }
        "\n"
    };
    Ok(file.into_string())
}

impl<'a> Drawing<'a> {
    pub fn new(sawing: Sawing<'a>, index: usize) -> Self {
        let layout = &sawing.plan.layouts[index];
        let sheet = &sawing.job.sheets[layout.sheet];
        let [long, wide] = sheet.size.map(length_to_f64);
        Self { sawing, index, layout, sheet, scale: (ROOM[0] / long).min(ROOM[1] / wide) }
    }

    fn extent(&self) -> [f64; 2] {
        self.sheet.size.map(|side| length_to_f64(side) * self.scale + 2.0 * MARGIN)
    }

    pub fn view_box(&self) -> String {
        format!("0 0 {}", self.extent().map(number).join(" "))
    }

    fn point(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [MARGIN + x * self.scale, self.extent()[1] - MARGIN - y * self.scale]
    }

    /// The top left corner and the size.
    fn frame(&self, outline: Rectangle) -> [f64; 4] {
        let [x, y] = self.point([outline.min[0], outline.max[1]].map(length_to_f64));
        let [long, wide] = outline.size().map(|side| length_to_f64(side) * self.scale);
        [x, y, long, wide]
    }

    fn rectangle(&self, outline: Rectangle, fill: &str) -> Markup {
        let [x, y, long, wide] = self.frame(outline).map(|figure| fixed(figure, 3));
        html! { rect x=(x) y=(y) width=(long) height=(wide) fill=(fill) stroke="#222" stroke-width="0.6" {} }
    }

    pub fn elements(&self) -> Result<Markup, RenderError> {
        let (whole, sawn) =
            (Rectangle::at([0; 2], self.sheet.size), &self.sawing.summary.layouts[self.index]);
        let remnants = sawn.remnants.iter().map(|&remnant| {
            Ok(html! { (self.rectangle(remnant, "#fff")) (self.label(remnant, "remnant", "", &size(remnant.size()))) })
        });
        Ok(html! {
            g font-family="sans-serif" text-anchor="middle" {
                (self.rectangle(whole, "#ddd"))
                (lines(remnants)?)
                @for defect in &self.sheet.defects {
                    @let min = [0, 1].map(|axis| defect.min[axis].max(0));
                    @let max = [0, 1].map(|axis| defect.max[axis].min(whole.max[axis]));
                    (self.rectangle(Rectangle { min, max }, "#222"))
                }
                (lines(self.layout.placements.iter().map(|at| Ok(self.panel(at))))?)
                (self.cuts()?)
            }
        })
    }

    fn panel(&self, at: &Placement) -> Markup {
        let (panel, outline) = (&self.sawing.job.panels[at.panel], at.outline(self.sawing.job));
        let [x, y, long, wide] = self.frame(outline);
        html! {
            (self.rectangle(outline, colour(at.panel)))
            // The grain runs along the sheet's length, and is drawn where it binds the panel.
            @if !panel.allow_rotation && long > 30.0 && wide > 14.0 {
                path d={ "M" (fixed(x + 4.0, 1)) " " (fixed(y + 7.0, 1)) "h22m-18-3l-4 3 4 3m14-6l4 3-4 3" }
                    fill="none" stroke="#444" {}
            }
            (self.label(outline, &panel.id, &format!("#{}", at.panel + 1), &size(panel.size)))
        }
    }

    /// The name and the size, as large as they fit, and turned upright in a narrow piece. A name that
    /// does not fit gives way to `short_name`.
    fn label(&self, outline: Rectangle, name: &str, short_name: &str, size: &str) -> Markup {
        let [x, y, long, wide] = self.frame(outline);
        let named = format!("{short_name} {name}");
        let is_position = short_name.strip_prefix('#') == Some(name);
        let name = if is_position { short_name } else { named.trim_start() };
        let fitted = |rows: &[&str], [along, across]: [f64; 2]| {
            let widest = rows.iter().map(|row| width(row)).fold(1.0, f64::max);
            ((along - 2.0 * BADGE_RADIUS.min(along / 8.0)) / widest)
                .min((across - 2.0) / (1.2 * rows.len() as f64))
                .min(LARGEST_FONT)
        };
        let cut_short =
            shortened(name, (long.max(wide) - 2.0 * BADGE_RADIUS) / (1.4 * SMALLEST_FONT));
        let name = if cut_short.len() > short_name.len() + 4 {
            &cut_short
        } else if name.len() <= 7 {
            name
        } else {
            short_name
        };
        let (both, short_both) = (format!("{name}  {size}"), format!("{short_name}  {size}"));
        let choices: [&[&str]; 4] = [&[name, size], &[&both], &[&short_both], &[short_name]];
        let chosen = choices.into_iter().find_map(|rows| {
            let [flat, upright] = [[long, wide], [wide, long]].map(|room| fitted(rows, room));
            let (font, turn) = if flat < 0.8 * upright { (upright, -90) } else { (flat, 0) };
            (font >= SMALLEST_FONT).then_some((rows, font, turn))
        });
        html! {
            @if let Some((rows, font, turn)) = chosen {
                g font-size=(fixed(font, 1))
                    transform={ "translate(" (fixed(x + long / 2.0, 1)) " " (fixed(y + wide / 2.0, 1)) ") rotate(" (turn) ")" } {
                    @for (row, text) in rows.iter().enumerate() {
                        text y=(fixed(font * (0.95 + 1.2 * row as f64 - 0.6 * rows.len() as f64), 1)) { (shown(text)) }
                    }
                }
            }
        }
    }

    /// A cut whose number finds no free place goes without, and is found in the list by its position.
    fn cuts(&self) -> Result<Markup, RenderError> {
        let paths = self
            .layout
            .cuts
            .iter()
            .map(|cut| blade_path(cut, self.sawing.job.rules.kerf).map(|end| self.point(end)));
        let strokes = paths.clone().map(|ends| {
            let [from, to] = ends.map(|end| end.map(|at| fixed(at, 3)).join(" "));
            Ok(html! { path d={ "M" (from) "L" (to) } {} })
        });
        let (mut taken, made) =
            (FxHashSet::default(), &self.sawing.summary.layouts[self.index].cuts);
        let badges = paths.zip(1..).filter_map(|([from, to], count): (_, usize)| {
            // Badges keep apart on a grid of half their radius.
            let cell = |at: [f64; 2]| at.map(|at| (2.0 * at / BADGE_RADIUS) as i32);
            let is_narrow = made[count - 1..].iter().take(2).any(|cut| length_to_f64(cut.fence) * self.scale < NARROW_STRIP);
            let mut places = BADGE_PLACES[usize::from(is_narrow)..].iter().map(|share| [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])));
            let [x, y] = places.find(|&place| !taken.contains(&cell(place)))?;
            let [column, row] = cell([x, y]);
            taken.extend((-4..=4).flat_map(|right| (-4..=4).map(move |down| [column + right, row + down])));
            Some(Ok(html! {
                circle cx=(fixed(x, 1)) cy=(fixed(y, 1)) r=(number(BADGE_RADIUS)) fill="#fff" stroke=(CUT_COLOUR) {}
                text x=(fixed(x, 1)) y=(fixed(y + 3.6, 1)) font-size=[(count > 99).then_some(8)] { (count) }
            }))
        });
        Ok(html! {
            g stroke=(CUT_COLOUR) stroke-width="1.2" { (lines(strokes)?) }
            g fill=(CUT_COLOUR) font-size="11" { (lines(badges)?) }
        })
    }
}

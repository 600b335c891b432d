//! A job as the searches see it: kinds of part, and kinds of stock to lay them on.

use std::sync::OnceLock;

use glam::{DMat2, DVec2};

use super::geometry::{Detail, Outline, Rect, Ring, Shape, decompose, enlarge};
use super::job::{Job, Polygon, Sheet, Stock};
use super::kind::Kind;

/// Parts may overlap, or pass an edge, by this share of the contract's tolerance.
const SLACK: f64 = 0.2;
/// Angles for each part that turns freely, and for all of them together.
const FREE_ANGLES: usize = 720;
const ALL_FREE_ANGLES: usize = 40_000;
/// The share of an irregular sheet that simplifying its edge may lose, and the vertices kept.
const SHEET_DETAIL: (f64, usize) = (0.0005, 1000);

pub struct Model<'a> {
    pub job: &'a Job,
    /// One for each of the job's parts.
    pub kinds: Vec<Kind<'a>>,
    /// One for each of the job's sheets, or the strip.
    pub stocks: Vec<Board<'a>>,
    pub tolerance: f64,
    pub slack: f64,
    /// The area of the smallest part, and the angles of each part that turns freely.
    detail: (f64, usize),
}

/// One kind of stock.
pub struct Board<'a> {
    /// The box that parts must stay in, less the margin. A strip's has no end.
    pub room: Rect,
    pub area: f64,
    pub cost: f64,
    pub available: u64,
    /// The sheet's shape and its box, unless they are the same.
    irregular: Option<(&'a Polygon, Rect)>,
    surroundings: OnceLock<Shape>,
}

impl<'a> Model<'a> {
    pub fn new(job: &'a Job) -> Self {
        let wanted = job.parts.iter().filter(|part| part.quantity > 0);
        let smallest =
            wanted.map(|part| part.shape.area()).fold(f64::INFINITY, f64::min) * (1.0 - 1e-9);
        Self::with_detail(
            job,
            (smallest, (ALL_FREE_ANGLES / job.parts.len().max(1)).min(FREE_ANGLES)),
        )
    }

    /// For some of this job's parts on its stock. Each keeps its poses and its shapes.
    pub fn of_batch<'b>(&self, batch: &'b Job) -> Model<'b> {
        Model {
            tolerance: self.tolerance,
            slack: self.slack,
            ..Model::with_detail(batch, self.detail)
        }
    }

    fn with_detail(job: &'a Job, detail: (f64, usize)) -> Self {
        let stocks: Vec<Board> = match &job.stock {
            Stock::Strip { width } => vec![Board::strip(*width, job.margin)],
            Stock::Sheets(sheets) => {
                sheets.iter().map(|sheet| Board::sheet(sheet, job.margin)).collect()
            }
        };
        let tolerance = tolerance(job);
        let kinds = job.parts.iter().map(|part| Kind::new(part, detail.0, detail.1)).collect();
        Self { job, kinds, stocks, tolerance, slack: SLACK * tolerance, detail }
    }

    /// The quantity of each kind.
    pub fn demand(&self) -> Vec<u64> {
        self.kinds.iter().map(|kind| kind.part.quantity.into()).collect()
    }

    pub fn is_strip(&self) -> bool {
        matches!(self.job.stock, Stock::Strip { .. })
    }

    /// Where a pose can stand in `room`, going by its extent alone.
    pub fn positions(&self, kind: usize, pose: usize, room: Rect) -> Option<Rect> {
        room.positions_for(self.kinds[kind].extent(pose), self.slack)
    }

    /// How short along x a kind can lie in `room`.
    pub fn least_length(&self, kind: usize, room: Rect) -> f64 {
        let poses = self.fitting_poses(kind, room).into_iter();
        poses.map(|(pose, _)| self.kinds[kind].extent(pose).size().x).fold(f64::INFINITY, f64::min)
    }

    /// The main poses that fit `room`, or failing those some of the others, with where each can stand.
    pub fn fitting_poses(&self, kind: usize, room: Rect) -> Vec<(usize, Rect)> {
        const MOST_OTHERS: usize = 8;
        let fitting = |pose| Some((pose, self.positions(kind, pose, room)?));
        let main: Vec<_> =
            self.kinds[kind].main_poses.iter().copied().filter_map(fitting).collect();
        if main.is_empty() {
            (0..self.kinds[kind].poses.len()).filter_map(fitting).take(MOST_OTHERS).collect()
        } else {
            main
        }
    }
}

/// The contract's, on the smallest sheet.
fn tolerance(job: &Job) -> f64 {
    let longer_side = |sheet: &Sheet| {
        Rect::around(sheet.shape.outline.iter().map(|vertex| vertex.point())).size().max_element()
    };
    1e-6 * match &job.stock {
        Stock::Strip { width } => *width,
        Stock::Sheets(sheets) => sheets.iter().map(longer_side).fold(f64::INFINITY, f64::min),
    }
}

impl<'a> Board<'a> {
    pub fn strip(width: f64, margin: f64) -> Self {
        let room = Rect { min: DVec2::ZERO, max: DVec2::new(f64::INFINITY, width) }.grown(-margin);
        Self {
            room,
            area: f64::INFINITY,
            cost: 0.0,
            available: 1,
            irregular: None,
            surroundings: OnceLock::new(),
        }
    }

    fn sheet(sheet: &'a Sheet, margin: f64) -> Self {
        let area = sheet.shape.area();
        let is_rectangle = sheet.shape.is_box();
        let bounds = if sheet.shape.outline.iter().all(|vertex| vertex.bulge == 0.0) {
            Rect::around(sheet.shape.outline.iter().map(|vertex| vertex.point()))
        } else {
            Outline::new(&sheet.shape.outline).bounds()
        };
        let irregular = (!is_rectangle).then_some((&sheet.shape, bounds));
        let available = sheet.quantity.map_or(u64::MAX, u64::from);
        Self {
            room: bounds.grown(-margin),
            area,
            cost: sheet.cost,
            available,
            irregular,
            surroundings: OnceLock::new(),
        }
    }

    pub fn is_irregular(&self) -> bool {
        self.irregular.is_some()
    }

    /// All that an irregular sheet's box has and the sheet has not, to stand at the room's least corner.
    pub fn surroundings(&self) -> Option<&Shape> {
        let (polygon, bounds) = self.irregular?;
        Some(self.surroundings.get_or_init(|| {
            let origin = self.room.min;
            let bounds = bounds.moved(-origin);
            let Rect { min, max } = bounds.grown(bounds.size().max_element() / 10.0);
            let frame = vec![min, DVec2::new(max.x, min.y), max, DVec2::new(min.x, max.y)];
            let outside = polygon
                .rings()
                .map(|ring| Outline::enclosing(&super::repair::reversed(ring), origin));
            let rings: Vec<Ring> = outside.chain([frame]).collect();
            let (simpler, excess) = enlarge(
                &rings,
                Detail { allowance: SHEET_DETAIL.0 * self.area, most_vertices: SHEET_DETAIL.1 },
            );
            Shape::new(&decompose(&simpler), DMat2::IDENTITY, excess)
        }))
    }
}

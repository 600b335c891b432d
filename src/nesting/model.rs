//! A job as the searches see it: kinds of part, and kinds of stock to lay them on.

use super::board::Board;
use super::geometry::Rect;
use super::job::{Job, Sheet, Stock};
use super::kind::Kind;
use super::pose::Choice;

/// Parts may overlap, or pass an edge, by this share of the contract's tolerance.
const SLACK: f64 = 0.2;
/// Evenly spaced angles for each part that gets a sample, and for all of them together.
const EVEN_ANGLES: usize = 720;
const ALL_EVEN_ANGLES: usize = 40_000;

pub struct Model<'a> {
    pub job: &'a Job,
    /// One for each of the job's parts.
    pub kinds: Vec<Kind<'a>>,
    /// One for each of the job's sheets, or the strip.
    pub stocks: Vec<Board<'a>>,
    pub tolerance: f64,
    pub slack: f64,
    smallest_area: f64,
}

impl<'a> Model<'a> {
    pub fn new(job: &'a Job) -> Self {
        let wanted = job.parts.iter().filter(|part| part.quantity > 0);
        let smallest =
            wanted.map(|part| part.shape.area()).fold(f64::INFINITY, f64::min) * (1.0 - 1e-9);
        let even_angles = (ALL_EVEN_ANGLES / job.parts.len().max(1)).min(EVEN_ANGLES);
        let choices = job.parts.iter().map(|part| Choice::least(part, even_angles));
        Self::with_detail(job, smallest, choices)
    }

    /// For a `batch` of these `kinds` on this job's stock. Each keeps its poses and its shapes.
    pub fn of_batch<'b>(&self, batch: &'b Job, kinds: &[usize]) -> Model<'b> {
        let choices = kinds.iter().map(|&kind| self.kinds[kind].choice);
        Model {
            tolerance: self.tolerance,
            slack: self.slack,
            ..Model::with_detail(batch, self.smallest_area, choices)
        }
    }

    fn with_detail(
        job: &'a Job,
        smallest_area: f64,
        choices: impl Iterator<Item = Choice>,
    ) -> Self {
        let stocks: Vec<Board> = match &job.stock {
            Stock::Strip { width } => vec![Board::strip(*width, job.margin)],
            Stock::Sheets(sheets) => {
                sheets.iter().map(|sheet| Board::sheet(sheet, job.margin)).collect()
            }
        };
        let tolerance = tolerance(job);
        let kinds = job.parts.iter().zip(choices);
        let kinds = kinds.map(|(part, choice)| Kind::new(part, smallest_area, choice)).collect();
        Self { job, kinds, stocks, tolerance, slack: SLACK * tolerance, smallest_area }
    }

    /// The quantity of each kind.
    pub fn demand(&self) -> Vec<u64> {
        self.kinds.iter().map(|kind| kind.part.quantity.into()).collect()
    }

    pub fn part_count(&self) -> u64 {
        self.kinds.iter().map(|kind| u64::from(kind.part.quantity)).sum()
    }

    /// The kinds that have a quantity.
    pub fn wanted(&self) -> impl Iterator<Item = &Kind<'a>> {
        self.kinds.iter().filter(|kind| kind.part.quantity > 0)
    }

    pub fn is_strip(&self) -> bool {
        matches!(self.job.stock, Stock::Strip { .. })
    }

    /// Where a pose can stand in `room`, going by its extent alone.
    pub fn positions(&self, kind: usize, pose: usize, room: Rect) -> Option<Rect> {
        room.positions_for(self.kinds[kind].extent(pose), self.slack)
    }

    /// The pose in which a kind is shortest along x in `room`, and where it can stand.
    pub fn shortest_pose(&self, kind: usize, room: Rect) -> Option<(usize, Rect)> {
        let pose = self.kinds[kind].shortest_pose_within(room.size() + self.slack)?;
        Some((pose, self.positions(kind, pose, room)?))
    }

    pub fn fits(&self, kind: usize, room: Rect) -> bool {
        self.shortest_pose(kind, room).is_some()
    }

    pub fn fits_some_stock(&self, kind: usize) -> bool {
        self.stocks.iter().any(|stock| self.fits(kind, stock.room))
    }

    pub fn fits_available_stock(&self, kind: usize) -> bool {
        self.stocks.iter().any(|stock| stock.available > 0 && self.fits(kind, stock.room))
    }

    /// How short along x a kind can lie in `room`.
    pub fn least_length(&self, kind: usize, room: Rect) -> f64 {
        let length = |(pose, _)| self.kinds[kind].extent(pose).size().x;
        self.shortest_pose(kind, room).map_or(f64::INFINITY, length)
    }

    /// The main poses that fit `room`, or failing those some of the others, with where each can stand.
    pub fn fitting_poses(&self, kind: usize, room: Rect) -> Vec<(usize, Rect)> {
        const MOST_OTHERS: usize = 8;
        let fitting = |pose| Some((pose, self.positions(kind, pose, room)?));
        let main: Vec<_> =
            self.kinds[kind].main_poses.iter().copied().filter_map(fitting).collect();
        if main.is_empty() && self.fits(kind, room) {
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

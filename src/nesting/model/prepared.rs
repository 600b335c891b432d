//! A job prepared for the searches: its part types, and the containers to lay them in.

use super::job::{Job, Part, Sheet, Stock};
use super::{Container, PartType, PoseChoice};
use crate::nesting::geometry::Rect;

/// Parts may overlap, or pass an edge, by this share of the contract's tolerance. The rest is left
/// for rounding and for the checker's chords.
const SLACK: f64 = 0.2;
/// Evenly spaced angles for a part that gets a sample of its rotations: steps of half a degree.
const EVEN_ANGLES: usize = 720;
/// The same for all such parts together, which bounds the time to measure their poses.
const ALL_EVEN_ANGLES: usize = 40_000;

pub struct Model<'a> {
    pub job: &'a Job,
    /// One for each of the job's parts.
    pub part_types: Vec<PartType<'a>>,
    /// One for each of the job's sheets, or the strip.
    pub containers: Vec<Container<'a>>,
    /// The error in a distance that the contract allows, and the part of it that searches may use.
    pub tolerance: f64,
    pub slack: f64,
    /// For each part type, the place of its priority among the job's, from 0 for the highest. Empty
    /// where all have the same.
    pub tiers: Vec<usize>,
    smallest_area: f64,
}

impl<'a> Model<'a> {
    pub fn new(job: &'a Job) -> Self {
        Self::of_material(job, job)
    }

    /// For a `job` that is one material of the `whole`, whose tolerance and allowance of poses hold.
    pub fn of_material(job: &'a Job, whole: &Job) -> Self {
        let wanted = job.parts.iter().filter(|part| part.max_quantity() > 0);
        let smallest =
            wanted.map(|part| part.shape.area()).fold(f64::INFINITY, f64::min) * (1.0 - 1e-9);
        let even_angles = (ALL_EVEN_ANGLES / whole.parts.len().max(1)).min(EVEN_ANGLES);
        let choices = job.parts.iter().map(|part| PoseChoice::least(part, even_angles));
        Self::with_detail(job, smallest, tolerance(whole), choices)
    }

    /// The model of a `batch`, which is a job of these `part_types` alone. Each keeps its pose
    /// numbers and its shapes, so the batch's layouts are valid in this model too.
    pub fn of_batch<'b>(&self, batch: &'b Job, part_types: &[usize]) -> Model<'b> {
        let choices = part_types.iter().map(|&part_type| self.part_types[part_type].choice);
        let mut model = Model::with_detail(batch, self.smallest_area, self.tolerance, choices);
        for (own, &part_type) in model.part_types.iter_mut().zip(part_types) {
            own.give_poses(self.part_types[part_type].given_poses.clone());
        }
        model
    }

    fn with_detail(
        job: &'a Job,
        smallest_area: f64,
        tolerance: f64,
        choices: impl Iterator<Item = PoseChoice>,
    ) -> Self {
        let containers: Vec<Container> = match &job.stock {
            Stock::Strip { width } => vec![Container::strip(*width, job.margin)],
            Stock::Sheets(sheets) => {
                sheets.iter().map(|sheet| Container::sheet(sheet, job.margin)).collect()
            }
        };
        let part_types = job.parts.iter().zip(choices);
        let part_types =
            part_types.map(|(part, choice)| PartType::new(part, smallest_area, choice)).collect();
        let (slack, tiers) = (SLACK * tolerance, tiers(job));
        Self { job, part_types, containers, tolerance, slack, tiers, smallest_area }
    }

    /// The quantity of each part type.
    pub fn demand(&self) -> Vec<u64> {
        self.part_types.iter().map(|part_type| part_type.part.quantity.into()).collect()
    }

    pub fn part_count(&self) -> u64 {
        self.part_types.iter().map(|part_type| u64::from(part_type.part.quantity)).sum()
    }

    /// The part types that have a quantity.
    pub fn wanted(&self) -> impl Iterator<Item = &PartType<'a>> {
        self.part_types.iter().filter(|part_type| part_type.part.quantity > 0)
    }

    pub fn tier(&self, part_type: usize) -> usize {
        self.tiers.get(part_type).copied().unwrap_or(0)
    }

    pub fn room(&self, container: usize) -> Rect {
        self.containers[container].room
    }

    pub fn is_strip(&self) -> bool {
        matches!(self.job.stock, Stock::Strip { .. })
    }

    /// Where a pose can stand in `room`, going by its extent alone.
    pub fn positions(&self, part_type: usize, pose: usize, room: Rect) -> Option<Rect> {
        room.positions_for(self.part_types[part_type].extent(pose), self.slack)
    }

    /// The pose in which a part type is shortest along x in `room`, and where it can stand.
    pub fn shortest_pose(&self, part_type: usize, room: Rect) -> Option<(usize, Rect)> {
        let pose = self.part_types[part_type].shortest_pose_within(room.size() + self.slack)?;
        Some((pose, self.positions(part_type, pose, room)?))
    }

    pub fn fits(&self, part_type: usize, room: Rect) -> bool {
        self.shortest_pose(part_type, room).is_some()
    }

    pub fn fits_some_container(&self, part_type: usize) -> bool {
        self.containers.iter().any(|container| self.fits(part_type, container.room))
    }

    pub fn fits_available_container(&self, part_type: usize) -> bool {
        self.containers
            .iter()
            .any(|container| container.available > 0 && self.fits(part_type, container.room))
    }

    /// How short along x a part type can lie in `room`.
    pub fn least_length(&self, part_type: usize, room: Rect) -> f64 {
        let length = |(pose, _)| self.part_types[part_type].extent(pose).size().x;
        self.shortest_pose(part_type, room).map_or(f64::INFINITY, length)
    }

    /// The main poses that fit `room`, or failing those some of the others, with where each can
    /// stand.
    pub fn fitting_poses(&self, part_type: usize, room: Rect) -> Vec<(usize, Rect)> {
        const MOST_OTHERS: usize = 8;
        let fitting = |pose| Some((pose, self.positions(part_type, pose, room)?));
        let main: Vec<_> =
            self.part_types[part_type].main_poses.iter().copied().filter_map(fitting).collect();
        if main.is_empty() && self.fits(part_type, room) {
            (0..self.part_types[part_type].poses.len())
                .filter_map(fitting)
                .take(MOST_OTHERS)
                .collect()
        } else {
            main
        }
    }
}

fn tiers(job: &Job) -> Vec<usize> {
    let mut priorities: Vec<i32> = job.parts.iter().map(|part| part.priority).collect();
    priorities.sort_unstable_by(|a, b| b.cmp(a));
    priorities.dedup();
    let tier = |part: &Part| priorities.partition_point(|&priority| priority > part.priority);
    if priorities.len() > 1 { job.parts.iter().map(tier).collect() } else { Vec::new() }
}

/// The contract's tolerance on the smallest sheet, which is never too lenient for another.
pub fn tolerance(job: &Job) -> f64 {
    let longer_side = |sheet: &Sheet| {
        Rect::around(sheet.shape.outline.iter().map(|vertex| vertex.point())).size().max_element()
    };
    1e-6 * match &job.stock {
        Stock::Strip { width } => *width,
        Stock::Sheets(sheets) => sheets.iter().map(longer_side).fold(f64::INFINITY, f64::min),
    }
}

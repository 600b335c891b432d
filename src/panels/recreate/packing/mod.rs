//! Panels on a fixed set of sheets, and those that are absent from them.

mod round;

use std::sync::Arc;

use super::gaps::Frame;
use super::sheet::{OpenSheet, Workspace};
use crate::panels::meter::Meter;
use crate::panels::problem::{Count, Kind, Problem};
use crate::panels::solution::{Pattern, Run};
use crate::panels::tree::Tree;
use crate::search::{Random, Stopped};

pub struct Packing<'a> {
    workspace: Workspace<'a>,
    sheets: Vec<OpenSheet>,
    /// For each sheet. A panel goes onto all of its copies at once.
    repeats: Vec<u64>,
    /// For each sheet, its pattern for as long as it is unchanged.
    patterns: Vec<Option<Arc<Pattern>>>,
    absent: Vec<Count>,
    /// For each kind, what the absence of one panel costs.
    pub weights: Vec<f64>,
    /// Whether absent kinds gain weight. Without that, the weight of what is absent is minimised.
    pub is_guided: bool,
    mean_area: f64,
    // What undoes a round.
    touched: Vec<usize>,
    saved_sheets: Vec<OpenSheet>,
    saved_absent: Vec<Count>,
    queue: Vec<(f64, Count)>,
}

impl<'a> Packing<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let area: f64 = problem.kinds.iter().map(|kind| kind.area() * kind.demand as f64).sum();
        let mean_area = area / problem.panel_count() as f64;
        Self {
            workspace: Workspace::new(problem),
            sheets: Vec::new(),
            repeats: Vec::new(),
            patterns: Vec::new(),
            absent: Vec::new(),
            weights: problem.kinds.iter().map(Kind::area).collect(),
            is_guided: true,
            mean_area,
            touched: Vec::new(),
            saved_sheets: Vec::new(),
            saved_absent: Vec::new(),
            queue: Vec::new(),
        }
    }

    pub fn add_run(&mut self, Run { pattern, repeat }: &Run) {
        self.add_sheet(
            pattern.stock,
            Frame::whole(self.workspace.problem, pattern.stock),
            pattern.tree.clone(),
            *repeat,
        );
        self.patterns[self.sheets.len() - 1] = Some(Arc::clone(pattern));
    }

    pub fn add_empty(&mut self, stock: usize, repeat: u64) {
        let frame = Frame::whole(self.workspace.problem, stock);
        self.add_sheet(stock, frame, frame.empty_tree(), repeat);
    }

    /// One empty sheet, of which only `frame` may be used.
    pub fn add_part_of(&mut self, stock: usize, frame: Frame) {
        self.add_sheet(stock, frame, frame.empty_tree(), 1);
    }

    fn add_sheet(&mut self, stock: usize, frame: Frame, tree: Tree, repeat: u64) {
        self.sheets.push(self.workspace.open(stock, frame, tree));
        self.repeats.push(repeat);
        self.patterns.push(None);
    }

    pub fn add_absent(&mut self, counts: &[Count]) {
        counts.iter().for_each(|&count| add(&mut self.absent, count));
    }

    pub fn is_complete(&self) -> bool {
        self.absent.is_empty()
    }

    pub fn absent_weight(&self) -> f64 {
        self.absent.iter().map(|absent| self.weights[absent.kind] * absent.count as f64).sum()
    }

    /// The sheets that are not empty.
    pub fn runs(&mut self) -> Vec<Run> {
        let sheets = self.sheets.iter().zip(&mut self.patterns).zip(&self.repeats);
        let runs = sheets.filter_map(|((sheet, pattern), &repeat)| {
            if pattern.is_none() {
                self.workspace.steps += Pattern::steps(&sheet.tree);
                *pattern = Pattern::new(self.workspace.problem, sheet.stock, &sheet.tree);
            }
            Some(Run { pattern: pattern.clone()?, repeat })
        });
        runs.collect()
    }

    /// Goes on for `steps` or until nothing is absent, and says whether that is so.
    pub fn search(
        &mut self,
        steps: u64,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Result<bool, Stopped> {
        let end = meter.spent().saturating_add(steps);
        while !self.is_complete() && meter.spent() < end {
            self.round(random, meter)?;
        }
        Ok(self.is_complete())
    }
}

fn add(counts: &mut Vec<Count>, more: Count) {
    match counts.iter_mut().find(|present| present.kind == more.kind) {
        Some(present) => present.count += more.count,
        None => counts.push(more),
    }
}

//! Watanabe and Ono's experiments, on generated jigsaws of 13 and 14 parts.
//!
//! `cargo bench --features internals --bench genetic`

mod jigsaw;

use std::time::Instant;

use kidori::internals::Search;
use kidori::internals::nesting::genetic::{Crossover, Settings};
use kidori::internals::nesting::job::Job;
use kidori::internals::nesting::{Goal, Method, solve};

const SEEDS: u64 = 20;
/// The work of one run, which is a few seconds.
const WORK: u64 = 2_000_000;
/// The paper compares operators on a small population, which loses its variety quickly. Its
/// strips are about a hundred dots long, as these are at a pitch of 1.
const SMALL: Settings =
    Settings { population: 10, generations: Some(300), dot_pitch: Some(1.0), ..Settings::PAPER };

fn main() {
    let mut random = Search::with_work_limit(0).random(0);
    let [thirteen, fourteen] = [13, 14].map(|parts| jigsaw::generate(parts, &mut random));
    println!("| Run | Optimal of {SEEDS} | Mean length | Mean time |\n| --- | --- | --- | --- |");
    run("13 parts, population 100", &thirteen, Method::Genetic(Settings::PAPER));
    run(
        "14 parts, population 50",
        &fourteen,
        Method::Genetic(Settings { population: 50, ..Settings::PAPER }),
    );
    for (name, crossover) in
        [("PMX", Crossover::PartiallyMapped), ("OX", Crossover::Order), ("CX", Crossover::Cycle)]
    {
        for mutation_rate in [0.0, 0.6] {
            run(
                &format!("{name}, mutation {mutation_rate}"),
                &fourteen,
                Method::Genetic(Settings { crossover, mutation_rate, ..SMALL }),
            );
        }
    }
    run(
        "CX, mutation 0.6, no vertex check",
        &fourteen,
        Method::Genetic(Settings { vertex_check: false, ..SMALL }),
    );
    run("13 parts, default method", &thirteen, Method::Default);
    run("14 parts, default method", &fourteen, Method::Default);
}

fn run(name: &str, job: &Job, method: Method) {
    let (started, goal) = (Instant::now(), Goal { method, allow_partial: false });
    let length = |seed| {
        solve(job, goal, &Search { seed, ..Search::with_work_limit(WORK) }, &|_| {})
            .objective
            .unwrap()
    };
    let lengths: Vec<f64> = (0..SEEDS).map(length).collect();
    let optimal = lengths.iter().filter(|&&length| length < jigsaw::OPTIMUM + 0.01).count();
    println!(
        "| {name} | {optimal} | {:.1} | {:.1?} |",
        lengths.iter().sum::<f64>() / SEEDS as f64,
        started.elapsed() / SEEDS as u32
    );
}

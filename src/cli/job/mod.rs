//! Builds a job from files and flags.

mod drawings;
pub mod file;
mod lengths;
pub mod linear;
mod list_flags;
mod lists;
pub mod nesting;
pub mod panels;

use std::collections::HashMap;

use crate::formats::text::{Encoding, encoding_named};

/// Where each row of the job came from, so that a refusal can name the file's row.
#[derive(Default)]
pub struct Origins {
    rows: HashMap<String, String>,
    /// What was assumed in building the job, and so limits what its result proves.
    pub warnings: Vec<String>,
}

impl Origins {
    fn add(&mut self, list: &str, index: usize, origin: String) {
        self.rows.insert(format!("job.{list}[{index}]"), origin);
    }

    /// `field` is a path in the request, such as `job.orders[3].length`.
    pub fn name(&self, field: &str) -> String {
        let (row, rest) = field.split_at(field.find(']').map_or(0, |end| end + 1));
        self.rows.get(row).map_or(field.to_owned(), |origin| {
            format!("{origin}, {}", rest.trim_start_matches('.'))
        })
    }
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    encoding_named(label).ok_or("try utf-8, utf-16, windows-1252 or shift_jis")
}

//! Reads a nesting job's lists as the flags say, and finds the drawings that they name.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;

use crate::cli::files;
use crate::cli::job::lengths::worksheet;
use crate::formats::list::{self, Drawn, Entry, Kind, Mapping, Options};
use crate::formats::number::Measure;
use crate::search::Budget;

const EXTENSIONS: [&str; 6] = ["csv", "tsv", "xlsx", "xlsm", "xls", "ods"];

#[derive(Args)]
#[command(next_help_heading = "Reading lists")]
pub struct ListFlags {
    /// Where the parts list has quantity, max-quantity, id, material, priority, rank or enabled: a
    /// name, a number or none
    #[arg(long, value_name = "FIELD=COLUMN")]
    order_column: Vec<Mapping>,
    /// The same for a sheet list, which can also have length, width, unit and cost
    #[arg(long, value_name = "FIELD=COLUMN")]
    stock_column: Vec<Mapping>,
    /// Pass over rows that have neither a file nor a size
    #[arg(long)]
    skip_incomplete: bool,
}

/// A row of a list, or a flag that stands for one.
pub struct Row<What> {
    /// For messages.
    pub origin: String,
    pub what: What,
    pub drawn: Drawn,
}

/// A size, or the drawing of an irregular sheet.
pub type SheetRow = Row<Result<[Measure; 2], PathBuf>>;

pub struct Lists<'a> {
    pub flags: &'a ListFlags,
    /// Those that all lists share.
    pub options: Options,
}

/// Any other file is taken for a drawing.
pub fn is_list(path: &Path) -> bool {
    let extension = worksheet(path).0.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

impl Lists<'_> {
    fn options(&self, path: &Path, kind: Kind) -> Options {
        let columns =
            if kind == Kind::Orders { &self.flags.order_column } else { &self.flags.stock_column };
        let (worksheet, skip_incomplete) =
            (worksheet(path).1.map(Into::into), self.flags.skip_incomplete);
        Options { columns: columns.clone(), worksheet, skip_incomplete, ..self.options.clone() }
    }

    /// The drawings that a list names, without a word about it: what is wrong with it is told when it
    /// is read for the job.
    pub fn drawings(&self, path: &Path, kind: Kind) -> Vec<PathBuf> {
        let options = self.options(path, kind);
        let read = files::read(worksheet(path).0, |bytes, _| {
            list::read_drawings(bytes, kind, &options, &unlimited(), &mut Vec::new())
        });
        let rows = read.ok().flatten().unwrap_or_default().rows;
        rows.into_iter().filter_map(|drawn| Some(located(path, drawn).ok()?.what)).collect()
    }

    pub fn parts(&self, path: &Path) -> Result<Vec<Row<PathBuf>>> {
        let options = self.options(path, Kind::Orders);
        let read = files::read(worksheet(path).0, |bytes, notes| {
            list::read_drawings(bytes, Kind::Orders, &options, &unlimited(), notes)
        })?;
        let read = read.with_context(|| {
            format!(
                "{}: a parts list needs a column called \"file\", with the name of each drawing",
                path.display()
            )
        })?;
        read.rows.into_iter().map(|drawn| located(path, drawn)).collect()
    }

    pub fn sheets(&self, path: &Path) -> Result<Vec<SheetRow>> {
        let options = self.options(path, Kind::Stock);
        let (drawn, sized) = files::read(worksheet(path).0, |bytes, notes| {
            let read = list::read_drawings(bytes, Kind::Stock, &options, &unlimited(), notes)?;
            let (has_sizes, drawn) =
                read.map_or((true, Vec::new()), |read| (read.has_sizes, read.rows));
            if !has_sizes {
                return Ok((drawn, None));
            }
            // The reader of sizes would refuse the rows that have a drawing instead.
            let options = Options {
                skip_incomplete: options.skip_incomplete || !drawn.is_empty(),
                ..options
            };
            let mut own = Vec::new();
            let sized = list::read_panels(bytes, Kind::Stock, &options, &unlimited(), &mut own)?;
            own.retain(|note| {
                !notes.contains(note)
                    && !drawn
                        .iter()
                        .any(|row| note.starts_with(&format!("row {}: skipped", row.entry.row)))
            });
            // It has no use for the column of files, which is no news if that is the only one.
            let is_about_files =
                |note: &String| note.starts_with("columns not used") && !note.contains("\", \"");
            own.retain(|note| drawn.is_empty() || !is_about_files(note));
            notes.extend(own);
            Ok((drawn, Some(sized)))
        })?;
        let mut rows = Vec::new();
        if let Some((list, faces)) = sized {
            let is_sized =
                |(entry, _): &(Entry, _)| drawn.iter().all(|row| row.entry.row != entry.row);
            for (entry, face) in list.entries.into_iter().zip(faces).filter(is_sized) {
                let what =
                    Ok([entry.length, face.width].map(|value| Measure { value, unit: list.unit }));
                rows.push(Row {
                    origin: origin(path, &entry),
                    what,
                    drawn: Drawn { entry, ..Drawn::default() },
                });
            }
        }
        for drawn in drawn {
            let Row { origin, what, drawn } = located(path, drawn)?;
            rows.push(Row { origin, what: Err(what), drawn });
        }
        rows.sort_by_key(|row| row.drawn.entry.row);
        Ok(rows)
    }
}

fn unlimited() -> Budget {
    Budget::new(None, None)
}

fn origin(list: &Path, entry: &Entry) -> String {
    format!("{}: row {}", list.display(), entry.row)
}

/// A file is looked for from the list's folder. It may be written without its extension, and with the
/// backslashes of Windows.
fn located(list: &Path, drawn: Drawn) -> Result<Row<PathBuf>> {
    let (folder, origin) =
        (worksheet(list).0.parent().unwrap_or(Path::new("")), origin(list, &drawn.entry));
    let name = drawn.file.replace('\\', "/");
    let mut paths = ["", ".dxf", ".DXF", ".svg"]
        .into_iter()
        .map(|extension| folder.join(format!("{name}{extension}")));
    let what = paths
        .find(|path| path.is_file())
        .with_context(|| format!("{origin}: there is no file {:?}", folder.join(&name)))?;
    Ok(Row { origin, what, drawn })
}

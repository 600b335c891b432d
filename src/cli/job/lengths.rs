//! Lengths and supplies as flags give them, and the one unit of a job.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::formats::number::{DecimalMark, Measure, measure};
use crate::formats::unit::Unit;

pub fn length(text: &str) -> Result<Measure, String> {
    measure(text, Some(DecimalMark::Point))
        .map_err(|error| format!("it {error}; write a length as 2400, 2.4m, 8' or \"5' 6 1/2\""))
}

/// `LENGTHxWIDTH`, for [`supply`].
pub fn sides(text: &str) -> Result<[Measure; 2], String> {
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(long, wide)| length(long).ok().zip(length(wide).ok()));
    let (long, wide) = sides.ok_or(", and it is no size such as 3000x1500")?;
    Ok([Measure { unit: long.unit.or(wide.unit), ..long }, wide])
}

/// Splits `FILE#WORKSHEET`.
pub fn worksheet(path: &Path) -> (&Path, Option<&str>) {
    let split = path.to_str().filter(|_| !path.exists()).and_then(|text| text.rsplit_once('#'));
    split.map_or((path, None), |(file, name)| (Path::new(file), Some(name)))
}

/// `--stock` or `--sheet`: a size or a file, then how many there are and what one costs.
#[derive(Clone, Debug)]
pub struct Supply<Size> {
    pub size: Result<Size, PathBuf>,
    pub quantity: Option<u32>,
    pub cost: Option<f64>,
}

/// Splits `WHAT[:QUANTITY[:COST]]`. A file whose whole name that is keeps its colons.
pub fn supply<Size>(
    text: &str,
    size: fn(&str) -> Result<Size, String>,
) -> Result<Supply<Size>, String> {
    let (mut what, mut figures) = (text, Vec::new());
    while !PathBuf::from(what).exists()
        && let Some((start, figure)) = what.rsplit_once(':')
    {
        figures.insert(0, figure);
        what = start;
    }
    let size = match size(what) {
        Ok(size) => Ok(size),
        Err(_) if what == "-" || PathBuf::from(what).exists() => Err(what.into()),
        Err(problem) => return Err(format!("there is no such file{problem}")),
    };
    if figures.len() > 2 {
        return Err("it has too many colons".into());
    }
    let figure = |index: usize| figures.get(index).filter(|figure| !figure.is_empty());
    Ok(Supply {
        size,
        quantity: figure(0)
            .map(|text| text.parse().map_err(|_| "its quantity is no whole number"))
            .transpose()?,
        cost: figure(1)
            .map(|text| text.parse().map_err(|_| "its cost is no number"))
            .transpose()?,
    })
}

/// As [`supply`], where the file is a list and may be named with its worksheet.
pub fn list_or_size<Size>(
    text: &str,
    size: fn(&str) -> Result<Size, String>,
) -> Result<Supply<Size>, String> {
    if text.contains('#') && worksheet(text.as_ref()).0.exists() {
        return Ok(Supply { size: Err(text.into()), quantity: None, cost: None });
    }
    let given = supply(text, size)?;
    if given.size.is_err() && (given.quantity.is_some() || given.cost.is_some()) {
        return Err("a list has its own quantities and costs".into());
    }
    Ok(given)
}

/// The unit of a job, and whether a bare number can be taken to be in it.
#[derive(Clone, Copy)]
pub struct Units {
    pub unit: Option<Unit>,
    /// A unit beside which a bare number could mean either.
    rival: Option<Unit>,
}

impl Units {
    pub fn fixed(unit: Option<Unit>) -> Self {
        Self { unit, rival: None }
    }

    /// The unit of `--unit`, or else one that suits those of the lists and of the rules.
    pub fn chosen(
        flag: Option<Unit>,
        lists: impl Iterator<Item = Option<Unit>>,
        rules: &[Option<Measure>],
    ) -> Self {
        let stated = lists.chain(rules.iter().flatten().map(|rule| rule.unit)).flatten();
        if flag.is_some() { Self::fixed(flag) } else { Self::after(&stated.collect::<Vec<_>>()) }
    }

    /// Millimetres or inches, after the units that files and flags state.
    pub fn after(stated: &[Unit]) -> Self {
        let is_imperial = stated.iter().all(|unit| [Unit::Inch, Unit::Foot].contains(unit));
        let unit = stated.first().map(|_| if is_imperial { Unit::Inch } else { Unit::Millimetre });
        Self { unit, rival: stated.iter().copied().find(|&stated| Some(stated) != unit) }
    }

    /// `source` is the flag or the file that gave `length`.
    pub fn convert(self, source: impl std::fmt::Display, length: Measure) -> Result<f64> {
        match (length.unit, self.unit) {
            (Some(from), Some(to)) => return Ok(from.convert(length.value, to)),
            (Some(from), None) => {
                anyhow::bail!("{source} is in {from}, but the job has no known unit")
            }
            (None, _) => {}
        }
        let rival = self.rival.filter(|_| length.value != 0.0).map(|rival| rival.to_string());
        ensure!(
            rival.is_none(),
            "{source}: {} has no unit, while other lengths are in {}; say what it is with --unit",
            length.value,
            rival.unwrap_or_default()
        );
        Ok(length.value)
    }

    /// Puts a flag's length in place of the job's own, if it was given.
    pub fn set<T: From<f64>>(
        self,
        flag: &str,
        given: Option<Measure>,
        field: &mut T,
    ) -> Result<()> {
        if let Some(length) = given {
            *field = self.convert(flag, length)?.into();
        }
        Ok(())
    }

    pub fn name(self) -> String {
        self.unit.map_or(String::new(), |unit| unit.to_string())
    }
}

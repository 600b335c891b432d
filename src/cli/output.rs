//! Writes a plan to the files that `--output` names.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use clap::{Args, ValueEnum};

use super::files;
use crate::api::json::Json;
use crate::api::proto::{FileFormat, RenderPlanRequest};
use crate::api::review;
use crate::formats::number::DecimalMark;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Outputs {
    /// Write the plan as .html, .svg, .csv, .dxf or .json; several layouts give NAME-1.dxf and so on
    #[arg(long, short, value_name = "FILE", value_parser = output)]
    output: Vec<Output>,
    /// The heading of the cut sheet [default: the input's name]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// In lists that are read and in CSV that is written, where a comma also brings semicolons
    #[arg(long, value_name = "MARK")]
    decimal_mark: Option<Mark>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Mark {
    Point,
    Comma,
}

#[derive(Clone)]
struct Output {
    path: PathBuf,
    /// `None` is JSON.
    format: Option<FileFormat>,
}

fn output(text: &str) -> Result<Output, &'static str> {
    let format = match text.rsplit('.').next().unwrap_or_default().to_lowercase().as_str() {
        "html" | "htm" => Some(FileFormat::Html),
        "svg" => Some(FileFormat::Svg),
        "csv" => Some(FileFormat::Csv),
        "dxf" => Some(FileFormat::Dxf),
        "json" => None,
        _ => return Err("the name must end in .html, .svg, .csv, .dxf or .json"),
    };
    Ok(Output { path: text.into(), format })
}

impl Outputs {
    pub fn decimal_mark(&self) -> Option<DecimalMark> {
        self.decimal_mark.map(|mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        })
    }

    pub fn refuse_dxf(&self) -> Result<()> {
        let has_dxf = self.output.iter().any(|output| output.format == Some(FileFormat::Dxf));
        ensure!(!has_dxf, "--output: {}", crate::formats::render::RenderError::NoLinearDxf);
        Ok(())
    }

    /// `taken` is written too, for another purpose.
    pub fn check(&self, inputs: &[&Path], taken: Option<&Path>) -> Result<()> {
        self.output.iter().try_for_each(|Output { path, .. }| {
            ensure!(taken != Some(path), "{} is named twice", path.display());
            files::check_writable(path, inputs)
        })
    }

    /// `to_render` gives `None` where there is no plan. Plans can be large, so it and `json` are called
    /// only for a file that needs them.
    pub fn write(
        &self,
        to_render: impl Fn() -> Option<RenderPlanRequest>,
        json: impl Fn() -> Json,
        notes: &[String],
        inputs: &[&Path],
    ) -> Result<()> {
        let name = inputs.first().and_then(|path| path.file_stem()).filter(|&stem| stem != "-");
        let title = self.title.clone().unwrap_or(name.unwrap_or_default().display().to_string());
        let write = |Output { path, format }: &Output| {
            let Some(format) = *format else { return files::write_json(path, &json()) };
            let Some(request) = to_render() else {
                files::tell(&format!("There is no plan, so {} was not written.", path.display()));
                return Ok(());
            };
            let request = RenderPlanRequest {
                format: format.into(),
                title: title.clone(),
                notes: notes.to_vec(),
                decimal_comma: self.decimal_mark() == Some(DecimalMark::Comma),
                ..request
            };
            render(request, path, inputs)
        };
        // One file that fails must not cost the others.
        self.output.iter().map(write).collect::<Vec<_>>().into_iter().collect()
    }
}

fn render(request: RenderPlanRequest, path: &Path, inputs: &[&Path]) -> Result<()> {
    let rendered = review::render(request).map_err(|found| {
        anyhow!("{}: {}", path.display(), found.lines().take(5).collect::<Vec<_>>().join("; "))
    })?;
    let numbered = |number: usize| {
        let stem = path.file_stem().unwrap_or_default();
        let extension = path.extension().unwrap_or_default();
        path.with_file_name(format!("{}-{number}.{}", stem.display(), extension.display()))
    };
    let count = rendered.files.len();
    for (file, number) in rendered.files.iter().zip(1..) {
        let path = if count > 1 { &numbered(number) } else { path };
        files::check_writable(path, inputs)?;
        files::write(path, &file.content)?;
        let repeat = if file.repeat > 1 {
            format!(", to be cut {} times", file.repeat)
        } else {
            String::new()
        };
        files::tell(&format!("Wrote {}{repeat}.", path.display()));
    }
    // An earlier run with other layouts may have left files that look like part of this one.
    let others = if count > 1 { vec![path.into(), numbered(count + 1)] } else { vec![numbered(1)] };
    for other in others
        .iter()
        .filter(|other| other.exists() && rendered.files.iter().all(|file| file.repeat > 0))
    {
        files::tell(&format!("Warning: {} is not part of this plan.", other.display()));
    }
    Ok(())
}

//! `ReadDrawing`: the parts in a DXF or SVG file.

use super::{Ids, Violations, proto, row_id};
use crate::formats::display::quoted;
use crate::formats::drawing::{self, Drawing, Options};
use crate::formats::text::encoding_named;
use crate::nesting::job::limits;
use crate::search::Budget;

/// Of layers, colours, sizes or fabrics.
const MOST_NAMES: usize = 100;
/// Leaves room in an id for its number.
const LONGEST_NAME_BYTES: usize = 1000;

/// Gives up soon after `budget` ends, with a violation that the caller is to disregard.
pub fn read_drawing(
    mut request: proto::ReadDrawingRequest,
    budget: &Budget,
) -> Result<proto::ReadDrawingResponse, Violations> {
    let mut violations = Violations::default();
    let (content, name) = (std::mem::take(&mut request.content), std::mem::take(&mut request.name));
    if content.is_empty() {
        violations.add("content", "is required");
    }
    if name.len() > LONGEST_NAME_BYTES {
        violations.add("name", format_args!("must be at most {LONGEST_NAME_BYTES} bytes long"));
    }
    let options = options(request, &mut violations);
    if !violations.is_empty() {
        return Err(violations);
    }
    let mut notes = Vec::new();
    match drawing::read(&content, &options, budget, &mut notes) {
        Ok(drawing) => {
            let unit = drawing.unit.map_or(String::new(), |unit| unit.to_string());
            Ok(proto::ReadDrawingResponse { parts: parts(drawing, &name), unit, notes })
        }
        Err(error) => {
            violations.add("content", error);
            Err(violations)
        }
    }
}

/// Each has an id of its own: its name in the file, or else `name`, numbered if there are several.
pub fn parts(drawing: Drawing, name: &str) -> Vec<proto::Part> {
    let name = if name.is_empty() { "part" } else { name };
    let (is_alone, mut ids) = (drawing.shapes.len() == 1, Ids::default());
    let parts = drawing.shapes.into_iter().enumerate().map(|(index, shape)| {
        let numbered = || if is_alone { name.into() } else { format!("{name}-{}", index + 1) };
        let id = row_id(&ids.next(&shape.name.unwrap_or_else(numbered)), index);
        proto::Part {
            id,
            shape: Some((&shape.polygon).into()),
            quantity: shape.copies,
            material: shape.fabric,
            keep_holes_empty: shape.keep_holes_empty,
            markings: shape.markings.into_iter().map(Into::into).collect(),
            ..Default::default()
        }
    });
    parts.collect()
}

fn options(request: proto::ReadDrawingRequest, violations: &mut Violations) -> Options {
    let name = |name: &str| Ok(name.to_owned());
    let encoding =
        |label: &str| encoding_named(label).ok_or("try utf-8, windows-1252 or shift_jis");
    Options {
        unit: one("unit", request.unit, str::parse, violations),
        drawing_unit: one("drawing_unit", request.drawing_unit, str::parse, violations),
        tolerance: request
            .tolerance
            .map(|given| violations.number("tolerance", given, 0.0, limits::COORDINATE)),
        layers: list("layers", request.layers, name, violations),
        skipped_layers: list("skip_layers", request.skip_layers, name, violations),
        cut_layers: list("cut_layers", request.cut_layers, name, violations),
        marked_layers: list("mark_layers", request.mark_layers, name, violations),
        skipped_colours: list("skip_colours", request.skip_colours, drawing::colour, violations),
        cut_colours: list("cut_colours", request.cut_colours, drawing::colour, violations),
        marked_colours: list("mark_colours", request.mark_colours, drawing::colour, violations),
        shared_edges: request.shared_edges,
        skip_open: request.skip_open,
        skip_markings: request.skip_markings,
        remnant: request.remnant,
        sizes: list("sizes", request.sizes, name, violations),
        fabrics: list("fabrics", request.fabrics, name, violations),
        encoding: one("encoding", request.encoding, encoding, violations),
    }
}

/// An empty text is none.
fn one<T>(
    field: &str,
    text: String,
    parse: impl Fn(&str) -> Result<T, &'static str>,
    violations: &mut Violations,
) -> Option<T> {
    let text = violations.text(field, text);
    let parsed = (!text.is_empty()).then(|| parse(&text))?;
    parsed
        .map_err(|advice| {
            violations.add(field, format_args!("{} is not known; {advice}", quoted(&text)))
        })
        .ok()
}

fn list<T>(
    field: &str,
    texts: Vec<String>,
    parse: impl Fn(&str) -> Result<T, &'static str>,
    violations: &mut Violations,
) -> Vec<T> {
    if texts.len() > MOST_NAMES {
        violations.add(
            field,
            format_args!("must have at most {MOST_NAMES} entries, but has {}", texts.len()),
        );
        return Vec::new();
    }
    let entries = texts.into_iter().enumerate();
    entries
        .filter_map(|(index, text)| one(&format!("{field}[{index}]"), text, &parse, violations))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::nesting_job::validate;
    use crate::search::StopReason;

    fn request(content: &[u8]) -> proto::ReadDrawingRequest {
        proto::ReadDrawingRequest { content: content.into(), ..Default::default() }
    }

    fn read(request: proto::ReadDrawingRequest) -> Result<proto::ReadDrawingResponse, Vec<String>> {
        read_drawing(request, &Budget::new(None, None))
            .map_err(|violations| violations.lines().collect())
    }

    #[test]
    fn the_parts_make_a_valid_job_with_their_markings() {
        let drawing = request(include_bytes!("../../tests/files/drawings/counterbore.dxf"));
        let response =
            read(proto::ReadDrawingRequest { name: "lid".into(), unit: "cm".into(), ..drawing })
                .unwrap();
        assert!(response.unit == "cm" && response.notes[0].contains("POCKET_6MM"), "{response:?}");
        let job = proto::NestingJob {
            parts: response.parts,
            strip: Some(proto::Strip { width: 50.0 }),
            ..Default::default()
        };
        let mut violations = Violations::default();
        let (job, _) = validate(Some(job), &Budget::new(None, None), &mut violations);
        let part = &job.parts[0];
        assert!(violations.is_empty(), "{violations:?}");
        assert_eq!(
            (&*part.id, drawing::size(&part.shape), &*part.markings[0].layer),
            ("lid", [10.0, 6.0], "POCKET_6MM")
        );
    }

    #[test]
    fn options_choose_as_the_flags_do() {
        let ids = |request| {
            read(request).unwrap().parts.into_iter().map(|part| part.id).collect::<Vec<_>>()
        };
        let shared = request(include_bytes!("../../tests/files/drawings/shared-edge.dxf"));
        assert_eq!(ids(shared.clone()), ["part"]);
        assert_eq!(
            ids(proto::ReadDrawingRequest { shared_edges: true, ..shared }),
            ["part-1", "part-2"]
        );
        let graded = request(include_bytes!("../../tests/files/drawings/aama-graded.dxf"));
        assert_eq!(
            ids(proto::ReadDrawingRequest { sizes: vec!["m".into()], ..graded }),
            ["FRONT M"]
        );
    }

    #[test]
    fn a_refusal_names_every_field() {
        let wrong = proto::ReadDrawingRequest {
            unit: "furlong".into(),
            tolerance: Some(f64::NAN),
            layers: vec!["a".into(); MOST_NAMES + 1],
            mark_colours: vec!["red".into(), "reddish".into()],
            ..request(b"")
        };
        let lines = read(wrong).unwrap_err();
        let fields: Vec<&str> = lines.iter().filter_map(|line| line.split(':').next()).collect();
        assert_eq!(fields, ["content", "unit", "tolerance", "layers", "mark_colours[1]"]);
        assert!(
            read(request(b"Length,Qty")).unwrap_err()[0]
                .starts_with("content: line 1: this is neither DXF nor SVG")
        );
    }

    #[test]
    fn reading_ends_soon_after_the_budget() {
        let circles: String =
            (0..20_000).map(|x| format!(r#"<circle cx="{x}" r="0.4"/>"#)).collect();
        let budget = Budget::new(None, Some(1000));
        let refusal =
            read_drawing(request(format!("<svg>{circles}</svg>").as_bytes()), &budget).unwrap_err();
        assert!(refusal.lines().all(|line| line.contains("stopped")), "{refusal:?}");
        assert!(
            budget.stop_reason() == Some(StopReason::WorkLimit) && budget.steps_spent() < 2_000_000
        );
    }
}

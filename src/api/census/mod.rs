//! Counts the rows of an encoded request, and estimates its decoded size, without decoding it.
//!
//! An empty row takes two bytes on the wire and up to a few hundred once decoded, so a request has to
//! be measured first. The walk follows the contract's descriptors, so it covers new fields unasked.

#[cfg(test)]
mod tests;

use prost::encoding::{DecodeContext, WireType, decode_key, decode_varint, skip_field};

use super::Violations;
use super::shapes::{Content, Field, SHAPES, Shape};

/// Of all lists together. The largest job, with a plan for it, has well under half as many.
const MOST_ROWS_IN_ALL: usize = 4_000_000;
/// prost refuses deeper messages too.
const DEEPEST: usize = 100;
/// A list has room for four rows at first, and for up to twice its rows later.
const LEAST_CAPACITY: usize = 4;
const SLACK_FACTOR: usize = 2;
/// The least that the allocator hands out for a text.
const LEAST_BLOCK_BYTES: usize = 16;

/// About how many bytes `encoded` takes as an `M`, erring high; or why it is not worth decoding.
pub fn decoded_bytes<M: prost::Name>(encoded: &[u8]) -> Result<usize, Violations> {
    let mut census = Census::default();
    match census.walk(SHAPES.of(&M::full_name()), encoded, 0) {
        Ok(()) => Ok(census.bytes),
        Err(Fault { path, problem }) if path.is_empty() => Err(Violations::of("request", problem)),
        Err(Fault { path, problem }) => Err(Violations::of(path, problem)),
    }
}

#[derive(Default)]
struct Census {
    bytes: usize,
    rows: usize,
    /// The rows so far of each field of each message that is being walked, the innermost last.
    counts: Vec<usize>,
}

struct Fault {
    path: String,
    problem: String,
}

impl Fault {
    fn new(path: &str, problem: String) -> Self {
        Self { path: path.into(), problem }
    }

    fn malformed(cause: impl std::fmt::Display) -> Self {
        Self::new("", format!("is not a protobuf message of this contract ({cause})"))
    }

    fn within(self, field: &Field, row: usize) -> Self {
        let row = if field.is_list { format!("[{row}]") } else { String::new() };
        let dot = if self.path.is_empty() { "" } else { "." };
        Self { path: format!("{}{row}{dot}{}", field.name, self.path), ..self }
    }
}

impl Census {
    fn walk(&mut self, shape: &Shape, mut rest: &[u8], depth: usize) -> Result<(), Fault> {
        if depth > DEEPEST {
            return Err(Fault::malformed("it is nested too deeply"));
        }
        let first = self.counts.len();
        self.counts.resize(first + shape.fields.len(), 0);
        while !rest.is_empty() {
            let (number, body) = next_field(&mut rest)?;
            let Some(index) = shape.fields.iter().position(|field| field.number == number) else {
                continue;
            };
            let (field, row) = (&shape.fields[index], self.counts[first + index]);
            self.counts[first + index] += 1;
            // Rows past the limit are only counted, so that the refusal can say how many there are.
            if row < field.most_rows {
                self.add(field, row, body, depth)?;
            }
        }
        let counts = shape.fields.iter().zip(self.counts.drain(first..));
        match counts.into_iter().find(|(field, count)| *count > field.most_rows) {
            Some((Field { name, most_rows, .. }, count)) => Err(Fault::new(
                name,
                format!("must have at most {most_rows} rows, but has {count}"),
            )),
            None => Ok(()),
        }
    }

    fn add(&mut self, field: &Field, row: usize, body: &[u8], depth: usize) -> Result<(), Fault> {
        if field.is_list {
            self.bytes += field.row_bytes * if row == 0 { LEAST_CAPACITY } else { SLACK_FACTOR };
            self.rows += usize::from(!matches!(field.content, Content::Number { .. }));
            if self.rows > MOST_ROWS_IN_ALL {
                let problem =
                    format!("passes the {MOST_ROWS_IN_ALL} rows that a request may have in all");
                return Err(Fault::new(&field.name, problem));
            }
        }
        match field.content {
            // Only a packed list of numbers has a body.
            Content::Number { least_wire_bytes } => {
                self.bytes += body.len() / least_wire_bytes * field.row_bytes * SLACK_FACTOR
            }
            Content::Text => self.bytes += body.len() + LEAST_BLOCK_BYTES,
            Content::Message(shape) => self
                .walk(&SHAPES.all[shape], body, depth + 1)
                .map_err(|fault| fault.within(field, row))?,
        }
        Ok(())
    }
}

/// The next field's number, and its bytes if it is of the kind that has a length.
fn next_field<'a>(rest: &mut &'a [u8]) -> Result<(u32, &'a [u8]), Fault> {
    let (number, wire_type) = decode_key(rest).map_err(Fault::malformed)?;
    if wire_type != WireType::LengthDelimited {
        skip_field(wire_type, number, rest, DecodeContext::default()).map_err(Fault::malformed)?;
        return Ok((number, &[]));
    }
    let length = decode_varint(rest).map_err(Fault::malformed)?;
    let body = usize::try_from(length).ok().and_then(|length| rest.split_off(..length));
    Ok((number, body.ok_or_else(|| Fault::malformed("it ends inside a field"))?))
}

//! Messages as proto3 JSON, the form that grpcurl reads and writes.
//!
//! prost-reflect defines what is read and written, but its `DynamicMessage` takes ten times the memory
//! of a message. So `read` and `write` translate between the text and the wire format directly, and
//! leave to it only what is rare. pbjson would do that too, but its text and its errors differ.

mod read;
#[cfg(test)]
mod tests;
mod write;

use anyhow::{Result, anyhow};
use prost::Message;
use prost_reflect::DynamicMessage;

use super::WireMessage;
use super::shapes::{SHAPES, Shape};

pub fn parse<M: WireMessage>(text: &str) -> Result<M> {
    let shape = SHAPES.of(&M::full_name());
    let wire = read::usual_forms(shape, text).map_or_else(|| any_form(shape, text), Ok)?;
    Ok(M::decode(&*wire)?)
}

/// The wire format of `text`, or an error that names the field.
fn any_form(shape: &Shape, text: &str) -> Result<Vec<u8>> {
    let mut json = serde_json::Deserializer::from_str(text);
    let mut track = serde_path_to_error::Track::new();
    let message = DynamicMessage::deserialize(
        shape.descriptor.clone(),
        serde_path_to_error::Deserializer::new(&mut json, &mut track),
    );
    let message = message.map_err(|error| match track.path() {
        path if path.iter().next().is_none() => anyhow!(error),
        path => anyhow!("{path}: {error}"),
    })?;
    json.end()?;
    Ok(message.encode_to_vec())
}

/// A message that is ready to be written as JSON, and takes no more memory than its wire format.
pub struct Json {
    shape: &'static Shape,
    wire: Vec<u8>,
}

impl Json {
    pub fn of<M: WireMessage>(message: &M) -> Self {
        Self { shape: SHAPES.of(&M::full_name()), wire: message.encode_to_vec() }
    }

    /// Indented, and with a final newline.
    pub fn write(&self, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        use std::io::{BufWriter, Write};
        let mut out = BufWriter::with_capacity(1 << 16, out);
        let message = write::Message { shape: self.shape, wire: &self.wire };
        serde_json::to_writer_pretty(&mut out, &message)?;
        out.write_all(b"\n")?;
        out.flush()
    }

    pub fn text(&self) -> Result<String> {
        let mut text = Vec::new();
        self.write(&mut text)?;
        Ok(String::from_utf8(text)?)
    }
}

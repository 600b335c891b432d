//! A whole job in one file: a request, a BPPLIB instance or a strip job of jagua-rs.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Context, Result, bail};
use serde::de::{Deserialize, Deserializer, Error, IgnoredAny, MapAccess, Visitor};

use crate::api::{WireMessage, json, proto};
use crate::cli::files;
use crate::formats::{bpplib, jagua};

pub struct JobFile {
    /// A request in proto3 JSON.
    text: String,
    pub fields: Fields,
    /// The file was in another tool's format, which holds only a job.
    is_converted: bool,
}

/// The names at the top of a JSON object and in its job, which tell what it is.
pub struct Fields(HashSet<String>);

impl Fields {
    pub fn has(&self, names: &[&str]) -> bool {
        names.iter().any(|&name| self.0.contains(name))
    }
}

// By hand, since serde's `flatten` would hold a whole plan in memory only to skip it.
impl<'de> Deserialize<'de> for Fields {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_map(Self(HashSet::new()))
    }
}

impl<'de> Visitor<'de> for Fields {
    type Value = Self;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a JSON object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut object: A) -> Result<Self, A::Error> {
        while let Some(name) = object.next_key::<String>()? {
            if name != "job" {
                object.next_value::<IgnoredAny>()?;
            } else if self.has(&["job"]) {
                return Err(Error::duplicate_field("job"));
            } else if let Some(job) = object.next_value::<Option<HashMap<_, IgnoredAny>>>()? {
                self.0.extend(job.into_keys());
            }
            self.0.insert(name);
        }
        Ok(self)
    }
}

impl JobFile {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(files::read_text(path)?).with_context(|| path.display().to_string())
    }

    fn parse(text: String) -> Result<Self> {
        match text.trim_start().chars().next() {
            Some('0'..='9') => {
                return Self::converted(proto::LinearJob::from(bpplib::read(&text)?));
            }
            Some('{') | None => {}
            Some(_) => bail!(
                "this is neither JSON nor BPPLIB; a cut list goes after --orders, and a drawing after --parts"
            ),
        }
        let fields: Fields = serde_json::from_str(&text)?;
        if fields.has(&["items"]) {
            return Self::converted(proto::NestingJob::from(jagua::read(&text)?));
        }
        Ok(Self { text, fields, is_converted: false })
    }

    fn converted(job: impl WireMessage) -> Result<Self> {
        let text = format!("{{\"job\": {}}}", json::Json::of(&job).text()?);
        Ok(Self { fields: serde_json::from_str(&text)?, text, is_converted: true })
    }

    /// The file as a request of this kind. One that is only a job gets the defaults for the rest.
    pub fn request<Request: WireMessage>(&self) -> Result<Request> {
        let request = json::parse(&self.text);
        if self.is_converted {
            request.context("this kind of job is for another call")
        } else {
            request
        }
    }
}

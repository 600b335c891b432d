//! What a DXF file's header and tables say: its unit, its code page and its hidden layers.

use std::collections::HashSet;

use encoding_rs::{SHIFT_JIS, WINDOWS_1252};

use super::records::Record;
use crate::formats::drawing::Options;
use crate::formats::error::ReadError;
use crate::formats::text::Encoding;

/// The millimetres in each unit that `$INSUNITS` can name and that parts are drawn in.
const UNITS: [(u8, f64); 12] = [
    (1, 25.4),
    (2, 304.8),
    (4, 1.0),
    (5, 10.0),
    (6, 1000.0),
    (8, 25.4e-6),
    (9, 25.4e-3),
    (10, 914.4),
    (13, 1e-3),
    (14, 100.0),
    (21, 1_200_000.0 / 3937.0),
    (22, 100_000.0 / 3937.0),
];
/// The format's own limit is 255 characters.
const NAME_BYTES: usize = 1024;

pub struct Settings {
    pub millimetres: Option<f64>,
    code_page: &'static Encoding,
    /// In capitals.
    hidden_layers: HashSet<String>,
}

impl Settings {
    pub fn read<'a>(
        header: Option<&Record>,
        tables: impl Iterator<Item = &'a Record<'a>>,
        options: &Options,
    ) -> Result<Self, ReadError> {
        let variable = |name: &str| {
            let mut pairs = header?.values.windows(2);
            pairs
                .find(|pair| pair[0].0 == 9 && *pair[0].1 == *name.as_bytes())
                .map(|pair| &*pair[1].1)
        };
        let mut millimetres = None;
        if let Some((header, code)) = header.zip(variable("$INSUNITS")) {
            let code = header.parse(code)?;
            millimetres = UNITS.iter().find(|unit| f64::from(unit.0) == code).map(|unit| unit.1);
            if millimetres.is_none() && code != 0.0 && options.drawing_unit.is_none() {
                let cause = format!("$INSUNITS is {code}, which is no unit for parts");
                return Err(header.place.ambiguous(cause, "give its unit with --drawing-unit"));
            }
        }
        let code_page = variable("$DWGCODEPAGE").and_then(|name| match name.get(5..)? {
            b"932" => Some(SHIFT_JIS),
            number => Encoding::for_label(&[b"windows-", number].concat()),
        });
        let mut settings = Self {
            millimetres,
            code_page: options.encoding.or(code_page).unwrap_or(WINDOWS_1252),
            hidden_layers: HashSet::from(["DEFPOINTS".into()]),
        };
        for layer in tables.filter(|record| record.kind == "LAYER") {
            // Frozen, or switched off.
            if layer.has_flag(1)? || layer.number_or(62, 0.0)? < 0.0 {
                settings.hidden_layers.insert(settings.name(layer.text(2)).to_uppercase());
            }
        }
        Ok(settings)
    }

    pub fn is_hidden(&self, layer: &str) -> bool {
        self.hidden_layers.contains(&layer.to_uppercase())
    }

    /// Files from 2007 on are UTF-8. Older ones write what their code page lacks as `\U+5207`.
    pub fn name(&self, bytes: &[u8]) -> String {
        let bytes = &bytes[..bytes.len().min(NAME_BYTES)];
        let text =
            str::from_utf8(bytes).map_or_else(|_| self.code_page.decode(bytes).0, Into::into);
        let mut pieces = text.split("\\U+");
        let mut name = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let escaped =
                piece.get(..4).and_then(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?));
            name.extend(escaped);
            name.push_str(if escaped.is_some() { &piece[4..] } else { piece });
        }
        name
    }
}

//! What the census and the JSON translation need to know of each message, worked out once from the descriptors.

use std::sync::LazyLock;

use prost_reflect::{FieldDescriptor, Kind, MessageDescriptor};
use rustc_hash::FxHashMap;

use crate::api::contract::CONTRACT;
use crate::{linear, nesting, panels};

/// For a list with no limit of its own. Validation applies the exact limits; this only keeps a
/// hopeless request from being decoded.
const MOST_ROWS: usize = 2_000_000;
/// Lists whose rows are large and whose limit is low, so that an early refusal saves the most.
pub const OWN_LIMITS: &[(&str, usize)] = &[
    ("kidori.v1.LinearJob.stock", linear::job::limits::STOCK_ROWS),
    ("kidori.v1.LinearJob.orders", linear::job::limits::ORDERS),
    ("kidori.v1.NestingJob.parts", nesting::job::limits::KINDS),
    ("kidori.v1.Part.markings", nesting::marking::limits::MARKINGS),
    ("kidori.v1.NestingJob.sheets", nesting::job::limits::SHEET_ROWS),
    ("kidori.v1.PanelJob.panels", panels::model::limits::PANEL_ROWS),
    ("kidori.v1.PanelJob.sheets", panels::model::limits::SHEET_ROWS),
    ("kidori.v1.PanelSheet.defects", panels::model::limits::DEFECTS_PER_SHEET),
];
const WORD_BYTES: usize = 8;
const VEC_BYTES: usize = size_of::<Vec<u8>>();

pub static SHAPES: LazyLock<Shapes> = LazyLock::new(Shapes::of_contract);

pub struct Shapes {
    pub all: Vec<Shape>,
    by_name: FxHashMap<String, usize>,
}

pub struct Shape {
    pub descriptor: MessageDescriptor,
    pub fields: Vec<Field>,
    /// Its JSON is an object of at most 64 fields, and their types are the contract's usual ones.
    pub is_plain: bool,
}

pub struct Field {
    pub descriptor: FieldDescriptor,
    pub kind: Kind,
    pub number: u32,
    pub name: String,
    pub content: Content,
    pub is_list: bool,
    pub is_in_oneof: bool,
    pub most_rows: usize,
    /// What one value takes in its list.
    pub row_bytes: usize,
}

#[derive(Clone, Copy)]
pub enum Content {
    Number {
        least_wire_bytes: usize,
    },
    /// A string, or bytes.
    Text,
    /// An index into [`Shapes::all`].
    Message(usize),
}

impl Shapes {
    fn of_contract() -> Self {
        let names = CONTRACT.all_messages().map(|message| message.full_name().to_owned());
        let by_name: FxHashMap<String, usize> = names.zip(0..).collect();
        let field = |field: FieldDescriptor| {
            let is_list = field.is_list() || field.is_map();
            let content = match field.kind() {
                Kind::Message(message) => Content::Message(by_name[message.full_name()]),
                Kind::String | Kind::Bytes => Content::Text,
                Kind::Double => Content::Number { least_wire_bytes: 8 },
                _ => Content::Number { least_wire_bytes: 1 },
            };
            let own_limit = OWN_LIMITS.iter().find(|(name, _)| *name == field.full_name());
            let has_rows = is_list && !matches!(content, Content::Number { .. });
            let usual_limit = if has_rows { MOST_ROWS } else { usize::MAX };
            Field {
                number: field.number(),
                name: field.name().into(),
                content,
                is_list,
                most_rows: own_limit.map_or(usual_limit, |&(_, most)| most),
                row_bytes: value_bytes(&field),
                is_in_oneof: field.containing_oneof().is_some_and(|oneof| !oneof.is_synthetic()),
                kind: field.kind(),
                descriptor: field,
            }
        };
        let shape = |message: MessageDescriptor| Shape {
            fields: message.fields().map(field).collect(),
            is_plain: is_plain(&message),
            descriptor: message,
        };
        Self { all: CONTRACT.all_messages().map(shape).collect(), by_name }
    }

    pub fn of(&self, full_name: &str) -> &Shape {
        &self.all[self.by_name[full_name]]
    }
}

fn is_plain(message: &MessageDescriptor) -> bool {
    use Kind::{Bool, Double, Enum, Int32, Message, String, Uint32, Uint64};
    let is_usual = |field: FieldDescriptor| {
        let kind = field.kind();
        matches!(kind, Bool | Double | Enum(_) | Int32 | Message(_) | String | Uint32 | Uint64)
            && !field.is_map()
    };
    message.package_name() != "google.protobuf"
        && message.fields().len() <= 64
        && message.fields().all(is_usual)
}

/// At least the size of the Rust type of one value. No message of the contract holds itself, except
/// through a list.
fn value_bytes(field: &FieldDescriptor) -> usize {
    let member_bytes = |member: FieldDescriptor| match member.is_list() || member.is_map() {
        true => VEC_BYTES,
        false => value_bytes(&member) + if member.supports_presence() { WORD_BYTES } else { 0 },
    };
    match field.kind() {
        Kind::Message(message) => message.fields().map(member_bytes).sum(),
        Kind::String | Kind::Bytes => VEC_BYTES,
        _ => WORD_BYTES,
    }
}

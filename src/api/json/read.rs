//! From JSON to the wire format, for the forms that programs write.
//!
//! It gives up on all else, such as a `null`, a field that is given twice, and every mistake. Whatever it
//! does read, it reads as prost-reflect does.

use prost::Message as _;
use prost::encoding::{self as wire, WireType};
use prost_reflect::{DynamicMessage, Kind};
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use crate::api::shapes::{Content, Field, SHAPES, Shape};

/// A message's length is not known until its end, so it gets the room of the longest.
const LENGTH_BYTES: usize = 5;

pub fn usual_forms(shape: &Shape, text: &str) -> Option<Vec<u8>> {
    let (mut json, mut out) = (serde_json::Deserializer::from_str(text), Vec::new());
    Message { shape, out: &mut out }.deserialize(&mut json).ok()?;
    json.end().ok().map(|()| out)
}

fn unusual<E: Error>() -> E {
    E::custom("an unusual form")
}

struct Message<'a> {
    shape: &'a Shape,
    out: &'a mut Vec<u8>,
}

/// The values of a repeated field.
struct List<'a>(Value<'a>);

struct Value<'a> {
    field: &'a Field,
    out: &'a mut Vec<u8>,
}

impl<'de> DeserializeSeed<'de> for Message<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        if self.shape.is_plain {
            return json.deserialize_map(self);
        }
        let message = DynamicMessage::deserialize(self.shape.descriptor.clone(), json)?;
        message.encode(self.out).map_err(Error::custom)
    }
}

impl<'de> Visitor<'de> for Message<'_> {
    type Value = ();

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a message")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        let (fields, mut seen) = (&self.shape.fields, 0u64);
        while let Some(name) = object.next_key::<&str>()? {
            let is_named =
                |field: &Field| field.name == name || field.descriptor.json_name() == name;
            let index = fields.iter().position(is_named).ok_or_else(unusual)?;
            let field = &fields[index];
            if seen >> index & 1 == 1 || field.is_in_oneof {
                return Err(unusual());
            }
            seen |= 1 << index;
            let value = Value { field, out: self.out };
            match field.is_list {
                true => object.next_value_seed(List(value))?,
                false => object.next_value_seed(value)?,
            }
        }
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for List<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for List<'_> {
    type Value = ();

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let Value { field, out } = self.0;
        while list.next_element_seed(Value { field, out })?.is_some() {}
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Value<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        let Self { field, out } = self;
        let Content::Message(shape) = field.content else {
            return scalar(field, serde::Deserialize::deserialize(json)?, out).ok_or_else(unusual);
        };
        wire::encode_key(field.number, WireType::LengthDelimited, out);
        out.extend([0; LENGTH_BYTES]);
        let start = out.len();
        Message { shape: &SHAPES.all[shape], out }.deserialize(json)?;
        let length = out.len() - start;
        // Seven bits in each byte, and the eighth says that another follows.
        for (place, byte) in out[start - LENGTH_BYTES..start].iter_mut().enumerate() {
            let more = if place + 1 < LENGTH_BYTES { 0x80 } else { 0 };
            *byte = (length >> (7 * place)) as u8 & 0x7f | more;
        }
        Ok(())
    }
}

fn scalar(field: &Field, value: serde_json::Value, out: &mut Vec<u8>) -> Option<()> {
    use serde_json::Value::{Bool, Number, String};
    let number = field.number;
    match (&field.kind, value) {
        (Kind::Double, Number(given)) => {
            let given = given.as_f64()?;
            // Where 0 stands for absent, -0 does too.
            if given != 0.0 || field.is_list || field.descriptor.supports_presence() {
                wire::double::encode(number, &given, out);
            }
        }
        (Kind::Int32 | Kind::Enum(_), Number(given)) => {
            wire::int32::encode(number, &given.as_i64()?.try_into().ok()?, out)
        }
        (Kind::Uint32, Number(given)) => {
            wire::uint32::encode(number, &given.as_u64()?.try_into().ok()?, out)
        }
        (Kind::Uint64, Number(given)) => wire::uint64::encode(number, &given.as_u64()?, out),
        (Kind::Uint64, String(given)) => wire::uint64::encode(number, &given.parse().ok()?, out),
        (Kind::Enum(names), String(given)) => {
            wire::int32::encode(number, &names.get_value_by_name(&given)?.number(), out)
        }
        (Kind::String, String(given)) => wire::string::encode(number, &given, out),
        (Kind::Bool, Bool(given)) => wire::bool::encode(number, &given, out),
        _ => return None,
    }
    Some(())
}

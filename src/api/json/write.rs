//! From the wire format to JSON, one value at a time. The wire format must be as prost wrote it.

use prost::bytes::Buf;
use prost::encoding::{WireType, decode_key, decode_varint};
use prost_reflect::{DynamicMessage, Kind};
use serde::ser::{Error, Serialize, SerializeMap, Serializer};

use crate::api::shapes::{Content, Field, SHAPES, Shape};

const SOUND: &str = "prost wrote this message";

pub struct Message<'a> {
    pub shape: &'a Shape,
    pub wire: &'a [u8],
}

/// One value of a field, without its key and its length.
struct Value<'a>(&'a Field, &'a [u8]);

/// The values of a repeated field.
struct List<'a>(&'a [Value<'a>]);

impl Serialize for Message<'_> {
    fn serialize<S: Serializer>(&self, json: S) -> Result<S::Ok, S::Error> {
        if !self.shape.is_plain {
            let message = DynamicMessage::decode(self.shape.descriptor.clone(), self.wire);
            return message.map_err(Error::custom)?.serialize(json);
        }
        let mut values = self.values();
        // prost writes a oneof in the place of its lowest number, and JSON goes by each field's own.
        values.sort_by_key(|Value(field, _)| field.number);
        let mut object = json.serialize_map(None)?;
        for same in values.chunk_by(|a, b| a.0.number == b.0.number) {
            let field = same[0].0;
            match field.is_list {
                true => object.serialize_entry(field.descriptor.json_name(), &List(same))?,
                false => object.serialize_entry(field.descriptor.json_name(), &same[0])?,
            }
        }
        object.end()
    }
}

impl<'a> Message<'a> {
    fn values(&self) -> Vec<Value<'a>> {
        let (mut values, mut rest) = (Vec::with_capacity(self.shape.fields.len()), self.wire);
        while !rest.is_empty() {
            let (number, wire_type) = decode_key(&mut rest).expect(SOUND);
            let field = self.shape.fields.iter().find(|field| field.number == number).expect(SOUND);
            if wire_type != WireType::LengthDelimited {
                values.push(take_number(field, &mut rest));
                continue;
            }
            let length = decode_varint(&mut rest).expect(SOUND) as usize;
            let mut body = rest.split_off(..length).expect(SOUND);
            if !matches!(field.content, Content::Number { .. }) {
                values.push(Value(field, body));
                continue;
            }
            // A list of numbers is packed into one body.
            while !body.is_empty() {
                values.push(take_number(field, &mut body));
            }
        }
        values
    }
}

fn take_number<'a>(field: &'a Field, rest: &mut &'a [u8]) -> Value<'a> {
    let length = match field.kind {
        Kind::Double => size_of::<f64>(),
        _ => 1 + rest.iter().take_while(|&&byte| byte >= 0x80).count(),
    };
    Value(field, rest.split_off(..length).expect(SOUND))
}

impl Serialize for List<'_> {
    fn serialize<S: Serializer>(&self, json: S) -> Result<S::Ok, S::Error> {
        json.collect_seq(self.0)
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, json: S) -> Result<S::Ok, S::Error> {
        let &Self(field, wire) = self;
        let whole = || decode_varint(&mut { wire }).expect(SOUND);
        match (&field.kind, field.content) {
            (_, Content::Message(shape)) => {
                Message { shape: &SHAPES.all[shape], wire }.serialize(json)
            }
            (_, Content::Text) => json.serialize_str(str::from_utf8(wire).expect(SOUND)),
            (Kind::Double, _) => match { wire }.get_f64_le() {
                f64::INFINITY => json.serialize_str("Infinity"),
                f64::NEG_INFINITY => json.serialize_str("-Infinity"),
                number if number.is_nan() => json.serialize_str("NaN"),
                number => json.serialize_f64(number),
            },
            (Kind::Bool, _) => json.serialize_bool(whole() != 0),
            (Kind::Uint64, _) => json.collect_str(&whole()),
            (Kind::Enum(names), _) if let Some(value) = names.get_value(whole() as i32) => {
                json.serialize_str(value.name())
            }
            // The 32-bit integers, and an enum's number that has no name.
            _ => json.serialize_i64(whole() as i64),
        }
    }
}

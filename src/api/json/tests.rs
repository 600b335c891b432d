//! Holds the direct translation to prost-reflect's, on random messages of every type.

use prost_reflect::{Kind, MessageDescriptor, Value};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::api::proto;
use crate::search::Random;

/// Without `is_finite`, doubles also take the values that JSON writes as strings.
fn random_message(of: &MessageDescriptor, is_finite: bool, random: &mut Random) -> DynamicMessage {
    let mut message = DynamicMessage::new(of.clone());
    for field in of.fields() {
        let count = random.random_range(0..3);
        let mut values = (0..count).map(|_| random_value(field.kind(), is_finite, random));
        let value =
            if field.is_list() { Some(Value::List(values.collect())) } else { values.next() };
        value.into_iter().for_each(|value| message.set_field(&field, value));
    }
    message
}

fn random_value(kind: Kind, is_finite: bool, random: &mut Random) -> Value {
    let whole = *[0, 1, 127, 128, 300, 1 << 31, u64::MAX].choose(random).unwrap();
    let doubles = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.0, -0.0, 4.4, -600.0, 1e-7, 1e21];
    match kind {
        Kind::Double => Value::F64(*doubles[3 * usize::from(is_finite)..].choose(random).unwrap()),
        Kind::Int32 => Value::I32(whole as i32),
        Kind::Uint32 => Value::U32(whole as u32),
        Kind::Uint64 => Value::U64(whole),
        Kind::Bool => Value::Bool(random.random()),
        Kind::String => Value::String("\"土台\"\n\\".repeat(whole as usize % 50)),
        Kind::Bytes => Value::Bytes(whole.to_le_bytes().to_vec().into()),
        Kind::Enum(_) => Value::EnumNumber(random.random_range(-1..9)),
        Kind::Message(of) if of.name() == "Duration" => {
            let mut duration = DynamicMessage::new(of);
            duration.set_field_by_name("nanos", Value::I32(whole as i32 & 0xffff));
            Value::Message(duration)
        }
        Kind::Message(of) => Value::Message(random_message(&of, is_finite, random)),
        other => panic!("the contract has gained a {other:?}, which this test should draw"),
    }
}

/// As text, in which 0 and -0 differ and NaN equals itself.
fn shown(shape: &Shape, wire: &[u8]) -> String {
    let message = DynamicMessage::decode(shape.descriptor.clone(), wire).unwrap();
    serde_json::to_string_pretty(&message).unwrap() + "\n"
}

#[test]
fn every_message_is_written_and_read_as_prost_reflect_does() {
    let random = &mut Random::seed_from_u64(0);
    for shape in SHAPES.all.iter().filter(|shape| shape.descriptor.package_name() == "kidori.v1") {
        for round in 0..20 {
            let is_finite = round % 2 == 0;
            let wire = random_message(&shape.descriptor, is_finite, random).encode_to_vec();
            let text = shown(shape, &wire);
            assert_eq!(Json { shape, wire }.text().unwrap(), text);
            match read::usual_forms(shape, &text) {
                Some(read) => assert_eq!(shown(shape, &read), text),
                None => assert!(!is_finite || shape.fields.iter().any(|field| field.is_in_oneof)),
            }
        }
    }
}

#[test]
fn a_oneof_is_written_in_the_order_of_its_own_number() {
    let plan = proto::check_plan_response::Corrected::PanelPlan(Default::default());
    let (corrected, corrections) = (Some(plan), vec!["cost".into()]);
    let json = Json::of(&proto::CheckPlanResponse { corrected, corrections, ..Default::default() });
    assert_eq!(json.text().unwrap(), shown(json.shape, &json.wire));
}

#[test]
fn any_value_in_any_field_is_read_as_prost_reflect_does_or_left_to_it() {
    let values = r#"null true 0 -0.0 -1 2.0 2.5 2147483648 4294967296 1e30 "" "7" "-7" "1.5s" "NaN"
        "DIRECTION_CROSSWISE" [] [-0.0,1] ["a"] [[]] [null] [{}] {} {"x":1} {"x":1,"x":0}"#;
    for shape in &SHAPES.all {
        for (field, value) in shape
            .fields
            .iter()
            .flat_map(|field| values.split_whitespace().map(move |value| (&field.name, value)))
        {
            let text = format!("{{\"{field}\": {value}}}");
            if let Some(read) = read::usual_forms(shape, &text) {
                assert_eq!(
                    shown(shape, &read),
                    shown(shape, &any_form(shape, &text).expect(&text))
                );
            }
        }
    }
    let error = parse::<proto::PanelJob>(r#"{"panels": [{"quantity": -1}]}"#).unwrap_err();
    assert!(error.to_string().starts_with("panels[0].quantity: "), "{error}");
}

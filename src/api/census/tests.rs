use prost::Message;

use super::*;
use crate::api::contract::CONTRACT;
use crate::api::proto;

/// Field `number`, holding `body`.
fn field(number: u8, body: &[u8]) -> Vec<u8> {
    let mut encoded = vec![number << 3 | 2];
    prost::encoding::encode_varint(body.len() as u64, &mut encoded);
    [&encoded, body].concat()
}

fn refusal(encoded: &[u8]) -> String {
    decoded_bytes::<proto::SolveNestingRequest>(encoded).unwrap_err().lines().collect()
}

#[test]
fn too_many_rows_are_named_with_their_place_and_their_count() {
    let parts = field(1, &[]).repeat(10_001);
    assert_eq!(
        refusal(&field(1, &parts)),
        "job.parts: must have at most 10000 rows, but has 10001"
    );
    let part = field(1, &field(2, &field(1, &[]).repeat(1_500_000)));
    let refused = refusal(&field(1, &part.repeat(3)));
    assert!(
        refused.starts_with("job.parts[2].shape.outline: passes the 4000000 rows"),
        "{refused}"
    );
}

#[test]
fn a_broken_message_is_refused_where_it_breaks_and_unknown_fields_pass() {
    assert!(
        refusal(&field(1, &field(1, &[0x0a, 0x05]))).starts_with("job.parts[0]: is not a protobuf")
    );
    assert!(refusal(&[0xff]).starts_with("request: is not a protobuf"));
    assert_eq!(decoded_bytes::<proto::SolveNestingRequest>(&field(15, &[0xff; 99])).unwrap(), 0);
}

#[test]
fn the_estimate_is_above_the_decoded_size_and_not_far() {
    let shape = proto::Polygon { outline: vec![Default::default(); 33], holes: Vec::new() };
    let part = proto::Part { shape: Some(shape), rotations: vec![1.0; 65], ..Default::default() };
    let job = proto::NestingJob { parts: vec![part; 129], ..Default::default() };
    let encoded =
        proto::SolveNestingRequest { job: Some(job), ..Default::default() }.encode_to_vec();
    let parts = proto::SolveNestingRequest::decode(&*encoded).unwrap().job.unwrap().parts;
    let lists = parts.iter().map(|part| {
        let corners = part.shape.as_ref().unwrap().outline.capacity();
        corners * size_of::<proto::Vertex>() + part.rotations.capacity() * size_of::<f64>()
    });
    let actual = parts.capacity() * size_of::<proto::Part>() + lists.sum::<usize>();
    let estimate = decoded_bytes::<proto::SolveNestingRequest>(&encoded).unwrap();
    assert!((actual..2 * actual).contains(&estimate), "{estimate} for {actual}");
}

#[test]
fn every_limit_is_for_a_list_of_the_contract() {
    for (name, _) in crate::api::shapes::OWN_LIMITS {
        let (message, field) = name.rsplit_once('.').unwrap();
        assert!(
            CONTRACT
                .get_message_by_name(message)
                .unwrap()
                .get_field_by_name(field)
                .unwrap()
                .is_list()
        );
    }
}

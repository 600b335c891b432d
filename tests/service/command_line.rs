//! `kidori solve`.

use std::io::Write;
use std::process::{Command, Stdio};

const HOUSE: &str = include_str!("../../examples/house.json");

/// The exit code, the output and the errors.
pub fn kidori(arguments: &[&str], input: &[u8]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kidori"));
    command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR")).env_clear();
    let mut process = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    process.stdin.take().unwrap().write_all(input).unwrap();
    let output = process.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn the_examples_print_their_plans() {
    for (example, expected) in [
        ("house", "Cost 263317:"),
        ("workshop", "offcut-17"),
        ("short-of-stock", "Missing 1 of \"header\": too large."),
    ] {
        let (code, output, _) =
            kidori(&["solve", "min-material", &format!("examples/{example}.json")], b"");
        assert!(code == 0 && output.contains(expected), "{output}");
    }
}

#[test]
fn a_request_reads_the_same_however_windows_saved_it() {
    let marked = format!("\u{feff}{}", HOUSE.replace('\n', "\r\n"));
    for bytes in [
        HOUSE.into(),
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        let (_, output, _) = kidori(&["solve", "min-material", "-", "--json"], &bytes);
        let last: serde_json::Value = serde_json::from_str(&output).unwrap();
        assert_eq!(
            (&last["progress"]["outcome"], last["plan"]["cost"].as_f64()),
            (&"OUTCOME_OPTIMAL".into(), Some(263_317.0))
        );
    }
}

#[test]
fn bad_input_and_an_infeasible_job_have_their_own_exit_codes_and_name_the_cause() {
    let cases: [(&[u8], i32, &str); 7] = [
        (br#"{"job": {"stock": [{"lenght": 5}]}}"#, 2, "lenght"),
        (br#"{"job": {"orders": [{}, {"quantity": -1}]}}"#, 2, "job.orders[1].quantity"),
        (br#"{"job": {"stock": [{"length": 0}], "rules": {"kerf": -1}}}"#, 2, "job.rules.kerf"),
        (b"{\n\"job\": {\"unit\": \"\xb5m\"}}", 2, "line 2: the text is not valid UTF-8"),
        (b"{} {}", 2, "trailing"),
        (b"", 2, "EOF"),
        (br#"{"job": {"stock": [{"length": 5}], "orders": [{"id": "\u001b[2J", "length": 6, "quantity": 1}]}}"#, 3, r"\u{1b}[2J"),
    ];
    for (request, expected, cause) in cases {
        let (code, output, error) = kidori(&["solve", "min-material", "-"], request);
        assert!(
            code == expected && (output.clone() + &error).contains(cause),
            "{code} {output} {error}"
        );
    }
}

#[test]
fn the_setup_examples_print_their_plans() {
    for (variant, expected) in [
        ("setup-tradeoff", "  recommended"),
        ("fixed-patterns", "2400 roll"),
        ("min-patterns", "lower bound"),
    ] {
        let example = format!("examples/fibre-{variant}.json");
        let (code, output, _) = kidori(&["solve", variant, &example, "--time-limit", "50ms"], b"");
        assert!(code == 0 && output.contains(expected), "{output}");
    }
}

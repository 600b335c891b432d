//! Shops' lists through the command line. `tests/files/lists` has one small file for each kind of
//! fault, and `expected.json` there has its model-labelled reading.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::Folder;

const FILES: &str = "tests/files/lists";

/// What is cut together, whatever the materials are called.
fn by_material(rows: impl Iterator<Item = [Value; 3]>) -> Vec<Vec<String>> {
    let mut groups = BTreeMap::<String, Vec<String>>::new();
    for [length, quantity, material] in rows {
        let piece = format!("{} x {quantity}", length.as_f64().unwrap());
        groups.entry(material.as_str().unwrap_or("").into()).or_default().push(piece);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort();
    groups
}

#[test]
fn each_kind_of_list_is_read_right_or_refused_with_its_cause() {
    let cases = std::fs::read_to_string(format!("{FILES}/expected.json")).unwrap();
    for case in serde_json::from_str::<Vec<Value>>(&cases).unwrap() {
        let folder = Folder::with(&[]);
        let flags = case["flags"].as_str().unwrap().replace('@', &format!("{FILES}/"));
        let (code, output, notes) = folder.run(&format!(
            "solve min-material --orders {FILES}/{} {flags} --threads 1 --json --save-request ~/job.json",
            case["file"].as_str().unwrap()
        ));
        let said = case["refusal"].as_str().or(case["note"].as_str()).unwrap_or("");
        assert!(notes.contains(said), "{case}: {notes}");
        assert_eq!(code, if case["refusal"].is_null() { 0 } else { 2 }, "{case}: {notes}");
        if let Some(cost) = case["cost"].as_f64() {
            assert_eq!(serde_json::from_str::<Value>(&output).unwrap()["plan"]["cost"], cost);
        }
        if let Some(expected) = case["orders"].as_array() {
            let request: Value = serde_json::from_str(&folder.read("job.json")).unwrap();
            let orders = request["job"]["orders"].as_array().unwrap().iter();
            let read = orders
                .map(|order| ["length", "quantity", "material"].map(|field| order[field].clone()));
            let expected = expected.iter().map(|row| [0, 1, 2].map(|field| row[field].clone()));
            assert_eq!(by_material(read), by_material(expected), "{case}");
        }
    }
}

#[test]
fn a_stock_list_that_names_only_the_material_serves_each_of_its_sections() {
    let folder = Folder::with(&[
        ("cuts.csv", "Material,Size,Length,Qty\nFir,2x4,90,6\nFir,2x6,90,2\nOak,1x4,30,1"),
        ("stock.csv", "Material,Length,Qty\nfir,96,8\nOak,72,"),
    ]);
    let flags = "min-material --orders ~/cuts.csv --stock ~/stock.csv";
    let lot = |material, length, bars: u32| json!({"length": length, "quantity": bars, "material": material});
    let oak = json!({"length": 72.0, "material": "1x4 Oak"});
    assert_eq!(
        folder.job(flags)["stock"],
        json!([lot("2x4 Fir", 96.0, 6), lot("2x6 Fir", 96.0, 2), oak])
    );
    let (code, _, notes) = folder.run(&format!("solve {flags}"));
    assert!(
        code == 0 && notes.contains("divided by need") && notes.contains("3 materials"),
        "{notes}"
    );

    let (_, result, _) = folder.run(&format!("solve {flags} --json --output ~/plan.html"));
    for text in [result, folder.read("plan.html")] {
        assert!(text.contains("hold only for this division"), "{text}");
    }

    let job = folder.job(&format!("{flags} --order-column material=Material"));
    assert_eq!(job["stock"][0], lot("Fir", 96.0, 8));
}

#[test]
fn a_substitute_is_cut_only_where_stock_of_it_is_named() {
    let folder = Folder::with(&[
        ("cuts.csv", "Profile,Grade,Length (m),Substitutes,Priority\nHEA160,S235,3,S355,high"),
        ("stock.csv", "Grade,Length (m),Price,Remnant value (€/m)\nS355,6,42,3.5"),
    ]);
    let orders = "min-material --orders ~/cuts.csv --min-remnant 1m";
    let job = folder.job(&format!("{orders} --stock ~/stock.csv"));
    let order = json!({"length": 3000.0, "quantity": 1, "material": "HEA160 S235", "substitutes": ["HEA160 S355"], "priority": 1});
    let stock =
        json!({"length": 6000.0, "cost": 42.0, "material": "HEA160 S355", "remnantValue": 0.0035});
    assert_eq!((&job["orders"], &job["stock"]), (&json!([order]), &json!([stock])));

    let (code, _, notes) = folder.run(&format!("solve {orders} --stock 6m --dry-run"));
    assert!(
        code == 0 && notes.contains("no stock is of the substitute \"HEA160 S355\""),
        "{notes}"
    );
}

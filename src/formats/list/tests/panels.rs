//! Panel lists and sheet lists.

use super::*;

/// Each entry as "id length×width×quantity material grain $cost !priority", without what is empty.
fn reading(text: &str, kind: Kind, options: &Options) -> Result<String, String> {
    let read =
        read_panels(text.as_bytes(), kind, options, &Budget::new(None, None), &mut Vec::new());
    let (list, faces) = read.map_err(|error| error.to_string())?;
    let shown = list.entries.iter().zip(faces).map(|(entry, face)| {
        let quantity = entry.quantity.map_or("∞".into(), |count| count.to_string());
        let grain = face.grain.map_or(String::new(), |grain| format!("{grain:?}"));
        let cost = entry.cost.map_or(String::new(), |cost| format!("${cost}"));
        let priority =
            if entry.priority == 0 { String::new() } else { format!("!{}", entry.priority) };
        let line = format!(
            "{} {}×{}×{quantity} {} {grain} {cost} {priority}",
            entry.id, entry.length, face.width, entry.material.name
        );
        line.split_whitespace().collect::<Vec<_>>().join(" ")
    });
    Ok(shown.collect::<Vec<_>>().join("; "))
}

/// Each case is a list and its reading, or `!` and a part of its refusal.
#[track_caller]
fn check(kind: Kind, cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|&(text, expected)| {
        let outcome = reading(text, kind, &Options::default());
        let is_right = match (&outcome, expected.strip_prefix('!')) {
            (Ok(entries), None) => entries == expected,
            (Err(refusal), Some(cause)) => refusal.contains(cause),
            _ => false,
        };
        (!is_right).then(|| format!("{text:?}\n  expected {expected}\n  got {outcome:?}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn the_exports_of_other_programs_are_read() {
    check(
        Kind::Orders,
        &[
            (
                "No.;Designation;Quantity;Length - raw;Width - raw;Thickness - raw;Length;Width;Thickness;Material type;Material name;Edge Length 1\n\
             A;Side;2;730 mm;570 mm;19 mm;720 mm;560 mm;19 mm;Sheet Goods;Birch;ABS (1 mm x 23 mm)\n\
             B;Leg;4;150 mm;40 mm;40 mm;140 mm;40 mm;40 mm;Dimensional;Oak;\n\
             C;Back;1;~ 716 mm;596,5 mm;8 mm;716 mm;596 mm;8 mm;Sheet Goods;Birch;",
                "Side 730×570×2 Birch t19; Back 716×596.5×1 Birch t8",
            ),
            (
                "Length,Width,Qty,Material,Label,Enabled,Grain direction\n1160.0,600.0,1,ply,top,true,v\n700,600,2,ply,door,false,v\n500,300,4,ply,shelf,true,",
                "top 1160×600×1 ply AlongLength; shelf 500×300×4 ply Free",
            ),
            ("Length,Width,Qty,Label,Enabled\n23 1/2,11.25,2,Shelf,true", "Shelf 23.5×11.25×2"),
            (
                "Teil;Länge;Breite;Stärke;Zuschnitt Länge;Zuschnitt Breite;Stück;Maserung\nSeite;720;560;19;718,5;559;2;quer",
                "Seite 718.5×559×2 t19 AlongWidth",
            ),
        ],
    );
}

#[test]
fn the_two_sides_are_found_however_they_are_written() {
    check(
        Kind::Orders,
        &[
            ("Width (cm),Height (cm),Thickness (mm),Qty\n120,80,6,3", "120×80×3 t6"),
            ("L,W,Qty\n600,400,3", "600×400×3"),
            ("Length (m),Width (mm),Qty\n1.2,400,3", "1.2×0.4×3"),
            ("Length,Width,Unit,Qty\n60,40,cm,3\n500,300,mm,1", "600×400×3; 500×300×1"),
            (
                "Name,Size,Qty\nDoor,715 x 396 mm,2\nTop,900x600 mm,1",
                "Door 715×396×2; Top 900×600×1",
            ),
            ("品名,長さ,幅,枚数,木目\n側板,720,560,2,縦", "側板 720×560×2 AlongLength"),
            ("Length,Depth,Qty\n62,25.5,2", "62×25.5×2"),
            ("Length,Span,Height,Qty\n600,400,18,2", "!no width column"),
            ("Name,A (mm),B (mm),t,Qty\nShelf,510,390,17,2", "Shelf 510×390×2 t17"),
            ("Name,Size,,,Qty\nTop,470 mm,x,1200 mm,1", "Top 470×1200×1"),
            (
                "Name,Size,Qty\nTop,18x900x600,1\nBack,6x700x500,2",
                "Top 900×600×1 t18; Back 700×500×2 t6",
            ),
            ("名称,规格,数量\n门,1086*394*18,2", "门 1086×394×2 t18"),
            ("600,400,3\n500,300,3", "!no width column"),
            ("600,400,3\n500,300,1", "600×400×3; 500×300×1"),
            ("Length,Qty\n600,3", "!no width column"),
            ("Length,Width,Qty\n600,,3", "!row 2: the width is empty"),
            ("Length,Width,Qty\n600,0,3", "!must be above 0"),
            ("Length,Width,Qty\n600,40 cm,3", "!has a unit, but the length has none"),
        ],
    );
}

#[test]
fn the_thickness_may_stand_along_any_axis_of_a_model() {
    check(
        Kind::Orders,
        &[
            (
                "Length,Width,Height\n230,2231,19\n19,2231,613\n1502,19,613",
                "230×2231×1 t19; 2231×613×1 t19; 1502×613×1 t19",
            ),
            ("X (mm),Y (mm),Z (mm),Qty\n18,700,560,2", "700×560×2 t18"),
            ("Length,Width,Thickness\n600,12,18\n600,400,12", "600×12×1 t18; 600×400×1 t12"),
            (
                "Length (mm);Width (mm);Thickness (mm)\n2.800;2.070;19\n900,5;600;8",
                "2800×2070×1 t19; 900.5×600×1 t8",
            ),
            ("Length,Width,Thickness\n1.2,0.6,18", "1.2×0.6×1 t18"),
        ],
    );
}

#[test]
fn a_grain_follows_the_side_that_it_names() {
    check(
        Kind::Orders,
        &[
            ("Width,Height,Grain\n6,4,h\n5,3,v", "6×4×1 AlongLength; 5×3×1 AlongWidth"),
            (
                "Height,Width,Grain\n6,4,horizontal\n5,3,vertical",
                "6×4×1 AlongWidth; 5×3×1 AlongLength",
            ),
            ("Width,Height,Grain\n6,4,width\n5,3,height", "6×4×1 AlongLength; 5×3×1 AlongWidth"),
            ("Width,Height,Grain\n6,4,w\n5,3,h", "6×4×1 AlongLength; 5×3×1 AlongWidth"),
            ("Size (W x H),Grain\n6x4,vertical", "6×4×1 AlongWidth"),
            ("Width,Height,Grain\n6,4,h", "!could be horizontal or along the height"),
        ],
    );
}

#[test]
fn grain_is_never_guessed() {
    check(
        Kind::Orders,
        &[
            (
                "Length,Width,Can rotate,Priority\n6,4,yes,2\n5,3,no,-1\n4,2,,",
                "6×4×1 Free !2; 5×3×1 AlongLength !-1; 4×2×1 AlongLength",
            ),
            ("Length,Width,Ignore grain\n6,4,x\n5,3,", "6×4×1 Free; 5×3×1 AlongLength"),
            ("Length,Width,Grain\n6,4,h\n5,3,v", "!could be along the length or along the width"),
            ("Length,Width,Grain\n6,4,oak", "!is neither yes, no nor a direction"),
        ],
    );
}

#[test]
fn sheets_are_priced_each_or_by_area() {
    check(
        Kind::Stock,
        &[
            (
                "Length,Width,Qty,Material,Price\n2800,2070,,MDF,45\n900,600,1,MDF,0",
                "2800×2070×∞ MDF $45; 900×600×1 MDF $0",
            ),
            (
                "Size (mm);Material;Price per m²\n2500x1250x18;Birch;20,5",
                "2500×1250×∞ Birch t18 $64.0625",
            ),
            (
                "Length,Width,Price per m2\n2500,1250,20",
                "!goes by area, but the sizes have no unit",
            ),
        ],
    );
}

#[test]
fn the_caller_can_name_the_columns() {
    let columns = ["length=2", "width=A", "grain=none"].map(|text| text.parse().unwrap()).into();
    let options = Options { columns, ..Options::default() };
    assert_eq!(
        reading("A,B,Grain,Qty\n400,600,any old way,2", Kind::Orders, &options).unwrap(),
        "600×400×2"
    );
    assert!(orders("A,B,Qty\n400,600,2", &options).unwrap_err().contains("only for panels"));
}

#[test]
fn the_grain_may_be_a_phrase() {
    let list = |grain| format!("Length,Width,Grain\n600,400,{grain}");
    check(
        Kind::Orders,
        &[
            (&list("Along the length (upright)"), "600×400×1 AlongLength"),
            (&list("along width"), "600×400×1 AlongWidth"),
            (&list("No grain"), "600×400×1 Free"),
            (&list("n/a"), "600×400×1 Free"),
            (&list("across length"), "!neither yes, no nor a direction"),
        ],
    );
}

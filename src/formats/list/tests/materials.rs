//! Pieces of different stock never share a material, and a stock list still finds its orders.

use super::*;

#[test]
fn every_column_that_decides_the_stock_counts() {
    check(
        Kind::Orders,
        &[
            (
                "Length,Material,Grade,Size\n1,Steel,S235,40\n2,Steel,S355,40",
                "1×1 40 Steel S235; 2×1 40 Steel S355",
            ),
            (
                "Length,Species,Thickness,Width\n1,Oak,20,90\n2,Oak,25,90",
                "1×1 Oak 90x20; 2×1 Oak 90x25",
            ),
            ("Length,Width,Height,Thickness\n1,80,40,3\n2,80,40,4", "1×1 80x40x3; 2×1 80x40x4"),
            ("Length,Type,Size\n1,Flat,40\n2,Round,40", "1×1 40 Flat; 2×1 40 Round"),
            (
                "Length,Profile,Colour\n1,4040,Black\n2,4040,Silver",
                "1×1 4040 Black; 2×1 4040 Silver",
            ),
            ("Length,Stock,Piece\n1,2x4 PT,Joist\n2,2x4,Stud", "Joist 1×1 2x4 PT; Stud 2×1 2x4"),
            ("Length,Qty,N° de barra\n1,1,#4\n2,1,#5", "#4 1×1 #4; #5 2×1 #5"),
            ("Length,Qty,Bar no\n1,1,4\n2,1,5", "4 1×1; 5 2×1"),
        ],
    );
}

#[test]
fn a_number_or_a_code_can_decide_the_stock() {
    check(
        Kind::Orders,
        &[
            ("Length,Qty,OD,Wall\n1,1,25,2\n2,1,25,3", "1×1 wall 2 Ø25; 2×1 wall 3 Ø25"),
            ("Length,Qty,OD,ID,Name\n1,1,25,21,a\n2,1,25,19,b", "a 1×1 id 21 Ø25; b 2×1 id 19 Ø25"),
            (
                "Length,Qty,Size,Schedule\n1,1,2,40\n2,1,2,80",
                "1×1 2 schedule 40; 2×1 2 schedule 80",
            ),
            ("Length,Qty,Series\n1,1,2020\n2,1,2040", "1×1 2020; 2×1 2040"),
            ("Name,Length\n2020 rail,1\n2040 rail,2", "2020 rail 1×1 2020; 2040 rail 2×1 2040"),
            ("Length,Qty,Bar\n1,1,12\n2,1,12\n3,1,16", "1×1 12; 2×1 12; 3×1 16"),
            (
                "Mark,Article no,Length\na,K7.01,1\nb,K7.01,2\nc,K7.02,3",
                "a 1×1 K7.01; b 2×1 K7.01; c 3×1 K7.02",
            ),
            ("Mark,Part no,Length\na,K7.01,1\nb,K7.02,2", "a 1×1; b 2×1"),
            ("Length,Qty,Wall\n1,1,2\n2,1,3", "1×1; 2×1"),
        ],
    );
}

#[test]
fn dividing_limited_stock_warns_that_proofs_depend_on_it() {
    let mut demand = Demand::default();
    for order in
        entries("Profile,Grade,Length\nHEA160,S355,1\nUPN100,S355,1", Kind::Orders).unwrap()
    {
        demand.add(&order.material.name, &order.material, &order);
    }
    for (quantity, is_divided) in [("4", true), ("", false)] {
        let (stock, mut notes) = (format!("Grade,Length,Qty\nS355,6,{quantity}"), Vec::new());
        demand.lots("S355", &entries(&stock, Kind::Stock).unwrap()[0], true, &mut notes).unwrap();
        let warns = |note: &String| {
            Demand::is_warning(note) && note.contains("hold only for this division")
        };
        assert_eq!(notes.iter().any(warns), is_divided, "{notes:?}");
    }
}

#[test]
fn a_description_counts_for_the_stock_that_it_names() {
    check(
        Kind::Orders,
        &[
            (
                "Pos,Description,Length\n1,Leg SHS 50x50x3,1\n2,Top rail SHS 50 x 50 x 3,2\n3,MDF board,3",
                "1 1×1 SHS 50x50x3; 2 2×1 SHS 50x50x3; 3 3×1 MDF board",
            ),
            (
                "Name,Length\nOak leg,1\nOak drawer runner,2\nPine slat,3",
                "Oak leg 1×1 Oak; Oak drawer runner 2×1 Oak; Pine slat 3×1 Pine",
            ),
            (
                "Pos,Description,Material,Length\n1,Flat 40x8,S235,1\n2,Ø20,S235,2",
                "1 1×1 Flat 40x8 S235; 2 2×1 Ø20 S235",
            ),
            (
                "Pos,Dimensions,Length\n1,615 x 75 x 50,615\n2,740 x 75 x 50,740",
                "1 615×1 75x50; 2 740×1 75x50",
            ),
            (
                "Name,Length,Qty\n2x4,,\nStud,92,4\n2x6,,\nJoist,120,2",
                "Stud 92×4 2x4; Joist 120×2 2x6",
            ),
            (
                "Material: Iroko\nName,Length,Qty\na,1,1\n\nMaterial: Sapele\nName,Length,Qty\nb,2,1",
                "a 1×1 Iroko; b 2×1 Sapele",
            ),
        ],
    );
}

#[test]
fn what_does_not_decide_the_stock_does_not_split_it() {
    check(
        Kind::Orders,
        &[
            ("Tube,Length,node_b\nØ25x2,1,F1\nØ25x2,2,F2", "Ø25x2 1×1 Ø25x2; Ø25x2 2×1 Ø25x2"),
            ("Mark,Type,Length\nD10,Beam,1\nD13,Column,2", "D10 1×1; D13 2×1"),
            (
                "Section,Name,Length\nRoof,Top plate,1\nWall,Angle brace,2",
                "Top plate 1×1; Angle brace 2×1",
            ),
            ("Profile,Hole dia,Notes,Length\n40x40,6,2x45,1\n40x40,8,,2", "1×1 40x40; 2×1 40x40"),
            (
                "Material,Material name,Length\nALU,Aluminium 6060,1\nST37,Stahl S235JR,2",
                "1×1 ALU; 2×1 ST37",
            ),
            ("Name,Length,Qty\nLevel 1,,\na,1,1\nLevel 2,,\nb,2,1", "a 1×1; b 2×1"),
        ],
    );
}

#[test]
fn a_gap_is_refused_where_it_could_put_two_stocks_together() {
    check(
        Kind::Orders,
        &[
            (
                "Profile,Grade,Length\nHEA160,S355,1\n,S355,2\nUPN100,S355,3\n,S355,4",
                "!row 5: the material is empty",
            ),
            (
                "Profile,Grade,Length\nHEA160,S355,1\nHEA160,,2",
                "1×1 HEA160 S355; 2×1 HEA160 # row 3: \"Grade\" is empty",
            ),
        ],
    );
}

#[test]
fn the_caller_can_name_several_columns_or_none() {
    let list = "Length,Material,Width,Batch\n1,Oak,90,A7";
    for (columns, expected) in [
        (&["material=Material", "material=Batch"][..], "1×1 Oak A7"),
        (&["material=2"], "1×1 Oak"),
        (&["material=none"], "1×1"),
    ] {
        assert_eq!(reading(list, Kind::Orders, &mapped(columns)).unwrap().0, expected);
    }
}

/// The lots that the rows of `stock` become, as "material:quantity".
fn lots(orders: &str, stock: &str) -> Result<String, String> {
    let (budget, notes) = (Budget::new(None, None), &mut Vec::new());
    let mut read = |text: &str, kind| {
        read(text.as_bytes(), kind, &Options::default(), &budget, notes).unwrap().entries
    };
    let (orders, stock) = (read(orders, Kind::Orders), read(stock, Kind::Stock));
    let mut demand = Demand::default();
    orders.iter().for_each(|order| demand.add(&order.material.name, &order.material, order));
    let is_known = stock.iter().any(|row| demand.knows(row));
    let mut shown = Vec::new();
    for row in &stock {
        for (name, quantity) in demand.lots(&row.material.name, row, is_known, notes)? {
            shown.push(format!("{name}:{}", quantity.map_or("∞".into(), |bars| bars.to_string())));
        }
    }
    Ok(shown.join(", "))
}

#[test]
fn stock_serves_each_ordered_material_that_it_suits() {
    let steel =
        "Profile,Material,Length,Qty\nHEA160,S355,3000,8\nUPN100,S235,3000,2\nUPN100,S355,3000,2";
    let timber = "Material,Width,Thickness,Length\nOak,90,45,1000";
    for (orders, stock, expected) in [
        (steel, "Material,Length\nS355,6000", "HEA160 S355:∞, UPN100 S355:∞"),
        (steel, "Material,Length,Qty\nS235,6000,3", "UPN100 S235:3"),
        (steel, "Material,Length,Qty\nS355,6000,10", "HEA160 S355:8, UPN100 S355:2"),
        (steel, "Material,Length\nS355 hea 160,6000", "HEA160 S355:∞"),
        (steel, "Profile,Length\nHEA160,6000\nIPE200,6000", "HEA160 S355:∞, IPE200:∞"),
        (
            timber,
            "Material,Size,Length\nOak,45 x 90,4000\nOak,45 x 70,4000",
            "Oak 90x45:∞, 45 x 70 Oak:∞",
        ),
        (timber, "Material,Grade,Length\nOak,A,4000\nRed Oak,A,4000", "Oak 90x45:∞, Red Oak A:∞"),
        ("Material,Length\nOak,1000", timber, "Oak:∞"),
        ("Length\n1000", "Profile,Length\nHEA160,6000", ":∞"),
        ("Size,Length\n2x4,30", "Name,Length\n2x4x8 SPF,96\n2x6x8 SPF,96", "2x4:∞, 2x6 SPF:∞"),
        ("Profile,Length\nSHS 50x50x3,30", "Name,Length\nSHS 50x50x3 offcut,900", "SHS 50x50x3:∞"),
        ("Material,Length\nS235,30", "Name,Length\nSteel bar,6000", "S235:∞"),
        ("Dia,Length\n16,1000\n10,500", "Material,Length\n16,12000", "Ø16:∞"),
    ] {
        assert_eq!(lots(orders, stock).as_deref(), Ok(expected), "{stock}");
    }
    assert!(lots(steel, "Length,Qty\n6000,9").unwrap_err().contains("material column"));
}

#[test]
fn spellings_of_one_material_are_one_but_other_sections_are_not() {
    let list = "Size,Length\n2x4,1\n4 X 2,1\nSHS 50x50x3,1\nshs50×50×3,1\nW8x10,1\nW10x8,1";
    let list = read(
        list.as_bytes(),
        Kind::Orders,
        &Options::default(),
        &Budget::new(None, None),
        &mut Vec::new(),
    );
    let mut spellings = Spellings::default();
    let names: Vec<_> = list
        .unwrap()
        .entries
        .iter()
        .map(|entry| spellings.unify(&entry.material, &mut Vec::new()))
        .collect();
    assert_eq!(names, ["2x4", "2x4", "SHS 50x50x3", "SHS 50x50x3", "W8x10", "W10x8"]);
}

#[test]
fn a_substitute_replaces_the_part_of_the_material_that_it_names() {
    for (list, expected) in [
        ("Profile,Grade,Length,Substitutes\nHEA160,S235,1,S275 / S355", "HEA160 S275, HEA160 S355"),
        (
            "Profil,Güte,Länge,Ersatzmaterial\nHEA160,S235,1,HEA180|HEB160 S355",
            "HEA180 S235, HEB160 S355",
        ),
        ("Material,Length,Alt material\n1x6,1,5/4x6; 2x6", "5/4x6, 2x6"),
        ("材質,長さ,代替材\n1.4301,1,1.4404/1.4571、1.4541", "1.4404, 1.4571, 1.4541"),
        ("Species,Width,Thickness,Length,Alternatives\nFir,90,45,1,Oak", "Oak 90x45"),
        ("Material,Length,Substitutes\nFir,1,-\nOak,1,Ash", ""),
    ] {
        let entry = &entries(list, Kind::Orders).unwrap()[0];
        let names: Vec<&str> = entry.substitutes.iter().map(|material| &*material.name).collect();
        assert_eq!(names.join(", "), expected, "{list}");
    }
}

#[test]
fn the_legs_of_a_bent_bar_say_nothing_about_its_stock() {
    check(
        Kind::Orders,
        &[
            (
                "Bar mark,Type and size,Total no.,Length,Shape code,A,B (mm),C,D\n01,H12,8,3200,21,400,2450,400,\n02,H12,4,1150,51,300,200,80,80",
                "01 3200×8 H12; 02 1150×4 H12",
            ),
            ("Dia,Length,A,B,Qty\n12,900,300,600,1\n12,700,200,500,1", "900×1 Ø12; 700×1 Ø12"),
            ("Length,A,B,t,Qty\n900,50,50,5,1\n700,50,30,5,1", "900×1 50x5; 700×1 30x5"),
        ],
    );
}

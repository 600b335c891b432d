//! Which column gives the length, the quantity, the id and the price, in each program's exports.

use super::*;

#[test]
fn each_programs_export_is_read_as_it_comes() {
    check(
        Kind::Orders,
        &[
            // Tekla
            (
                "PART_POS;PROFILE;MATERIAL;NUMBER;LENGTH;WEIGHT\nb/1;HEA200;S355J2;4;5200;220,1\np/7;PL10*120;S235JR;2;300;2,8",
                "b/1 5200×4 HEA200 S355J2; p/7 300×2 PL10*120 S235JR",
            ),
            (
                "Assembly Mark,Part Mark,Name,Profile,Grade,Qty,Length (mm)\nA1,m3,BEAM,IPE200,S275,2,4000",
                "m3 4000×2 IPE200 S275",
            ),
            // SolidWorks and Inventor
            (
                "ITEM NO.,QTY.,DESCRIPTION,LENGTH,ANGLE1,ANGLE2\n1,2,\"TUBE, SQUARE 40 X 40 X 3\",1240,45,45\n2,1,\"PIPE, SCH 40, 1 DIA.\",600,0,0",
                "1 1240×2 TUBE SQUARE 40x40x3; 2 600×1 PIPE SCH 40 1 DIA.",
            ),
            (
                "Item,Part Number,Unit QTY,QTY,Stock Number,Description\n1,F-01,1200 mm,2400 mm,40x40x3,Hollow section\n2,F-02,500 mm,1500 mm,50x5,Flat bar",
                "1 1200×2 40x40x3; 2 500×3 50x5",
            ),
            ("Pos.,Item QTY,G_L,Stock Number\n1,4,750 mm,ISO 40x40", "1 750×4 ISO 40x40"),
            // Revit
            (
                "Structural Framing Schedule,,,\nFamily and Type,Count,Length,Cut Length\n,,,\nW Shapes: W12X26,2,\"20' - 0\"\"\",\"19' - 6 1/2\"\"\"\nW Shapes: W8X10,1,\"10' - 0\"\"\",\nGrand total: 3,3,,",
                "234.5×2 W Shapes W12x26; 120×1 W Shapes W8x10 # is empty, so \"Length\" was read",
            ),
            // FreeCAD
            (
                "Label,Family,SizeName,Length,CutAngle1,Quantity\nP1,Square Tube,40x40,800,45,2\nP2,Angle,40x40,600,0,1",
                "P1 800×2 40x40 Square Tube; P2 600×1 40x40 Angle",
            ),
            // CutList Plus
            (
                "Part #,Sub-Assembly,Description,Copies,Thickness(T),Width(W),Length(L),Material Type,Material Name\n1,Case,Side,2,3/4\",5 1/2\",36\",Lumber,Cherry",
                "1 36×2 Cherry 5.5x0.75",
            ),
            // Bar schedules
            (
                "Member,Bar mark,Type,Size,No. of mbrs,No. of bars in each,Length of each bar,Shape code\nB1,01,H,16,3,4,4250,21\nB1,02,R,16,3,20,1325,51",
                "01 4250×12 16 H; 02 1325×60 16 R",
            ),
            (
                "Pos;Stück;Ø;Einzellänge [m];Gesamtlänge [m];Gewicht [kg]\n1;10;12;3,50;35,00;31,08",
                "1 3.5×10 Ø12",
            ),
            // Slitting
            (
                "Order,Slit width (mm),Length (m),Rolls,GSM\nA,450,2000,4,80\nB,360,3000,2,80",
                "A 450×4 2000 t80; B 360×2 3000 t80",
            ),
            ("Width (mm),Length (m),Qty\n450,2000,4", "450×4 2000"),
        ],
    );
}

#[test]
fn six_languages_are_read() {
    check(
        Kind::Orders,
        &[
            (
                "Nr.;Bezeichnung;Anzahl;Länge - roh;Breite - roh;Dicke - roh;Länge;Materialname\nA;Pfosten;4;2450 mm;90 mm;9 cm;2400 mm;Fichte",
                "Pfosten 2450×4 Fichte 90x90",
            ),
            ("Pos;Stückzahl;Sparrenlänge;Querschnitt;Güte\n1;4;2450;8/16;C24", "1 2450×4 8/16 C24"),
            (
                "Repère;Qté;Longueur (mm);Profilé;Nuance\nP1;4;2450;IPE 200;S275",
                "P1 2450×4 IPE 200 S275",
            ),
            ("Nom;Nombre;Longueur\nLisse;4;900", "Lisse 900×4"),
            (
                "Nombre;Cantidad;Longitud - cruda;Longitud;Perfil\nPata;4;750;700;40x40",
                "Pata 750×4 40x40",
            ),
            ("Nombre;Largo (cm);Uds.\nPata;75;4", "Pata 75×4"),
            ("符号,鉄筋径,切断長さｍｍ,員　数\nF1,D13,2400,12", "F1 2400×12 D13"),
            (
                "序号,名称,规格,材质,下料长度(毫米),数量\n1,立柱,方管40×40,Q235,1800,4",
                "立柱 1800×4 方管40×40 Q235",
            ),
            ("零件編號,長度,數量,規格\n1M1,3524,2,H250", "1M1 3524×2 H250"),
        ],
    );
}

#[test]
fn a_short_header_settles_its_code_page() {
    for (text, encoding) in [
        ("名称,长度,数量\n立柱,900,2", encoding_rs::GBK),
        ("名稱,長度,數量\n立柱,900,2", encoding_rs::BIG5),
    ] {
        let (entries, _) =
            reading(encoding.encode(text).0, Kind::Orders, &Options::default()).unwrap();
        assert_eq!(entries, "立柱 900×2");
    }
}

#[test]
fn the_length_is_that_of_one_piece_as_it_is_cut() {
    check(
        Kind::Orders,
        &[
            ("Finished Length,Rough Length,Qty\n30,31,2", "31×2"),
            ("Item,Qty,Over Length,Finish Length\nHead,1,1546,1496", "Head 1546×1"),
            ("Total Length,Length Each,Qty\n600,200,3", "200×3"),
            (",,Finished,,Rough,\nPart,Qty,W,L,W,L\nLeg,4,2,29,2.25,30", "Leg 30×4 2.25"),
            ("Length (mm),Length (in),Qty\n254,10,1", "254×1"),
            ("small_pipe_size,cut_counts\n456,4", "456×4"),
            ("Length,Edge length 1,Hook length,Qty\n900,5,6,1", "900×1"),
            ("Total length,Qty\n600,3", "!could be the length of one piece or of all"),
            (
                "Length,Qty,Total length\n200,3,600\n100,2,900",
                "200×3; 100×2 # row 3: the length times the quantity is not",
            ),
            ("Length,Qty\nL=600,1\n≈ 700,1", "600×1; 700×1 # marked as rounded"),
        ],
    );
}

#[test]
fn a_unit_counts_wherever_it_stands() {
    check(
        Kind::Orders,
        &[
            (
                "Name,Feet,Inches,Qty\nJoist,7,6 1/2,2\nShim,,9,1\nStud,8,,1",
                "Joist 90.5×2; Shim 9×1; Stud 96×1",
            ),
            ("Length (ft),Length (in),Qty\n7,6,2", "90×2"),
            ("Inches,Qty,Feet\n6,2,7", "90×2"),
            ("Qty,Length,Name,\n,ft,,in\n2,7,a,6", "a 90×2"),
            ("Length (ft),Length (in),Qty\n7.5,90,2", "7.5×2"),
            (
                "Length (ft),Length (in),Qty\n7,60,2",
                "!neither the same length twice nor feet and inches",
            ),
            ("Länge;Einheit;Menge\n2,4;m;1\n85;cm;1", "240×1; 85×1"),
            ("Length,Qty,Unit\n900,2,pcs", "900×2"),
            ("Length,Qty,Unit\n900,2,kg", "!the unit \"kg\""),
            ("Length (mm),Qty,Unit\n900,2,m", "!the unit \"m\""),
            ("Length,Unit\n2,yd", "!the unit \"yd\""),
            ("Length (yd)\n2", "!is not supported"),
        ],
    );
    let millimetres = Options { unit: Some(Unit::Millimetre), ..Options::default() };
    for text in [
        "All dimensions in cm\nLength,Qty\n85,1",
        "Units:,cm\nLength,Qty\n85,1",
        "単位：cm\n長さ,本数\n85,1",
    ] {
        assert_eq!(orders(text, &millimetres), Ok(vec![(850.0, 1)]), "{text}");
    }
}

#[test]
fn the_quantity_counts_all_the_pieces_and_nothing_else() {
    check(
        Kind::Orders,
        &[
            ("Length,Qty per assembly,Total pcs\n900,2,10", "900×10"),
            ("Length,Qty,Assembly qty\n900,2,5", "900×10"),
            ("Length,No. off\n900,2", "900×2"),
            ("Length (mm),Qty (m)\n2000,10", "2000×5"),
            ("Length (mm),Qty (m)\n2000,11", "!\"Qty (m)\" holds numbers"),
            ("Width,Required weight (kg)\n110,2500", "!is a weight"),
            ("Breite;Menge [t]\n110;2", "!is a weight"),
            ("Length,Qty\n110,2500 kg", "!\"2500 kg\" is not a number"),
            (
                "Mark,Profile,Length,Weight,Angle\nB1,IPE200,4000,89,45",
                "B1 4000×1 IPE200 # each row is one piece",
            ),
            ("Bar,Cut length,Start\n1,900,0\n1,800,903", "900×1; 800×1"),
            ("No.,Length\n1,900\n2,800", "1 900×1; 2 800×1"),
            ("Length,No.\n900,4\n800,2", "!\"No.\" holds numbers"),
        ],
    );
}

#[test]
fn a_price_becomes_that_of_one_bar() {
    check(
        Kind::Stock,
        &[
            ("Length (mm),Price per metre\n6000,7", "6000×∞ $42"),
            ("Länge [m];€/lfm\n6;7,50", "6×∞ $45"),
            ("length_in,cost_per_ft\n96,0.5", "96×∞ $4"),
            ("長さ(mm),m単価\n4000,300", "4000×∞ $1200"),
            ("Length (mm),Price\n6000,7.00 €/m\n3000,20", "6000×∞ $42; 3000×∞ $20"),
            ("Length (mm),Price,Per\n6000,7,m\n3000,20,pc", "6000×∞ $42; 3000×∞ $20"),
            ("Length (mm),Price/m,Price\n6000,7,40", "6000×∞ $40"),
            ("Length (mm),Weight (kg/m),Price (€/kg)\n6000,10,1.5", "6000×∞ $90"),
            ("Length,Qty,Unit price,Total price\n6000,2,40,80", "6000×2 $40"),
            ("Length,Price/m\n6000,7", "!the length has no unit"),
            ("Length (mm),Price (€/kg)\n6000,1.5", "!is not for one bar"),
            ("Length (mm),Price per m3\n6000,450", "!is not for one bar"),
            ("Length (mm),Price per 100 m\n6000,450", "!is not for one bar"),
            ("Length,Price\n6000,40\n2300,", "6000×∞ $40; 2300×∞ # row 3: stock without a price"),
            ("Stock length,Length,In stock\n6000,5,unlimited", "6000×∞"),
        ],
    );
}

#[test]
fn a_number_is_a_count_or_a_code_by_its_values() {
    check(
        Kind::Orders,
        &[
            ("Length,Number\n900,2\n800,1\n700,2", "900×2; 800×1; 700×2"),
            ("Length,item_num\n900,2\n800,1\n700,2", "!\"item_num\" holds numbers"),
            ("Length,Item number\n30,A\n45,A\n10,B", "A 30×1 A; A 45×1 A; B 10×1 B"),
        ],
    );
}

#[test]
fn the_commonest_titles_of_other_languages_are_known() {
    for header in [
        "Chiều dài;Số lượng",
        "Długość;Ilość",
        "Délka;Počet",
        "Uzunluk;Adet",
        "Довжина;К-ть",
        "Panjang;Jumlah",
        "الطول;العدد",
        "Lenght;Quantiy",
    ] {
        assert_eq!(plain(format!("{header}\n1200;30")), Ok(vec![(1200.0, 30)]), "{header}");
    }
    assert!(plain("Chiều dài;Trọng lượng\n1200;30").unwrap_err().contains("is a weight"));
}

#[test]
fn a_number_that_is_read_as_it_stands_gets_no_note() {
    let (_, notes) = reading("Length,Qty\n17.375 in,3", Kind::Orders, &Options::default()).unwrap();
    assert!(!notes.contains("--decimal-mark"), "{notes}");
}

#[test]
fn a_length_is_found_where_no_column_is_called_so() {
    check(
        Kind::Orders,
        &[
            (
                "Description,Qty\nSHS 40x40x3 L=1200,4\nSHS 40x40x3 L = 650,2",
                "SHS 40x40x3 L=1200 1200×4 SHS 40x40x3; SHS 40x40x3 L = 650 650×2 SHS 40x40x3",
            ),
            ("Pos;Name;Qty\n1;Rod (L=1 200 mm);4\n2;Plate;2", "!row 3: the length is empty"),
            ("Item,Unit QTY,Item QTY\n1,1200.000 mm,2\n2,500.000 mm,4", "1 1200×2; 2 500×4"),
        ],
    );
}

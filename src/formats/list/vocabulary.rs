//! What people call the columns of a list, in English, German and Japanese.

use std::fmt;

use super::Kind;
use crate::formats::text::fold;
use crate::formats::unit::Unit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Field {
    Length,
    Quantity,
    Id,
    Material,
    MaxQuantity,
    Cost,
}

/// A field, the kind of list if only one has these names, and the names as `key` writes them.
/// Where a list has several columns for a field, the one from the earlier entry is taken; two from
/// the same entry are ambiguous.
const NAMES: &[(Field, Option<Kind>, &str)] = &[
    (
        Field::Length,
        Some(Kind::Stock),
        "stocklength barlength stangenlaenge lagerlaenge rohlaenge \
        定尺 定尺長 母材長 母材長さ 材料長 材料長さ 原材長",
    ),
    (
        Field::Length,
        None,
        "length lengths len lgth cutlength cuttinglength partlength piecelength \
        laenge lange zuschnittlaenge zuschnittslaenge schnittlaenge teilelaenge \
        長さ 長 切断長 切断長さ 切断寸法 カット長 部材長 製品長 長さ寸法",
    ),
    (Field::Length, None, "l 寸法 全長 zuschnitt"),
    (
        Field::Quantity,
        None,
        "quantity qty qnty quant count pieces pcs demand orderqty orderquantity \
        qtyrequired noofpieces numberofpieces anzahl anz menge stueck stuck stk stck stueckzahl \
        本数 数量 個数 員数 必要数 必要本数",
    ),
    (
        Field::Quantity,
        Some(Kind::Stock),
        "available onhand instock bestand lagerbestand 在庫 在庫数 \
        在庫本数",
    ),
    (Field::Quantity, None, "amount required bedarf 数"),
    (Field::Id, None, "id orderid partid stockid itemid"),
    (Field::Id, None, "label mark piecemark kennung 符号 記号"),
    (Field::Id, None, "name partname itemname bezeichnung benennung 名称 名前 品名 部材名 部品名"),
    (Field::Id, None, "part piece item teil bauteil artikel 部材 部品"),
    (
        Field::Id,
        None,
        "partno partnumber itemno sku teilenummer artikelnummer artikelnr 品番 部品番号",
    ),
    (Field::Id, None, "order orderno ordernumber auftrag auftragsnummer 注文番号 注番"),
    (Field::Id, None, "pos position posnr no nr ref reference 番号"),
    (Field::Id, None, "description beschreibung"),
    (Field::Material, None, "material werkstoff 材質 材料 材種 樹種 素材"),
    (
        Field::MaxQuantity,
        Some(Kind::Orders),
        "maxquantity maxqty maximumquantity maxanzahl maxmenge \
        hoechstmenge 最大本数 最大数量 上限本数",
    ),
    (
        Field::Cost,
        Some(Kind::Stock),
        "cost price unitcost unitprice preis kosten stueckpreis \
        einzelpreis 単価 価格 値段 コスト",
    ),
];

const TOTALS: &str = "total totals subtotal grandtotal sum summe gesamt gesamtsumme zwischensumme \
    合計 小計 総計 計";
const UNLIMITED: &str = "unlimited inf infinite ∞ unbegrenzt 無制限";

/// What may stand beside a number of pieces or a price.
pub const COUNTERS: [&str; 11] =
    ["pieces", "pcs.", "pcs", "pc", "ea", "stück", "stk.", "stk", "x", "本", "個"];
pub const CURRENCIES: [&str; 10] = ["$", "€", "£", "¥", "￥", "円", "usd", "eur", "jpy", "chf"];

/// A column's name, taken apart.
pub struct Title {
    pub field: Field,
    /// Lower is preferred.
    pub rank: usize,
}

impl Title {
    pub fn recognise(text: &str, kind: Kind) -> Option<Self> {
        let (name, _) = split_remark(text);
        let name = key(&name);
        let matches = |&(_, only, names): &(_, Option<Kind>, &str)| {
            only.is_none_or(|only| only == kind) && contains(names, &name)
        };
        NAMES.iter().position(matches).map(|rank| Self { field: NAMES[rank].0, rank })
    }
}

/// Splits `Length (mm)`, `Länge in m` or `length_mm` into a name and a remark, both folded.
pub fn split_remark(text: &str) -> (String, String) {
    let text = fold(text);
    if let Some((name, remark)) = text.split_once(['(', '[', '【']) {
        let remark = remark.trim_end_matches([')', ']', '】', ':', '*']).trim();
        let remark = remark.trim_start_matches("単位:").trim_start_matches("in ");
        return (name.to_owned(), remark.to_owned());
    }
    let is_boundary = |index: usize| {
        let before = text[..index].chars().next_back();
        before.is_some_and(|character| !character.is_ascii_alphabetic())
    };
    let mut starts = text.char_indices().rev().take(12).map(|(index, _)| index);
    match starts.find(|&index| is_boundary(index) && Unit::named(&text[index..]).is_some()) {
        Some(index) => {
            let name = text[..index].trim_end();
            (name.strip_suffix(" in").unwrap_or(name).to_owned(), text[index..].trim().to_owned())
        }
        None => (text, String::new()),
    }
}

pub fn is_total(text: &str) -> bool {
    contains(TOTALS, &key(&fold(text)))
}

pub fn is_unlimited(text: &str) -> bool {
    contains(UNLIMITED, &fold(text))
}

fn contains(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// The letters and digits of folded text, with umlauts spelled out.
fn key(folded: &str) -> String {
    let spelled = [("ä", "ae"), ("ö", "oe"), ("ü", "ue"), ("ß", "ss"), ("\u{308}", "e")];
    let text = spelled.iter().fold(folded.to_owned(), |text, (from, to)| text.replace(from, to));
    text.chars().filter(|character| character.is_alphanumeric()).collect()
}

impl Field {
    pub const ALL: [Self; 6] =
        [Self::Length, Self::Quantity, Self::Id, Self::Material, Self::MaxQuantity, Self::Cost];
}

impl fmt::Display for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = ["length", "quantity", "id", "material", "max-quantity", "cost"];
        formatter.write_str(names[*self as usize])
    }
}

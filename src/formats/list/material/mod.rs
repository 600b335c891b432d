//! The material of a row: all that its columns say about the stock that it is cut from.

mod codes;
mod designation;
mod headings;
mod hidden;
mod named;
mod reader;
mod sizes;
mod spelling;
mod substitutes;
mod titled;

use super::title::Title;
use super::vocabulary::Word;
pub use codes::sizes_section;
use designation::{Evidence, stock_in};
pub use reader::Reader;
pub use spelling::Spellings;
pub use substitutes::Substitutes;

/// No bar is this many millimetres thick, so a size that is larger in every row is a length.
pub const THICKEST_BAR: f64 = 60.0;

/// Two lists may spread one of these over different columns, but they never mix them up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aspect {
    /// A profile, a size or a diameter.
    Section,
    /// A material or a grade.
    Substance,
    Colour,
}

impl Aspect {
    fn of(title: Title) -> Self {
        use Word::*;
        if title.has_any(&[Profile, Size, Diameter, Width, Thickness]) {
            Self::Section
        } else {
            Self::Substance
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Material {
    /// Its parts in one text, such as `HEA160 S355`.
    pub name: String,
    parts: Vec<Part>,
    /// The key of the part from a column that is called just "Material", if there is one.
    plain: String,
    /// Whether it rests on no more than a word in a name, such as "Steel bar".
    is_hunch: bool,
}

#[derive(Clone, Debug, PartialEq)]
struct Part {
    aspect: Aspect,
    text: String,
    /// The same for every spelling.
    key: String,
}

impl Part {
    fn new(aspect: Aspect, text: &str) -> Self {
        Self { aspect, text: text.into(), key: spelling::key(text) }
    }
}

/// How well stock suits an order, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Match {
    None,
    /// They have nothing in common, and nothing speaks against it.
    Open,
    /// One says more than the other, as `HEA160 S355` does than `S355`.
    Partial,
    Same,
}

impl Material {
    fn new(parts: Vec<Part>, plain: String, is_hunch: bool) -> Self {
        let name = parts.iter().map(|part| &*part.text).collect::<Vec<_>>().join(" ");
        Self { name, parts, plain, is_hunch }
    }

    /// How well stock of this material suits an order of the `other`.
    pub fn suits(&self, other: &Self) -> Match {
        let parts = |material: &'_ Self, aspect: Option<Aspect>| -> Vec<String> {
            let parts = material
                .parts
                .iter()
                .filter(|part| aspect.is_none_or(|aspect| part.aspect == aspect));
            parts.map(|part| part.key.replace('ø', "")).collect()
        };
        // For each way round, whether the one is made of parts of the other.
        let nest = |aspect| {
            let (one, other) = (parts(self, aspect), parts(other, aspect));
            let is_shared = !one.is_empty() && !other.is_empty();
            is_shared.then(|| [is_made_of(&one, &other), is_made_of(&other, &one)])
        };
        match nest(None) {
            Some([true, true]) => return Match::Same,
            Some([true, _] | [_, true]) => return Match::Partial,
            _ if self.name == other.name => return Match::Same,
            _ => {}
        }
        let aspects = [Aspect::Section, Aspect::Substance, Aspect::Colour].map(Some).map(nest);
        if aspects.contains(&Some([false, false]))
            || !self.plain.is_empty() && self.plain != other.plain
        {
            if self.is_hunch { Match::Open } else { Match::None }
        } else if aspects.iter().any(Option::is_some) {
            Match::Partial
        } else {
            Match::Open
        }
    }

    /// Whether they differ at most in columns other than "Material".
    pub fn is_akin_to(&self, other: &Self) -> bool {
        self.plain == other.plain
    }
}

/// Whether each of `texts` is one of `parts`, or several of them in a row.
fn is_made_of(texts: &[String], parts: &[String]) -> bool {
    let mut parts: Vec<&str> = parts.iter().map(String::as_str).collect();
    parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
    let whole = parts.len() == 1 && parts[0].replace(' ', "") == texts.concat().replace(' ', "");
    let is_whole = |text: &String| {
        let mut rest = text.as_str();
        while let Some(at) = parts.iter().position(|part| rest.starts_with(part)) {
            rest = rest[parts.remove(at).len()..].trim_start();
        }
        rest.is_empty()
    };
    whole || texts.iter().all(is_whole)
}

/// Whether a line of text, such as a heading, names a section or a substance.
pub fn names_stock(text: &str) -> bool {
    stock_in(text).0 != Evidence::None
}

/// Whether a text names a section with its size, as "2020 extrusion" does and "Flat bar" does not.
pub fn names_sized_section(text: &str) -> bool {
    text.contains(char::is_numeric) && stock_in(text).0 >= Evidence::Likely
}

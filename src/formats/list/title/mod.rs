//! Takes the title of a column apart into the meanings of its words and a unit.
//!
//! `Total cut length (m)`, `total_cut_length_m` and `Gesamtzuschnittlänge in m` all come out the
//! same, so a kind of list can state its rules without knowing a language.

mod compound;

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;

use super::vocabulary::{SPELLINGS, Word};
use crate::formats::text::fold;
use crate::formats::unit::Unit;

/// A longer text is no title.
const TITLE_BYTES: usize = 200;
const UNSUPPORTED_UNITS: [&str; 11] =
    ["yd", "yds", "yard", "yards", "dm", "km", "μm", "um", "尺", "寸", "間"];

static MEANINGS: LazyLock<HashMap<&str, u64>> = LazyLock::new(|| {
    let mut meanings = HashMap::new();
    for &(word, spellings) in SPELLINGS {
        for spelling in spellings.split_whitespace() {
            *meanings.entry(spelling).or_default() |= bits(&[word]);
        }
    }
    meanings
});

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Title {
    words: u64,
    /// Whether it has words that the vocabulary lacks, outside brackets.
    pub has_unknown: bool,
    /// Whether its meaning rests on one letter, such as `L`.
    pub is_letter: bool,
    pub unit: Option<Unit>,
    pub has_unsupported_unit: bool,
}

fn bits(words: &[Word]) -> u64 {
    words.iter().fold(0, |bits, &word| bits | 1 << word as u64)
}

impl Title {
    pub fn parse(text: &str) -> Self {
        let mut title = Self::default();
        if text.len() > TITLE_BYTES {
            return Self { has_unknown: true, ..title };
        }
        let text = simplified(text);
        let (name, remark) = text.split_once(['(', '[', '【']).unwrap_or((&text, ""));
        let (mut letters, mut units) = (String::new(), Vec::new());
        for (part, is_remark) in [(remark, true), (name, false)] {
            let tokens: Vec<&str> =
                part.split(is_separator).filter(|token| !token.is_empty()).collect();
            for (index, &token) in tokens.iter().enumerate() {
                let is_last = index + 1 == tokens.len();
                let is_first_of_name = index == 0 && !is_remark;
                match unit_named(token) {
                    // As in "No. in each" and "Länge in m".
                    Some(_) if token == "in" && !is_last => {}
                    Some(unit) => units.push(unit),
                    None if UNSUPPORTED_UNITS.contains(&token) => title.has_unsupported_unit = true,
                    None if token == "t" && is_remark && part != "t)" => {
                        title.words |= bits(&[Word::Weight])
                    }
                    None if token.len() == 1
                        && !is_remark
                        && (is_first_of_name || !letters.is_empty() || is_last) =>
                    {
                        letters += token;
                    }
                    None => title.add(token, &mut units),
                }
            }
            if is_remark {
                // "Length (incl. kerf)" is still the length.
                title.words &= !bits(&[Word::Feature, Word::Setting, Word::Detail, Word::Width]);
                title.has_unknown = false;
            }
        }
        title.add_letters(&letters);
        units.dedup();
        title.unit = <[Unit; 1]>::try_from(units).ok().map(|[unit]| unit);
        title.words &= !bits(&[Word::Filler]);
        title
    }

    /// Lone letters name a dimension, unless the title already does, as "Length A" does.
    fn add_letters(&mut self, letters: &str) {
        use Word::*;
        let word = match letters {
            "" => return,
            // The b of "node_b" is no breadth, but the L of "Stud L" is a length.
            _ if self.has_unknown && letters != "l" => return,
            "wxh" | "hxw" | "bxh" | "wxt" | "txw" | "bxd" | "bh" | "wh" => Size,
            _ if !self.has_only(&[Raw, Finished, Total, Each, Filler]) => {
                self.has_unknown |= !["l", "w", "t", "d", "n"].contains(&letters);
                return;
            }
            // Inventor's frame members have the parameters G_L and B_L.
            "l" | "gl" | "bl" => Length,
            "w" | "b" => Width,
            "t" | "h" => Thickness,
            "d" => Diameter,
            "n" | "q" => Quantity,
            _ => return self.has_unknown = true,
        };
        self.words |= bits(&[word]);
        self.is_letter = word != Size;
    }

    pub fn has(&self, word: Word) -> bool {
        self.has_any(&[word])
    }

    pub fn has_any(&self, words: &[Word]) -> bool {
        self.words & bits(words) != 0
    }

    /// Whether all its known words are among `words`.
    pub fn has_only(&self, words: &[Word]) -> bool {
        self.words & !bits(words) == 0
    }

    /// Whether it has all these words and no other.
    pub fn is(&self, words: &[Word]) -> bool {
        self.words == bits(words) && !self.has_unknown
    }

    /// Whether the two differ at most in their units.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.words, self.has_unknown) == (other.words, other.has_unknown)
    }

    /// Whether it means something, and has no word that is unknown.
    pub fn is_known(&self) -> bool {
        !self.has_unknown && (self.words != 0 || self.unit.is_some())
    }

    pub fn is_about_stock(&self) -> bool {
        self.has(Word::Stock) && !self.has_unknown
    }
}

/// Only units that a list is measured in.
fn unit_named(folded: &str) -> Option<Unit> {
    match folded {
        // Running metres and linear feet.
        "lfm" | "lm" | "ml" | "mtr" | "mtrs" => Some(Unit::Metre),
        "lf" | "lft" => Some(Unit::Foot),
        _ => Unit::named(folded).filter(|unit| ![Unit::Pixel, Unit::Point].contains(unit)),
    }
}

fn is_separator(character: char) -> bool {
    !character.is_alphanumeric() && !matches!(character, '"' | '\'')
}

/// Folded, without accents, with a space at each hump of `camelCase`, and with words for signs.
pub fn simplified(text: &str) -> String {
    let mut simple = String::new();
    let mut characters = text.nfkc().peekable();
    let mut before = ' ';
    while let Some(character) = characters.next() {
        let after = characters.peek().copied().unwrap_or(' ');
        match character {
            '°' if matches!(before, 'n' | 'N') => simple += "o ",
            '#' => simple += " no ",
            'Ø' | 'ø' | '⌀' | '∅' | 'Φ' | 'φ' if !before.is_alphabetic() => {
                simple += " dia "
            }
            '$' | '€' | '£' | '¥' => simple += " price ",
            '\'' | '’' if before.is_alphabetic() && after.is_alphabetic() => {}
            '\'' | '"' => simple.extend([' ', character, ' ']),
            // Japanese forms space their titles out, as in 長　さ.
            ' ' if before > '\u{2e80}' && (after > '\u{2e80}' || after == ' ') => continue,
            _ if before.is_lowercase() && character.is_uppercase() && after.is_lowercase() => {
                simple.extend([' ', character]);
            }
            'ł' | 'Ł' => simple.push('l'),
            'ı' => simple.push('i'),
            'À'..='ɏ' | 'Ḁ'..='ỿ' => simple.extend(character.nfd().next()),
            _ => simple.push(character),
        }
        before = character;
    }
    fold(&simple)
}

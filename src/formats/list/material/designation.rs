//! Finds the stock in free text: `SHS 50x50x3` in "Top rail SHS 50x50x3", or `MDF` in "MDF board".
//!
//! Beside a section, only words that are known to name a piece are dropped. An unknown word may be
//! a species or a grade, and keeping it at worst cuts two pieces apart that could have shared a bar.

use super::sizes::with_tight_sizes;
use crate::formats::list::title::simplified;
use crate::formats::list::vocabulary::is_among;
use crate::formats::number::is_group;

/// A longer text is prose.
const TEXT_BYTES: usize = 200;
/// The mark of a piece has no more.
const MARK_DIGITS: usize = 4;

/// Series of sections, which a number follows.
const SERIES: &str = "hea heb hem he ipe ipn inp upn upe unp uap shs rhs chs hss pfc ub uc rsa rsj \
    qro rro fl flb pl bl rd rnd dn nps sch unistrut";
/// What stands before the diameter of a reinforcing bar, and the diameters that are rolled.
const REBAR_LETTERS: &str = "d db rb h t y r n ha hd sd";
pub const REBAR_DIAMETERS: &str = "6 8 9 10 12 13 14 16 19 20 22 24 25 28 29 32 35 36 38 40";
/// The sides of slotted aluminium extrusions, two of which make a name such as 2040.
const EXTRUSION_SIDES: &str = "10 15 20 30 40 45 50 60 80 90";
/// Beside one of these, even inside a word, a number such as 2040 is an extrusion's.
const EXTRUSION_STEMS: &str = "profil perfil extrusion slot 型材 フレーム";
const RODS: &str = "rod threaded allthread gewindestange tige varilla";
const SHAPES: &str = "tube tubing pipe angle channel flat round square rectangular rect hollow hex rod \
    bar beam plate sheet strip dowel extrusion profile section rebar threaded iron box tee i h u l t c z \
    rohr rundrohr vierkantrohr quadratrohr rechteckrohr winkel flach flachstahl rund rundstahl \
    vierkant profil carre rond plat corniere tubo cuadrado redondo angulo pletina perfil \
    角パイプ 丸パイプ アングル チャンネル 平鋼 丸棒 h形鋼 c形鋼 山形鋼 溝形鋼 方管 圆管 角钢 槽钢 扁钢 圆钢";
const SUBSTANCES: &str = "steel metal wood stainless galvanised galvanized aluminium aluminum alu brass copper pvc \
    abs hdpe acrylic melamine chipboard particleboard hardboard hdf multiplex spanplatte sperrholz \
    contreplaque melamina лдсп дсп мдф фанера mdf osb plywood ply lvl glulam hardwood softwood treated pt oak pine spruce fir \
    cedar maple walnut cherry birch beech ash poplar larch teak mahogany redwood spf s235 s275 s355 c16 \
    c24 stahl edelstahl messing kupfer eiche fichte kiefer buche larche tanne kvh bsh acier inox \
    laiton chene sapin hetre acero aluminio roble pino abeto haya 杉 桧 檜 米松 アルミ ステンレス";
/// These tell substances apart, but name none.
const VARIETIES: &str = "red white black yellow hard soft mild douglas";
const PIECE_NAMES: &str = "top bottom upper lower left right front back rear side middle mid center \
    centre inner outer end corner long short main cross vertical horizontal diagonal a b for the of - \
    leg legs rail rails post posts brace braces stud studs joist joists rafter rafters header sill \
    stile apron stretcher slat slats shelf support supports frame member upright strut column blocking \
    cleat spacer crossbar crossmember base door wall floor roof king jack cripple purlin batten \
    oben unten links rechts vorne hinten pfosten riegel strebe bein stutze sparren rahmen \
    haut bas gauche droite avant arriere montant traverse pied poteau superior inferior izquierdo \
    derecho poste pata travesano larguero 柱 梁 脚";

/// How surely a text names stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    None,
    /// A substance, as in "Oak leg".
    Substance,
    /// A section that could also be a name or a mark, as "Tube 10" and "D13" could.
    Likely,
    Section,
}

/// Whether `text` has a word for the shape of a section, such as "Tube".
pub fn has_shape(text: &str) -> bool {
    text.len() <= TEXT_BYTES && simplified(text).split([' ', '_', '-', ',']).any(is_telling_shape)
}

pub fn has_substance(text: &str) -> bool {
    simplified(text).split(' ').any(|word| is_among(SUBSTANCES, word))
}

/// Whether a description has a word such as `MGN12` or `8mm` among others, or is one such as
/// `Z20015`. It may name stock that is unknown here.
pub fn has_code(text: &str) -> bool {
    let is_code =
        |word: &str| word.contains(char::is_numeric) && word.contains(char::is_alphabetic);
    (text.contains(' ') || text.matches(char::is_numeric).count() > MARK_DIGITS)
        && text.split(' ').any(is_code)
}

pub fn is_series(letters: &str) -> bool {
    is_among(SERIES, letters) || letters == "dia"
}

pub fn is_extrusion(word: &str) -> bool {
    word.split_at_checked(2).is_some_and(|(one, other)| {
        one <= other && is_among(EXTRUSION_SIDES, one) && is_among(EXTRUSION_SIDES, other)
    })
}

/// Unlike "beam" or "L", which name pieces too.
fn is_telling_shape(word: &str) -> bool {
    word.chars().count() > 1
        && is_among(SHAPES, word)
        && !is_among("bar beam plate section strip box", word)
}

/// What `text` says about its stock, in its own spelling. That is empty if there is no evidence.
pub fn stock_in(text: &str) -> (Evidence, String) {
    if text.len() > TEXT_BYTES {
        return (Evidence::None, String::new());
    }
    let joined = with_tight_sizes(text);
    let tokens =
        joined.split_whitespace().map(|token| token.trim_matches([',', ';', ':', '(', ')']));
    let tokens: Vec<(&str, String)> = tokens.map(|token| (token, simplified(token))).collect();
    let words: Vec<&str> = tokens
        .iter()
        .flat_map(|(_, simple)| simple.split([' ', '_']))
        .filter(|word| !word.is_empty())
        .collect();
    let evidence = evidence(&words);
    let is_kept = |at: usize| {
        let word = tokens[at].1.as_str();
        let follows_name = at > 0 && is_among(PIECE_NAMES, &tokens[at - 1].1);
        match evidence {
            Evidence::None => false,
            Evidence::Substance => is_among(SUBSTANCES, word) || is_among(VARIETIES, word),
            // The 1 of "Leg 1 40x40" counts legs, but that of "Leg 1 1/2x3" does not.
            _ if follows_name && word.len() == 1 && word.parse::<u8>().is_ok() => {
                tokens.get(at + 1).is_some_and(|(_, next)| next.contains('/'))
                    || !tokens[at + 1..].iter().any(|(_, later)| has_size(later))
            }
            _ => !word.is_empty() && !is_among(PIECE_NAMES, word),
        }
    };
    let kept: Vec<&str> =
        (0..tokens.len()).filter(|&at| is_kept(at)).map(|at| tokens[at].0).collect();
    (evidence, kept.join(" "))
}

fn evidence(words: &[&str]) -> Evidence {
    let has_digits = |word: &str| word.contains(|character: char| character.is_ascii_digit());
    let split = |word: &str| {
        let (letters, rest) =
            word.split_at(word.find(|c: char| c.is_ascii_digit()).unwrap_or(word.len()));
        (letters.trim_end_matches(['-', '.']).to_owned(), rest.to_owned())
    };
    let is_section = |(at, word): (usize, &&str)| {
        let (letters, digits) = split(word);
        let is_numbered = match digits.len() {
            0 => {
                words.get(at + 1).is_some_and(|next| next.starts_with(|c: char| c.is_ascii_digit()))
            }
            // PL1 and UB2 are marks.
            length => {
                length > 1 && !digits.starts_with('0') && (letters.len() > 2 || digits.len() > 2)
            }
        };
        has_size(word) || is_series(&letters) && is_numbered || leads_with_depth(word)
    };
    let is_rebar = match words {
        ["no", number] => number.parse().is_ok_and(|size: u8| (2..=18).contains(&size)),
        [word] => {
            let (letters, digits) = split(word);
            is_among(REBAR_LETTERS, &letters) && is_among(REBAR_DIAMETERS, &digits)
                || is_series(&letters) && digits.len() > 1
        }
        _ => false,
    };
    let is_shape = |word: &&str| word.chars().count() > 1 && is_among(SHAPES, word);
    let is_about_stock = |word: &&str| {
        has_digits(word)
            || ["mm", "in", "\""].contains(word)
            || [SHAPES, SUBSTANCES, VARIETIES].iter().any(|known| is_among(known, word))
    };
    // "Beam 1" and "Beam 2" are names.
    let is_counted = words.last().is_some_and(|last| last.len() == 1 && has_digits(last));
    let is_sized = |word: &&str| word.len() > 1 && word.starts_with(|c: char| c.is_ascii_digit());
    let is_sized_shape = |pair: &[&str]| is_sized(&pair[0]) && is_shape(&pair[1]);
    if words.iter().enumerate().any(is_section) {
        Evidence::Section
    } else if is_rebar
        || words.len() > 1 && is_extrusion(words[0])
        || names_extrusion(words)
        || names_threaded_rod(words)
        || words.windows(2).any(is_sized_shape)
        || words.iter().any(|word| is_telling_shape(word))
            && words.iter().all(is_about_stock)
            && !is_counted
    {
        Evidence::Likely
    } else if words.iter().any(|word| is_among(SUBSTANCES, word)) {
        Evidence::Substance
    } else {
        Evidence::None
    }
}

/// Such as the beams 200UB25 and 150PFC, and the steel stud 362S162-43.
fn leads_with_depth(word: &str) -> bool {
    let is_digit = |character: char| character.is_ascii_digit();
    let rest = word.trim_start_matches(is_digit);
    let (letters, after) = rest.split_at(rest.find(is_digit).unwrap_or(rest.len()));
    let is_stud = is_among("s t u", letters)
        && after.split_once('-').is_some_and(|(flange, _)| is_group(flange));
    (3..=4).contains(&(word.len() - rest.len())) && (is_among("ub uc pfc", letters) || is_stud)
}

fn names_extrusion(words: &[&str]) -> bool {
    let mut numbers = words.iter().flat_map(|word| word.split(|c: char| !c.is_ascii_digit()));
    numbers.any(is_extrusion)
        && EXTRUSION_STEMS.split(' ').any(|stem| words.iter().any(|word| word.contains(stem)))
}

fn names_threaded_rod(words: &[&str]) -> bool {
    let is_thread =
        |word: &&str| word.strip_prefix('m').is_some_and(|size| size.parse::<u8>().is_ok());
    words.iter().any(is_thread) && words.iter().any(|word| is_among(RODS, word))
}

/// Whether a folded word has two numbers with a times sign between them, unlike `2x45°`.
fn has_size(word: &str) -> bool {
    let is_digit = |character: char| character.is_ascii_digit();
    !word.contains('°')
        && word.match_indices(['x', '*']).any(|(at, _)| {
            word[..at].trim_end_matches(['m', ' ', '"']).ends_with(is_digit)
                && word[at + 1..].trim_start_matches('.').starts_with(is_digit)
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_section_is_found_beside_the_name_of_its_piece() {
        for (text, stock) in [
            ("Top rail SHS 50 X 50 X 3", "SHS 50x50x3"),
            ("Leg 2 Iroko 2\" x 4\"", "Iroko 2x4\""),
            ("Leg 1 1/2x3", "1 1/2x3"),
            ("HEA160", "HEA160"),
            ("Post, IPE 200", "IPE 200"),
            ("Ø20", "Ø20"),
            ("角パイプ 75×50×3", "角パイプ 75x50x3"),
        ] {
            assert_eq!(stock_in(text), (Evidence::Section, stock.into()), "{text}");
        }
        assert_eq!(stock_in("Red oak drawer front"), (Evidence::Substance, "Red oak".into()));
        for likely in ["DB16", "#4", "Flat bar", "2020 extrusion"] {
            assert_eq!(stock_in(likely), (Evidence::Likely, likely.into()));
        }
    }

    #[test]
    fn names_and_marks_are_no_stock() {
        for name in [
            "Top plate",
            "Beam 1",
            "Tube 2",
            "Angle brace",
            "B12",
            "T1",
            "PL1",
            "Mitre 2x45°",
            "Box 2 lid",
        ] {
            assert_eq!(stock_in(name).0, Evidence::None, "{name}");
        }
    }
}

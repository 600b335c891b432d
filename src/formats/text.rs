//! Bytes to text, in the encodings that spreadsheets and editors write.
//!
//! Unicode marks itself. Shift-JIS and Windows-1252 do not, but text in one is nonsense in the
//! other, so the reading that looks like writing is taken and reported. Anything else is refused.

pub use encoding_rs::Encoding;
use encoding_rs::{SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Place, ReadError};

/// `given` is for files without a byte-order mark.
pub fn decode(
    bytes: &[u8],
    given: Option<&'static Encoding>,
    notes: &mut Vec<String>,
) -> Result<String, ReadError> {
    let (encoding, bytes) = match Encoding::for_bom(bytes) {
        Some((marked, length)) => (marked, &bytes[length..]),
        None => (given.map_or_else(|| detect(bytes, notes), Ok)?, bytes),
    };
    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    if malformed {
        let place = line_at(text.as_bytes(), text.find('\u{fffd}').unwrap_or(0));
        return Err(place.unreadable(format!("the text is not valid {}", encoding.name())));
    }
    if text.contains('\0') {
        return Err(Place::File.unreadable("this is not a text file"));
    }
    // Old DOS programs end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

pub fn line_at(bytes: &[u8], offset: usize) -> Place {
    Place::Line(1 + bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count())
}

fn detect(bytes: &[u8], notes: &mut Vec<String>) -> Result<&'static Encoding, ReadError> {
    let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even + odd > bytes.len() / 8 {
        return Ok(if odd > even { UTF_16LE } else { UTF_16BE });
    }
    let Err(error) = str::from_utf8(bytes) else { return Ok(UTF_8) };
    let Some(encoding) = code_page(bytes) else {
        return Err(line_at(bytes, error.valid_up_to()).ambiguous(
            "the text is not UTF-8, Shift-JIS or Windows-1252 throughout",
            "save the file as UTF-8, or name its encoding with --encoding",
        ));
    };
    notes.push(format!("read as {}; if names look wrong, give --encoding", encoding.name()));
    Ok(encoding)
}

fn code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        // Half-width katakana often spell a letter of some other script by chance.
        let is_likely = |character: &char| matches!(character, '\u{a0}'..='\u{17f}' | '\u{2000}'..);
        valid += chunk.valid().chars().filter(is_likely).count();
        invalid += chunk.invalid().len();
    }
    let japanese = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes);
    let japanese = japanese.filter(|text| looks_japanese(text));
    if japanese.as_deref().is_some_and(|text| longest_run(text) > 1) && valid < invalid {
        Some(SHIFT_JIS)
    } else if valid >= invalid {
        None // UTF-8 with stray bytes
    } else if looks_western(&WINDOWS_1252.decode_without_bom_handling(bytes).0) {
        Some(WINDOWS_1252)
    } else {
        japanese.map(|_| SHIFT_JIS)
    }
}

/// Accented Latin letters, read as Shift-JIS, turn into rare kanji.
fn looks_japanese(text: &str) -> bool {
    let (mut common, mut rare) = (0, 0);
    for character in text.chars().filter(|character| !character.is_ascii()) {
        match SHIFT_JIS.encode(character.encode_utf8(&mut [0; 4])).0[..] {
            [0x81..=0x98, _] | [0xa1..=0xdf] => common += 1,
            _ => rare += 1,
        }
    }
    common > 3 * rare
}

/// Other scripts, read as Windows-1252, turn into long runs of accents and rare signs.
fn looks_western(text: &str) -> bool {
    let is_rare =
        |character| matches!(character, '\u{80}'..='\u{9f}' | '‚' | 'ƒ' | 'ˆ' | '‡' | '˜');
    longest_run(text) <= 3 && !text.contains(is_rare)
}

fn longest_run(text: &str) -> usize {
    let runs = text.split(|character: char| character.is_ascii());
    runs.map(|run| run.chars().count()).max().unwrap_or(0)
}

/// Replaces full-width and typographic characters by those on a keyboard, in lower case.
pub fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '！'..='～' => folded.push((character as u32 - 0xfee0) as u8 as char),
            '′' | '’' | '‘' | '´' => folded.push('\''),
            '″' | '”' | '“' => folded.push('"'),
            '−' | '–' | '‐' => folded.push('-'),
            '⁄' => folded.push('/'),
            '×' => folded.push('x'),
            '㎜' => folded.push_str("mm"),
            '㎝' => folded.push_str("cm"),
            '¼' => folded.push_str(" 1/4"),
            '½' => folded.push_str(" 1/2"),
            '¾' => folded.push_str(" 3/4"),
            '⅛' => folded.push_str(" 1/8"),
            '⅜' => folded.push_str(" 3/8"),
            '⅝' => folded.push_str(" 5/8"),
            '⅞' => folded.push_str(" 7/8"),
            '\u{200b}' | '\u{feff}' => {}
            _ if character.is_whitespace() => folded.push(' '),
            _ => folded.push(character),
        }
    }
    folded.trim().to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> Result<String, ReadError> {
        decode(bytes, None, &mut Vec::new())
    }

    #[test]
    fn the_two_code_pages_are_told_apart_on_a_few_letters() {
        for text in ["Länge;Stück", "Größe", "Bob’s shelf", "Ø 20 × 2", "Tür – außen", "façade"]
        {
            assert_eq!(decoded(&WINDOWS_1252.encode(text).0).unwrap(), text);
        }
        for text in ["長さ,本数", "土台,1", "A棟,1", "ﾀﾙｷ,1", "１２００", "梁①,垂木"]
        {
            assert_eq!(decoded(&SHIFT_JIS.encode(text).0).unwrap(), text);
        }
    }

    #[test]
    fn utf_16_is_read_with_and_without_a_mark() {
        for text in ["\u{feff}長さ\t1200\r\n", "長さ\t1200\r\n"] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
                assert_eq!(decoded(&bytes).unwrap(), "長さ\t1200\n");
            }
        }
    }

    #[test]
    fn another_code_page_is_read_only_when_named() {
        let bytes = encoding_rs::WINDOWS_1251.encode("id\nстойка").0;
        assert!(matches!(decoded(&bytes), Err(ReadError::Ambiguous { place: Place::Line(2), .. })));
        let named = decode(&bytes, Some(encoding_rs::WINDOWS_1251), &mut Vec::new());
        assert_eq!(named.unwrap(), "id\nстойка");
    }

    #[test]
    fn a_stray_byte_in_utf_8_is_refused_with_its_line() {
        let error = decoded(b"L\xc3\xa4nge\n1\nT\xfcr").unwrap_err();
        assert!(error.to_string().starts_with("line 3: "), "{error}");
    }
}

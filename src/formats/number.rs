//! Numbers and lengths as people type them: `1.234,5`, `１２００`, `2.4 m`, `5' 6 1/2"`.

use super::text::fold;
use super::unit::Unit;

/// Revit rounds to this part of an inch.
const FINEST_FRACTION: u16 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NumberError {
    #[error("is not a number")]
    Malformed,
    #[error("is negative")]
    Negative,
    #[error("could have decimals or thousands")]
    Ambiguous,
}

/// A length with the unit that was written beside it, if any.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measure {
    pub value: f64,
    pub unit: Option<Unit>,
}

/// Without a `mark`, `text` is read if only one of the two marks makes sense of it.
pub fn measure(text: &str, mark: Option<DecimalMark>) -> Result<Measure, NumberError> {
    let text = fold(text);
    if text.strip_prefix('-').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit())) {
        return Err(NumberError::Negative);
    }
    let readings = match mark {
        Some(mark) => [length(&text, mark), None],
        None => [length(&text, DecimalMark::Point), length(&text, DecimalMark::Comma)],
    };
    match readings {
        [Some(one), Some(other)] if one != other => Err(NumberError::Ambiguous),
        [one, other] => one.or(other).ok_or(NumberError::Malformed),
    }
}

/// The mark that `text` has to be written with, as `12,5` and `1,200.5` show theirs.
pub fn evident_mark(text: &str) -> Option<DecimalMark> {
    let text = fold(text);
    match (length(&text, DecimalMark::Point), length(&text, DecimalMark::Comma)) {
        (Some(_), None) => Some(DecimalMark::Point),
        (None, Some(_)) => Some(DecimalMark::Comma),
        _ => None,
    }
}

fn length(text: &str, mark: DecimalMark) -> Option<Measure> {
    let end = text.rfind(|character: char| character.is_ascii_digit())? + 1;
    let (digits, suffix) = text.split_at(end);
    let unit = if suffix.is_empty() { None } else { Some(Unit::named(suffix)?) };
    let Some((feet, inches)) =
        ["'", "feet", "foot", "ft.", "ft"].iter().find_map(|sign| digits.split_once(sign))
    else {
        return Some(Measure { value: mixed_number(digits, mark)?, unit });
    };
    let feet = whole(feet.trim())?;
    let inches = mixed_number(inches.trim_start_matches([' ', '-']), mark)?;
    // The limit on inches also refuses the Swiss 1'200.
    let is_sound = inches < 12.0 && matches!(unit, None | Some(Unit::Inch));
    let is_grouped = unit.is_none() && digits.rsplit('\'').next().is_some_and(is_group);
    (is_sound && !is_grouped)
        .then_some(Measure { value: feet * 12.0 + inches, unit: Some(Unit::Inch) })
}

/// `6`, `6.5`, `1/2`, `6 1/2` or `6-1/2`.
fn mixed_number(text: &str, mark: DecimalMark) -> Option<f64> {
    let Some((start, denominator)) = text.split_once('/') else { return decimal(text, mark) };
    let (units, numerator) = start.rsplit_once([' ', '-']).unwrap_or(("0", start));
    let units = whole(units.trim_end_matches([' ', '-']))?;
    let numerator = whole(numerator)?;
    // Other fractions are more likely a date, a pair of sizes, or 11/2 for 1 1/2.
    let is_usual = |value: &u16| value.is_power_of_two() && *value <= FINEST_FRACTION;
    let denominator = denominator.parse().ok().filter(is_usual)?;
    (numerator < denominator.into()).then(|| units + numerator / f64::from(denominator))
}

fn decimal(text: &str, mark: DecimalMark) -> Option<f64> {
    let (point, separator) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let text = text.strip_prefix('+').unwrap_or(text);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (units, decimals) = mantissa.split_once(point).unwrap_or((mantissa, ""));
    let groups: Vec<&str> = units.split([separator, ' ']).collect();
    if let [first, rest @ ..] = &groups[..]
        && !rest.is_empty()
    {
        let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
        if !leads || !rest.iter().copied().all(is_group) || mantissa != text {
            return None;
        }
    }
    let units = groups.concat();
    if !is_digits(&units) || !is_digits(decimals) {
        return None;
    }
    format!("{units}.{decimals}e{exponent}").parse().ok().filter(|value: &f64| value.is_finite())
}

fn whole(text: &str) -> Option<f64> {
    text.parse::<u32>().ok().map(f64::from)
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `text` could stand after a thousands separator.
pub fn is_group(text: &str) -> bool {
    text.len() == 3 && is_digits(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_to_write_a_length_gives_its_value() {
        let inch = Some(Unit::Inch);
        let metre = Some(Unit::Metre);
        for (text, value, unit) in [
            ("1200", 1200.0, None),
            ("1,200.5", 1200.5, None),
            ("1.200,5", 1200.5, None),
            ("1\u{a0}200,5", 1200.5, None),
            ("1.200.000", 1.2e6, None),
            ("0,125", 0.125, None),
            ("1234.567", 1234.567, None),
            (".5", 0.5, None),
            ("1.200E+03", 1200.0, None),
            ("１２００．５", 1200.5, None),
            ("2,4 m", 2.4, metre),
            ("６００㎜", 600.0, Some(Unit::Millimetre)),
            ("8'", 8.0, Some(Unit::Foot)),
            ("5' 6 1/2\"", 66.5, inch),
            ("5′-6½″", 66.5, inch),
            ("5 ft 6-1/64 in.", 66.015625, inch),
            ("5'6", 66.0, inch),
            ("1' - 0 1/256\"", 12.00390625, inch),
            ("3/4''", 0.75, inch),
            ("92 5/8", 92.625, None),
        ] {
            assert_eq!(measure(text, None), Ok(Measure { value, unit }), "{text}");
        }
    }

    #[test]
    fn what_is_not_clearly_one_length_is_refused() {
        let texts = "|n/a|NaN|inf|1e999|12 34|1,2,3|1'200|1'005|5' 13\"|5' 6 mm|11/2|1/3|1/0|ca. 5|\
                     10-12|2x4|12 kg|(5)|5-|1..2|e5";
        for text in texts.split('|') {
            assert_eq!(measure(text, None), Err(NumberError::Malformed), "{text}");
        }
        assert_eq!(measure("−5", None), Err(NumberError::Negative));
    }

    #[test]
    fn three_digits_after_a_mark_need_the_mark_to_be_known() {
        assert_eq!(measure("1.200", None), Err(NumberError::Ambiguous));
        assert_eq!(measure("1.200", Some(DecimalMark::Point)).unwrap().value, 1.2);
        assert_eq!(measure("1.200", Some(DecimalMark::Comma)).unwrap().value, 1200.0);
        assert_eq!(measure("1.25", Some(DecimalMark::Comma)), Err(NumberError::Malformed));
    }
}

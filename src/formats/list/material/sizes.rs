//! Sizes such as `50x50x3` inside a text.

/// Writes `50 X 50 × 3` and `2" x 4"` as `50x50x3` and `2x4`.
pub fn with_tight_sizes(text: &str) -> String {
    let mut tight = String::new();
    let mut rest = text;
    while let Some((at, sign)) =
        rest.match_indices(['x', 'X', '×', '*', 'ｘ', 'Ｘ', '＊', 'х']).next()
    {
        tight += &rest[..at];
        rest = &rest[at + sign.len()..];
        let before = tight.trim_end().trim_end_matches("mm").trim_end_matches([' ', '"', '″', '”']);
        let after = rest.trim_start();
        if before.ends_with(char::is_numeric)
            && after.trim_start_matches('.').starts_with(char::is_numeric)
        {
            tight.truncate(before.len());
            tight.push('x');
            rest = after;
        } else {
            tight += sign;
        }
    }
    tight + rest
}

/// `text` without the piece's `length`, if it has it as the longest of three sizes or on its own.
pub fn without_length(text: &str, length: f64) -> Option<String> {
    let value = |text: &str| {
        let text = text
            .trim_start_matches(['L', 'l', '='])
            .trim_end_matches(|c: char| !c.is_ascii_digit());
        text.replace(',', ".").parse::<f64>().ok()
    };
    let tight = with_tight_sizes(text).replace("L = ", "L=");
    let mut tokens: Vec<String> = tight.split_whitespace().map(Into::into).collect();
    let at = tokens.iter().rposition(|token| {
        let sizes: Vec<_> = token.split('x').map(value).collect();
        sizes.len() != 2
            && sizes.contains(&Some(length))
            && sizes.iter().flatten().all(|&size| size <= length)
    })?;
    let mut sizes: Vec<&str> = tokens[at].split('x').collect();
    sizes.remove(sizes.iter().rposition(|size| value(size) == Some(length))?);
    tokens[at] = sizes.join("x");
    tokens.retain(|token| {
        !["", "mm", "long", "lg", "lg.", "l", "l=", "="].contains(&token.to_lowercase().as_str())
            || token == "L"
    });
    Some(tokens.join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_is_taken_out_of_a_description() {
        assert_eq!(without_length("615 x 75 x 50", 615.0).unwrap(), "75x50");
        assert_eq!(without_length("L 30x30x3 L=1100", 1100.0).unwrap(), "L 30x30x3");
        assert_eq!(without_length("Flat 100x10", 100.0), None);
    }
}

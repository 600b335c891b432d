//! What the responses of all calls share, as text for a person at a terminal.

use crate::api::proto;
use crate::formats::display::rounded;

/// A user's text with control characters escaped, so that it cannot steer the terminal.
pub fn plain(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// Such as " Lengths in mm.", or nothing for a job without a unit.
pub fn unit_sentence(figures: &str, unit: &str) -> String {
    if unit.is_empty() { String::new() } else { format!(" {figures} in {}.", plain(unit)) }
}

/// What is missing, what is proven, and why the search stopped.
pub fn ending(progress: Option<&proto::Progress>, shortfalls: &[proto::Shortfall]) -> Vec<String> {
    let words = |name: &str, prefix: &str| name.trim_start_matches(prefix).replace('_', " ");
    let missing = shortfalls.iter().map(|shortfall| {
        let reason = words(shortfall.reason().as_str_name(), "SHORTFALL_REASON_").to_lowercase();
        format!("Missing {} of \"{}\": {reason}.", shortfall.missing, plain(&shortfall.id))
    });
    let mut lines: Vec<String> = missing.collect();
    let Some(progress) = progress else { return lines };
    lines.extend(progress.notes.iter().map(|note| plain(note)));
    let seconds = progress
        .elapsed
        .map_or(0.0, |elapsed| elapsed.seconds as f64 + f64::from(elapsed.nanos) / 1e9);
    let mut verdict =
        format!("{} after {seconds:.3} s", words(progress.outcome().as_str_name(), "OUTCOME_"));
    if !progress.done {
        verdict += " (stopped)";
    } else if progress.stop_reason() != proto::StopReason::Completed {
        verdict += &format!(
            " ({})",
            words(progress.stop_reason().as_str_name(), "STOP_REASON_").to_lowercase()
        );
    }
    if let (Some(objective), Some(bound)) = (progress.objective, progress.lower_bound)
        && bound < objective
    {
        verdict += &format!(
            "; lower bound {}, gap {:.3}%",
            rounded(bound, 6),
            100.0 * (objective - bound) / objective
        );
    }
    lines.push(verdict + ".");
    lines
}

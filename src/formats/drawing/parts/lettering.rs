//! Finds words that are drawn in the same lines as the cuts: rows of thin shapes of about one size.
//!
//! On a part, they are engraved if some have counters, since the middle of an O that is cut through
//! falls out. Letters without any stay holes, as a stencil's are. Beside the parts, small ones are a caption.

use std::collections::HashSet;

use super::rank::Rank;
use crate::formats::drawing::fault::Fault;
use crate::formats::drawing::gauge::Gauge;
use crate::formats::drawing::plane::{Boxes, Contour};

/// A larger hole with something in it more likely holds another part.
const LARGEST_LETTER_MM: f64 = 60.0;
/// Larger letters beside the parts may be parts, and so may any beside parts that are not this much larger.
const LARGEST_CAPTION_MM: f64 = 10.0;
const CAPTION_RATIO: f64 = 10.0;
/// Even a bold letter's strokes are thinner than this share of its size.
const STROKE_SHARE: f64 = 0.27;
/// The next letter is within this share of a letter's size, and at most this many times as large.
/// In a caption the next word is in reach too.
const SPACE_SHARE: f64 = 0.6;
const CAPTION_SPACE_SHARE: f64 = 1.5;
const SIZE_RATIO: f64 = 2.5;
/// A word has this many letters of different areas. At least two of them are no plain slots.
const FEWEST_LETTERS: usize = 3;
const AREA_RATIO: f64 = 1.01;
/// An S or a U is this much longer round than its bounds are, and a slot is not.
const WINDING: f64 = 1.1;

/// A contour that could be a letter, with those of its counters.
struct Letter {
    contour: usize,
    counters: Vec<usize>,
}

/// Ranks letters and their counters as lettering. `may_be_letter` is false for what is known to cut.
pub fn find(
    contours: &[Contour],
    ranks: &mut [Option<Rank>],
    may_be_letter: impl Fn(&Contour) -> bool,
    gauge: Gauge,
) -> Result<(), Fault> {
    let longest = contours.iter().map(Contour::size).fold(0.0, f64::max);
    let caption = (LARGEST_CAPTION_MM * gauge.millimetre).min(longest / CAPTION_RATIO);
    for is_caption in [false, true] {
        let (largest, space) = match is_caption {
            true => (caption, CAPTION_SPACE_SHARE),
            false => (LARGEST_LETTER_MM * gauge.millimetre, SPACE_SHARE),
        };
        let fits = |contour: &Contour| contour.size() <= largest && may_be_letter(contour);
        let letters = letters(contours, ranks, is_caption, fits, gauge)?;
        let boxes = Boxes::new(letters.iter().map(|letter| contours[letter.contour].bounds));
        let mut is_seen = vec![false; letters.len()];
        for start in (0..letters.len()).filter(|&at| is_caption || !letters[at].counters.is_empty())
        {
            let (mut word, mut next) = (Vec::new(), vec![start]);
            while let Some(at) = next.pop() {
                if std::mem::replace(&mut is_seen[at], true) {
                    continue;
                }
                let (own, size) = (letters[at].contour, contours[letters[at].contour].size());
                let near = boxes.meeting(contours[own].bounds.grown(space * size), gauge)?;
                next.extend(near.into_iter().filter(|&near| {
                    let (other, ratio) =
                        (letters[near].contour, contours[letters[near].contour].size() / size);
                    !is_seen[near]
                        && ratio.max(1.0 / ratio) <= SIZE_RATIO
                        && ranks[other] == ranks[own]
                }));
                word.push(&letters[at]);
            }
            if is_word(&word, contours) {
                let rings =
                    word.iter().flat_map(|letter| letter.counters.iter().chain([&letter.contour]));
                rings.for_each(|&ring| ranks[ring] = Some(Rank::Lettering));
            }
        }
    }
    Ok(())
}

/// Unlike a row of slots, or of copies of a small part.
fn is_word(letters: &[&Letter], contours: &[Contour]) -> bool {
    let is_intricate = |letter: &&&Letter| {
        let contour = &contours[letter.contour];
        let is_winding = contour.length() > WINDING * 2.0 * contour.bounds.size().element_sum();
        is_winding || !letter.counters.is_empty() && !contour.is_circle()
    };
    let mut areas: Vec<f64> = letters.iter().map(|letter| contours[letter.contour].area).collect();
    areas.sort_by(f64::total_cmp);
    areas.dedup_by(|next, area| *next < AREA_RATIO * *area);
    areas.len() >= FEWEST_LETTERS && letters.iter().filter(is_intricate).count() > 1
}

/// Among the outlines for a caption, and otherwise among the holes.
fn letters(
    contours: &[Contour],
    ranks: &[Option<Rank>],
    is_caption: bool,
    fits: impl Fn(&Contour) -> bool,
    gauge: Gauge,
) -> Result<Vec<Letter>, Fault> {
    let mut hosts = HashSet::new();
    let (mut outer, mut inner) = (Vec::new(), Vec::new());
    for (at, rank) in ranks.iter().enumerate() {
        if let Some(Rank::Hole { outline } | Rank::Notch { outline }) = rank {
            hosts.insert(*outline);
        }
        let is_outer = (*rank == Some(Rank::Outline)) == is_caption;
        if matches!(rank, Some(Rank::Outline | Rank::Hole { .. })) && fits(&contours[at]) {
            if is_outer { outer.push(at) } else { inner.push(at) }
        }
    }
    let boxes = Boxes::new(inner.iter().map(|&at| contours[at].bounds));
    let mut letters = Vec::new();
    for at in outer {
        let (contour, mut counters) = (&contours[at], Vec::new());
        for other in boxes.meeting(contour.bounds, gauge)?.into_iter().map(|near| inner[near]) {
            if contours[other].area < contour.area
                && contour.holds(contours[other].ring[0].point(), gauge)?
            {
                counters.push(other);
            }
        }
        let rings = || counters.iter().map(|&counter| &contours[counter]);
        let ink = contour.area - rings().map(|counter| counter.area).sum::<f64>();
        let stroke = 2.0 * ink / (contour.length() + rings().map(Contour::length).sum::<f64>());
        // What has holes of its own is a part.
        let has_plain_counters =
            counters.len() <= 2 && !counters.iter().any(|counter| hosts.contains(counter));
        if stroke < STROKE_SHARE * contour.size() && has_plain_counters {
            letters.push(Letter { contour: at, counters });
        }
    }
    Ok(letters)
}

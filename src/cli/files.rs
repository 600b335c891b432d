//! Files and standard streams.

use std::io::{ErrorKind, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::readable::plain;
use crate::api::json::Json;
use crate::formats::error::ReadError;
use crate::formats::text;

const LARGEST_FILE_BYTES: u64 = 256 << 20;
/// The plan of the largest panel job takes 300 to 500 MiB.
const LARGEST_JSON_BYTES: u64 = 1 << 30;
const SHOWN_NOTES: usize = 30;

/// Hands a file, or standard input for `-`, to `reader`. Its notes and errors get the file's name.
pub fn read<T>(
    path: &Path,
    reader: impl FnOnce(&[u8], &mut Vec<String>) -> Result<T, ReadError>,
) -> Result<T> {
    let mut notes = Vec::new();
    let read = bytes(path, LARGEST_FILE_BYTES).and_then(|bytes| Ok(reader(&bytes, &mut notes)?));
    let read = read.with_context(|| path.display().to_string())?;
    if notes.len() > SHOWN_NOTES {
        let more = notes.drain(SHOWN_NOTES / 2..notes.len() - SHOWN_NOTES / 2).count();
        notes.insert(SHOWN_NOTES / 2, format!("and {more} more notes"));
    }
    notes.iter().for_each(|note| tell(&format!("{}: {note}", path.display())));
    Ok(read)
}

/// JSON is UTF-8, unless a byte-order mark says otherwise, as PowerShell's does.
pub fn read_text(path: &Path) -> Result<String> {
    let decode =
        |bytes: Vec<u8>| Ok(text::decode(&bytes, Some(encoding_rs::UTF_8), &mut Vec::new())?);
    bytes(path, LARGEST_JSON_BYTES).and_then(decode).with_context(|| path.display().to_string())
}

fn bytes(path: &Path, most: u64) -> Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(path)?)
    };
    let mut bytes = Vec::new();
    source.take(most + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= most, "is larger than {} MiB", most >> 20);
    Ok(bytes)
}

/// Refuses, before any search is spent, a file that cannot or must not be written.
pub fn check_writable(path: &Path, inputs: &[&Path]) -> Result<()> {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    ensure!(folder.is_dir(), "{}: there is no folder {}", path.display(), folder.display());
    ensure!(!path.is_dir(), "{} is a folder", path.display());
    let is_same = |input: &&Path| {
        path.canonicalize().is_ok_and(|own| input.canonicalize().is_ok_and(|input| input == own))
    };
    ensure!(
        !inputs.iter().any(is_same),
        "{} is an input, and would be overwritten",
        path.display()
    );
    Ok(())
}

pub fn write(path: &Path, content: &str) -> Result<()> {
    std::fs::write(path, content).with_context(|| format!("cannot write {}", path.display()))
}

pub fn write_json(path: &Path, json: &Json) -> Result<()> {
    let written = std::fs::File::create(path).and_then(|mut file| json.write(&mut file));
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// A result, on standard output.
pub fn print(text: &str) -> std::io::Result<()> {
    unless_reader_left(writeln!(std::io::stdout(), "{text}"))
}

pub fn print_json(json: &Json) -> std::io::Result<()> {
    unless_reader_left(json.write(&mut std::io::stdout()))
}

/// A reader that has seen enough, such as `head`, is no failure.
fn unless_reader_left(printed: std::io::Result<()>) -> std::io::Result<()> {
    match printed {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error),
        _ => Ok(()),
    }
}

/// A line for the user, on standard error.
pub fn tell(line: &str) {
    let _ = writeln!(std::io::stderr(), "{}", plain(line));
}

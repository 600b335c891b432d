//! Files and standard streams.

use std::io::{ErrorKind, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::readable::plain;
use crate::formats::error::ReadError;
use crate::formats::text;

const LARGEST_FILE_BYTES: u64 = 256 << 20;
const SHOWN_NOTES: usize = 30;

/// Hands a file, or standard input for `-`, to `reader`. Its notes and errors get the file's name.
pub fn read<T>(
    path: &Path,
    reader: impl FnOnce(&[u8], &mut Vec<String>) -> Result<T, ReadError>,
) -> Result<T> {
    let mut notes = Vec::new();
    let read = bytes(path).and_then(|bytes| Ok(reader(&bytes, &mut notes)?));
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
    read(path, |bytes, notes| text::decode(bytes, Some(encoding_rs::UTF_8), notes))
}

fn bytes(path: &Path) -> Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(path)?)
    };
    let mut bytes = Vec::new();
    source.take(LARGEST_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(
        bytes.len() as u64 <= LARGEST_FILE_BYTES,
        "is larger than {} MiB",
        LARGEST_FILE_BYTES >> 20
    );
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

/// A result, on standard output. A reader that has seen enough is no failure.
pub fn print(text: &str) -> std::io::Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error),
        _ => Ok(()),
    }
}

/// A line for the user, on standard error.
pub fn tell(line: &str) {
    let _ = writeln!(std::io::stderr(), "{}", plain(line));
}

//! Files as they are saved: encodings, line ends, and the line and column of a byte.

use std::path::{Path, PathBuf};
use std::str::Utf8Chunk;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::{Diagnostic, Limit, Span, faults};

/// The distance in bytes between the places whose line and column are kept.
const STRIDE: usize = 128;

faults! {
    /// Why a file is not read, or may be misread.
    enum SourceError {
        FileTooLarge { limit: Limit } = "file-too-large": "this file goes past {limit}"
            => "split it, and join the parts with `use`";
        BinaryFile = "binary-file": "this file holds binary data, and not text" => "save it as plain text, in UTF-8";
        GuessedEncoding = "guessed-encoding": "this file is not UTF-8, and is read as Windows-1252"
            => "save the file as UTF-8";
        InvalidBytes { encoding: &'static str } = "invalid-bytes": "this is not valid {encoding}"
            => "save the file as UTF-8";
    }
}

/// A file's text, decoded, with `\n` line ends. Lines and columns are those of the user's own file.
#[derive(Debug, Default)]
pub struct Source {
    pub path: PathBuf,
    pub text: String,
    /// The line and column of every `STRIDE`th byte, so that even a file of one long line is quick to place.
    positions: Vec<(usize, usize)>,
    pub error: Option<Diagnostic>,
    pub warning: Option<Diagnostic>,
}

impl Source {
    /// Never fails: a file that cannot be decoded has no text, and `parse` reports why.
    pub fn decode(path: &Path, bytes: &[u8]) -> Source {
        let empty = || Source { path: path.to_owned(), ..Source::default() };
        let unread = |fault| Source { error: Some(Diagnostic::new(Span::default(), fault)), ..empty() };
        if let Err(limit) = Limit::FileSize.allow(bytes.len()) {
            return unread(SourceError::FileTooLarge { limit });
        }
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
        let (decoded, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
        // Some editors on Windows end a file with Ctrl-Z.
        let decoded = decoded.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        if is_binary(decoded) {
            return unread(SourceError::BinaryFile);
        }
        let text = decoded.replace("\r\n", "\n").replace('\r', "\n");

        let warn = |suspect: fn(char) -> bool, fault| {
            let (at, character) = text.char_indices().find(|(_, character)| suspect(*character))?;
            Some(Diagnostic::new(Span::new(at, at + character.len_utf8()), fault))
        };
        let invalid = || warn(|it| it == '\u{fffd}', SourceError::InvalidBytes { encoding: encoding.name() });
        let guessed = || warn(|it| !it.is_ascii(), SourceError::GuessedEncoding);
        let warning = if encoding == WINDOWS_1252 { guessed() } else { damaged.then(invalid).flatten() };
        let mut positions = vec![(1, 1)];
        for (index, chunk) in text.as_bytes().chunks_exact(STRIDE).enumerate() {
            positions.push(advance(positions[index], chunk));
        }
        Source { path: path.to_owned(), text, positions, error: None, warning }
    }

    /// The line and column of a byte, counting characters from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let offset = offset.min(self.text.len());
        let known = self.positions.get(offset / STRIDE).copied().unwrap_or((1, 1));
        advance(known, &self.text.as_bytes()[offset - offset % STRIDE..offset])
    }
}

fn advance(position: (usize, usize), bytes: &[u8]) -> (usize, usize) {
    bytes.iter().fold(position, |(line, column), byte| match byte {
        b'\n' => (line + 1, 1),
        0x80..=0xbf => (line, column),
        _ => (line, column + 1),
    })
}

/// In UTF-16 every ASCII character has a zero byte, always on the same side.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |side: usize| bytes.iter().take(4096).skip(side).step_by(2).filter(|byte| **byte == 0).count();
    let enough = bytes.len().min(4096) / 16;
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > enough.max(4 * even) => UTF_16LE,
        (even, odd) if even > enough.max(4 * odd) => UTF_16BE,
        _ if is_mostly_utf8(bytes) => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// Windows-1252 seldom spells a UTF-8 character by chance, so each such character outweighs a stray byte.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid = |chunk: Utf8Chunk| chunk.valid().chars().filter(|character| !character.is_ascii()).count();
    let stray = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    stray == 0 || stray <= bytes.utf8_chunks().map(valid).sum()
}

fn is_binary(text: &str) -> bool {
    let controls = text.bytes().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count();
    text.contains('\0') || controls > 2 + text.len() / 50
}

#[derive(Clone, Debug, Default)]
pub struct FrontMatter {
    pub title: Option<String>,
    pub author: Option<String>,
    pub date: Option<String>,
    pub description: Option<String>,
    pub course: Option<String>,
    pub lang: Option<String>,
    /// Where the text after the front matter starts.
    pub body_start: usize,
}

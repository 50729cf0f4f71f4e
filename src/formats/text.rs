//! Bytes to text, by what the bytes themselves say.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::problem::Error;

/// UTF-8 or UTF-16, with or without a byte-order mark. A legacy code page is refused, since ids would be misread.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let (encoding, body) = encoding(bytes);
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(body) {
        return Ok(text);
    }
    let lossy = encoding.decode_without_bom_handling(body).0;
    let offset = if encoding == UTF_8 { Encoding::utf8_valid_up_to(body) } else { lossy.find('\u{fffd}').unwrap_or(0) };
    let (line, column) = position(&lossy, offset);
    Err(Error::unreadable(line, column, format!("this is not valid {}; save the file as UTF-8", encoding.name())))
}

/// For formats of numbers, in which only a comment can hold anything but ASCII.
pub(super) fn decode_lossily(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, body) = encoding(bytes);
    encoding.decode_without_bom_handling(body).0
}

/// The first character that is not white space.
pub(crate) fn first_letter(bytes: &[u8]) -> Option<char> {
    let (encoding, body) = encoding(bytes);
    body.chunks(256).find_map(|chunk| encoding.decode_without_bom_handling(chunk).0.trim_start().chars().next())
}

fn encoding(bytes: &[u8]) -> (&'static Encoding, &[u8]) {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, length)), _) => {
            // Some tools add a mark to text that already has one.
            let (mark, mut body) = bytes.split_at(length);
            while let Some(rest) = body.strip_prefix(mark) {
                body = rest;
            }
            (encoding, body)
        }
        (None, [1..=255, 0, ..]) => (UTF_16LE, bytes),
        (None, [0, 1..=255, ..]) => (UTF_16BE, bytes),
        (None, _) => (UTF_8, bytes),
    }
}

/// The line and column, from 1 and in characters, of a byte offset.
pub(super) fn position(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..text.floor_char_boundary(offset)];
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
}

//! Text in whatever encoding a spreadsheet saved it.

use std::borrow::Cow;

use encoding_rs::Encoding;

use super::code_page;
use crate::formats::tables::options::refuse;
use crate::formats::tables::report::Report;
use crate::formats::text;
use crate::problem::{Error, Quoted};

/// Unicode shows in the bytes. A code page does not, so one that was guessed is named in a warning.
pub(super) fn decode<'b>(bytes: &'b [u8], label: Option<&str>, report: &mut Report) -> Result<Cow<'b, str>, Error> {
    if let Some(label) = label {
        let encoding = Encoding::for_label_no_replacement(label.as_bytes())
            .ok_or_else(|| refuse("encoding", label, "a name such as utf-8, windows-1252 or windows-1251"))?;
        let (text, _, malformed) = encoding.decode(bytes);
        return if malformed {
            Err(refuse("encoding", label, "the file's encoding, which this is not"))
        } else {
            Ok(text)
        };
    }
    let unicode = text::decode(bytes);
    if unicode.is_ok() || is_damaged_unicode(bytes) {
        return unicode;
    }
    let encoding = code_page::guess(bytes);
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    let example = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric()).find(|word| !word.is_ascii());
    report.note(format_args!(
        "The file is not Unicode, and was read as {}. If {} looks wrong, set the option encoding.",
        encoding.name(),
        Quoted(example.unwrap_or_default())
    ));
    Ok(text)
}

/// Reading such a file in a code page would garble all its good letters for the sake of one bad byte.
fn is_damaged_unicode(bytes: &[u8]) -> bool {
    let good = |chunk: std::str::Utf8Chunk| chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
    let mostly_good = || bytes.utf8_chunks().map(good).sum::<usize>() >= bytes.utf8_chunks().count();
    Encoding::for_bom(bytes).is_some() || bytes.iter().take(2).any(|&byte| byte == 0) || mostly_good()
}

//! Text in whatever encoding a spreadsheet saved it.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1251, WINDOWS_1252};

use super::options::refuse;
use super::report::Report;
use crate::formats::text;
use crate::problem::{Error, Quoted};

/// The detector is slow, and certain long before this many bytes.
const DETECTION_BYTES: usize = 1 << 20;

/// Unicode shows in the bytes. A code page does not, so one that was guessed is named in a warning.
pub(super) fn decode<'b>(bytes: &'b [u8], label: Option<&str>, report: &mut Report<'_>) -> Result<Cow<'b, str>, Error> {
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
    let encoding = guess(bytes);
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

/// A table has too few words for the detector to choose well among all the code pages. Cyrillic words are runs of
/// high bytes and Western accents stand among ASCII letters, which tells it the region to favour.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let start = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(64);
    let sample = &bytes[start..bytes.len().min(start + DETECTION_BYTES)];
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    let words = sample.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic()).filter(|word| !word.is_ascii());
    let (mixed, foreign): (Vec<_>, Vec<_>) = words.partition(|word| word.iter().any(u8::is_ascii));
    let looks_cyrillic = foreign.iter().filter(|word| word.len() > 1 && word[0] >= 0xc0).count() > mixed.len();
    let guess = detector.guess(Some(if looks_cyrillic { b"ru" } else { b"de" }), chardetng::Utf8Detection::Deny);
    if looks_cyrillic && guess == WINDOWS_1252 { WINDOWS_1251 } else { guess }
}

//! Mends the quotation marks of delimited text before it is split.
//!
//! The `csv` crate takes a quote after spaces (`a, "b, c"`) for text, and lets a stray quote swallow every row up to
//! the next one, in silence.

use std::borrow::Cow;
use std::collections::BTreeMap;

/// How many lines tell the usual number of separators.
const SAMPLE_LINES: usize = 50;

pub(super) struct Mended<'a> {
    pub text: Cow<'a, [u8]>,
    /// Whether the last quotation is never closed.
    pub is_unclosed: bool,
    /// The lines of the first stray mark, and of the one that would have closed it.
    pub stray: Option<(usize, usize)>,
}

/// With `finds_strays`, a mark that would swallow rows is taken as text.
pub(super) fn mend(text: &str, separator: u8, finds_strays: bool) -> Mended<'_> {
    let text = text.as_bytes();
    let mut mended = Mended { text: Cow::Borrowed(text), is_unclosed: false, stray: None };
    if !text.contains(&b'"') {
        return mended;
    }
    let shape = Shape { separator, usual: if finds_strays { usual_count(text, separator) } else { 0 } };
    let field_end = |from| find(text, from, |byte| byte == separator || is_line_end(byte));
    let (mut tidy, mut at, mut line_start, mut has_dittos) = (Vec::with_capacity(text.len()), 0, 0, false);
    let mut has_mended = false;
    while at < text.len() {
        if at == line_start {
            has_dittos = shape.has_only_dittos(&text[at..find(text, at, is_line_end)]);
        }
        let open = find(text, at, |byte| byte != b' ');
        let mut end = field_end(at);
        if text.get(open) == Some(&b'"') {
            let close = closing(text, open);
            // Of two stray marks that both begin a cell, the second is never closed.
            let is_stray = match close == text.len() {
                true => has_mended && !has_dittos,
                false => !has_dittos && shape.swallows_rows(text, line_start, open, close),
            };
            if is_stray && mended.stray.is_none() {
                mended.stray = Some((line_number(text, open), line_number(text, close)));
            }
            if is_stray || has_dittos {
                quote(&text[open..end], &mut tidy);
                has_mended = true;
            } else {
                (end, mended.is_unclosed) = (field_end(close), close == text.len());
                tidy.extend(&text[open..end]);
            }
        } else {
            tidy.extend(&text[at..end]);
        }
        tidy.extend(text.get(end));
        at = end + 1;
        if text.get(end).copied().is_some_and(is_line_end) {
            line_start = at;
        }
    }
    Mended { text: Cow::Owned(tidy), ..mended }
}

/// What a row of this file looks like.
struct Shape {
    separator: u8,
    /// The separators in a row. Below 2, nothing can be told from them.
    usual: usize,
}

impl Shape {
    fn fields<'t>(&self, line: &'t [u8]) -> impl Iterator<Item = &'t [u8]> {
        line.split(|&byte| byte == self.separator).map(<[u8]>::trim_ascii)
    }

    /// A whole row in which each mark is a cell of its own.
    fn has_only_dittos(&self, line: &[u8]) -> bool {
        self.usual > 1
            && self.fields(line).all(|field| field == b"\"" || !field.contains(&b'"'))
            && self.fields(line).count() == self.usual + 1
    }

    /// A cell of several lines spreads one row's separators over them. Here each line has a row's worth, and there is
    /// a number between two of them within the quotation.
    fn swallows_rows(&self, text: &[u8], line_start: usize, open: usize, close: usize) -> bool {
        let quoted = &text[open + 1..close];
        if self.usual < 2 || !quoted.iter().copied().any(is_line_end) {
            return false;
        }
        // Only the first quotation of a row can be judged by the row's first line.
        if text[line_start..open].iter().rev().copied().any(is_line_end) {
            return false;
        }
        let is_row = |line: &[u8]| self.fields(line).count() > self.usual;
        let mut touched = lines(&text[line_start..find(text, close, is_line_end)]);
        let starts_as_row = touched.next().is_some_and(is_row);
        let (rows, all) = touched.fold((0, 0), |(rows, all), line| (rows + usize::from(is_row(line)), all + 1));
        let is_number = |field: &[u8]| {
            field.first().is_some_and(u8::is_ascii_digit) && field.iter().all(|byte| b"0123456789.,:".contains(byte))
        };
        starts_as_row && 2 * rows >= all && lines(quoted).flat_map(|line| self.fields(line)).any(is_number)
    }
}

fn usual_count(text: &[u8], separator: u8) -> usize {
    let mut frequencies = BTreeMap::<usize, usize>::new();
    for line in lines(text).take(SAMPLE_LINES) {
        let outside = line.split(|&byte| byte == b'"').step_by(2).flatten();
        if line.iter().filter(|&&byte| byte == b'"').count().is_multiple_of(2) {
            *frequencies.entry(outside.filter(|&&byte| byte == separator).count()).or_default() += 1;
        }
    }
    frequencies.into_iter().filter(|&(count, _)| count > 0).max_by_key(|&(_, lines)| lines).map_or(0, |most| most.0)
}

/// The mark that ends a quotation, or the end of the text.
fn closing(text: &[u8], open: usize) -> usize {
    let mut at = find(text, open + 1, |byte| byte == b'"');
    while text.get(at + 1) == Some(&b'"') {
        at = find(text, at + 2, |byte| byte == b'"');
    }
    at
}

fn quote(field: &[u8], out: &mut Vec<u8>) {
    out.push(b'"');
    out.extend(field.iter().flat_map(|&byte| std::iter::repeat_n(byte, 1 + usize::from(byte == b'"'))));
    out.push(b'"');
}

fn find(text: &[u8], from: usize, is_wanted: impl Fn(u8) -> bool) -> usize {
    text[from..].iter().position(|&byte| is_wanted(byte)).map_or(text.len(), |offset| from + offset)
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| is_line_end(byte)).filter(|line| !line.is_empty())
}

fn line_number(text: &[u8], offset: usize) -> usize {
    let count = |end: u8| text[..offset].iter().filter(|&&byte| byte == end).count();
    1 + count(b'\n').max(count(b'\r'))
}

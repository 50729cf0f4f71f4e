//! The files in a body: the body itself, or the parts of `multipart/form-data`.

use std::convert::Infallible;

use axum::body::Bytes;
use axum::http::HeaderMap;
use axum::http::header::CONTENT_TYPE;
use futures_util::stream;
use multer::Multipart;

use super::body::Upload;
use super::code::Code;
use super::problem::{Answer, Refusal};
use crate::jobs::Posted;

/// As many as a workbook may have sheets.
const MOST_FILES: usize = 100;

/// A part, which keeps the whole body's share of the memory.
struct Part {
    bytes: Bytes,
    _body: Bytes,
}

impl AsRef<[u8]> for Part {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

fn content_type(headers: &HeaderMap) -> &str {
    headers.get(CONTENT_TYPE).and_then(|value| value.to_str().ok()).unwrap_or_default()
}

/// `None` where the body is no form. Some clients call any body one.
pub(super) fn boundary(headers: &HeaderMap, body: &Upload) -> Option<String> {
    multer::parse_boundary(content_type(headers)).ok().filter(|_| body.as_ref().trim_ascii_start().starts_with(b"--"))
}

/// `options` are the names that belong in the query. A part named `schedule` comes last, wherever it stands.
pub(super) async fn files(headers: &HeaderMap, body: Upload, options: &[String]) -> Answer<Vec<Posted>> {
    let Some(boundary) = boundary(headers, &body) else {
        return Ok(vec![Posted { bytes: Box::new(body), name: None, charset: charset_in(content_type(headers)) }]);
    };
    let body = Bytes::from_owner(body);
    let mut form = Multipart::new(stream::iter([Ok::<_, Infallible>(body.clone())]), boundary);
    let damaged = |error| Refusal::new(Code::Unreadable, format!("the form is damaged: {error}"));
    let mut files = Vec::new();
    while let Some(part) = form.next_field().await.map_err(damaged)? {
        if let Some(option) = options.iter().find(|option| part.file_name().is_none() && part.name() == Some(option)) {
            return Err(Refusal::bad_parameter(format!("a form holds only files; put `{option}` in the query")));
        }
        if files.len() == MOST_FILES {
            return Err(Refusal::new(
                Code::TooLarge,
                format!("the form has more than the limit of {MOST_FILES} files"),
            ));
        }
        let name = part.file_name().and_then(|path| path.rsplit(['/', '\\']).next()).map(String::from);
        let charset = part.content_type().and_then(|kind| charset_in(kind.as_ref()));
        let is_schedule = part.name() == Some("schedule");
        let bytes = part.bytes().await.map_err(damaged)?;
        files.push((is_schedule, Posted { bytes: Box::new(Part { bytes, _body: body.clone() }), name, charset }));
    }
    files.sort_by_key(|&(is_schedule, _)| is_schedule);
    let files: Vec<_> = files.into_iter().map(|(_, file)| file).collect();
    if files.is_empty() { Err(Refusal::new(Code::Unreadable, "the form has no file")) } else { Ok(files) }
}

fn charset_in(content_type: &str) -> Option<String> {
    let mut parameters = content_type.split(';').filter_map(|parameter| parameter.split_once('='));
    let (_, charset) = parameters.find(|(name, _)| name.trim().eq_ignore_ascii_case("charset"))?;
    Some(charset.trim().trim_matches('"').to_owned())
}

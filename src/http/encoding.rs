//! gzip, for bodies and for answers.

use std::io;

use async_compression::tokio::bufread::GzipDecoder;
use axum::Router;
use axum::body::Bytes;
use axum::extract::Request;
use axum::http::HeaderMap;
use axum::http::header::CONTENT_ENCODING;
use axum::middleware::map_response;
use axum::response::Response;
use futures_util::stream::BoxStream;
use futures_util::{StreamExt, TryStreamExt};
use tokio_util::io::{ReaderStream, StreamReader};
use tower_http::CompressionLevel;
use tower_http::compression::CompressionLayer;
use tower_http::compression::predicate::{NotForContentType, Predicate, SizeAbove};

use super::code::Code;
use super::problem::{Answer, Refusal};
use super::{App, XLSX};

/// Less fits one packet anyway.
const SMALLEST_COMPRESSED: u64 = 1024;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Identity,
    Gzip,
}

impl Encoding {
    pub fn of(headers: &HeaderMap) -> Answer<Self> {
        let lines = headers.get_all(CONTENT_ENCODING).iter().map(|line| line.as_bytes().to_ascii_lowercase());
        let applied: Vec<_> = lines.filter(|name| !name.is_empty() && name != b"identity").collect();
        match applied.as_slice() {
            [] => Ok(Self::Identity),
            [name] if name == b"gzip" || name == b"x-gzip" => Ok(Self::Gzip),
            _ => Err(Refusal::new(Code::UnknownEncoding, "the only Content-Encoding that takt reads is gzip")),
        }
    }

    pub fn decode(self, request: Request) -> BoxStream<'static, io::Result<Bytes>> {
        let sent = request.into_body().into_data_stream().map_err(io::Error::other);
        if self == Self::Identity {
            return sent.boxed();
        }
        // A gzip file is a series of members. tower-http's decoder reads the first, and may drop the rest in silence.
        let mut decoder = GzipDecoder::new(StreamReader::new(sent));
        decoder.multiple_members(true);
        ReaderStream::new(decoder).boxed()
    }
}

pub(super) fn compress_answers(routes: Router<App>) -> Router<App> {
    // A workbook is compressed already, and an event must not wait in the encoder.
    let worth_it =
        SizeAbove::new(SMALLEST_COMPRESSED).and(NotForContentType::SSE).and(NotForContentType::const_new(XLSX));
    // Where `Accept-Encoding` rules out every encoding, tower-http turns the status into 406 after the handler has run.
    // A stored job must not look refused, so such an answer goes out as it is.
    routes
        .layer(map_response(note_status))
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest).compress_when(worth_it))
        .layer(map_response(restore_status))
}

async fn note_status(mut response: Response) -> Response {
    let status = response.status();
    response.extensions_mut().insert(status);
    response
}

async fn restore_status(mut response: Response) -> Response {
    if let Some(status) = response.extensions_mut().remove() {
        *response.status_mut() = status;
    }
    response
}

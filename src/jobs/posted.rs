//! A posted file, and the encoding that its sender states.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::formats::tables::is_workbook;

pub(crate) struct Posted {
    pub bytes: Box<dyn AsRef<[u8]> + Send + Sync>,
    /// Only a form's files have one.
    pub name: Option<String>,
    pub charset: Option<String>,
}

impl Posted {
    pub(super) fn as_sent(&self) -> &[u8] {
        (*self.bytes).as_ref()
    }

    /// In UTF-8 where the stated charset can be true, and otherwise as it is, for its reader to find out.
    pub(super) fn decoded(&self) -> Cow<'_, [u8]> {
        let bytes = self.as_sent();
        let stated = self.charset.as_ref().and_then(|label| Encoding::for_label_no_replacement(label.as_bytes()));
        // HTTP libraries add ISO-8859-1, which reads as windows-1252, whatever they are given.
        let is_telling =
            |stated: &&Encoding| *stated != UTF_8 && (*stated != WINDOWS_1252 || str::from_utf8(bytes).is_err());
        let stated = stated.filter(is_telling).filter(|_| !is_workbook(bytes) && Encoding::for_bom(bytes).is_none());
        match stated.and_then(|stated| stated.decode_without_bom_handling_and_without_replacement(bytes)) {
            Some(Cow::Owned(text)) => text.into_bytes().into(),
            _ => bytes.into(),
        }
    }
}

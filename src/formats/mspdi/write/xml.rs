//! Writes elements, in which users' text stays text.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use quick_xml::escape::escape;

use crate::formats::export::legible;

pub(super) struct Xml<'w>(pub BufWriter<&'w mut dyn Write>);

impl Xml<'_> {
    pub fn parent(&mut self, tag: &str, children: impl FnOnce(&mut Self) -> io::Result<()>) -> io::Result<()> {
        write!(self.0, "<{tag}>")?;
        children(self)?;
        writeln!(self.0, "</{tag}>")
    }

    pub fn leaf(&mut self, tag: &str, value: impl Display) -> io::Result<()> {
        write!(self.0, "<{tag}>{}</{tag}>", escape(legible(&value.to_string())))
    }

    /// Two hyphens in a row would end it.
    pub fn comment(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.0, "<!-- {} -->", legible(text).replace("--", "- -").replace("--", "- -"))
    }

    pub fn optional(&mut self, tag: &str, value: Option<impl Display>) -> io::Result<()> {
        value.map_or(Ok(()), |value| self.leaf(tag, value))
    }
}

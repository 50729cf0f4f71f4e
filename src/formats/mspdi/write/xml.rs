//! Writes elements, in which users' text stays text.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use quick_xml::escape::escape;

pub(super) struct Xml<'w>(pub BufWriter<&'w mut dyn Write>);

impl Xml<'_> {
    pub fn parent(&mut self, tag: &str, children: impl FnOnce(&mut Self) -> io::Result<()>) -> io::Result<()> {
        write!(self.0, "<{tag}>")?;
        children(self)?;
        writeln!(self.0, "</{tag}>")
    }

    /// XML cannot hold most control characters, however they are escaped.
    pub fn leaf(&mut self, tag: &str, value: impl Display) -> io::Result<()> {
        let text = value.to_string().replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        write!(self.0, "<{tag}>{}</{tag}>", escape(text))
    }

    pub fn optional(&mut self, tag: &str, value: Option<impl Display>) -> io::Result<()> {
        value.map_or(Ok(()), |value| self.leaf(tag, value))
    }
}

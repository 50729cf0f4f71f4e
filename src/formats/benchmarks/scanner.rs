//! Numbers from lines of text, with errors that name the place and what was expected.

use std::fmt::Display;

use crate::problem::{Error, Limits, Quoted};

/// Numbers are looked for within this many lines, so that a long table is soon told from a benchmark.
const LONGEST_PREAMBLE: usize = 1000;

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    pub limits: &'a Limits,
    /// The text after the current line.
    rest: &'a str,
    /// The current line without its comment, and what is still unread of it.
    line: &'a str,
    unread: &'a str,
    line_number: usize,
    /// Where in the line the last word began.
    word_start: usize,
}

fn is_separator(letter: char) -> bool {
    // Old files end with a Ctrl-Z.
    letter.is_whitespace() || matches!(letter, '[' | ']' | '\u{1a}')
}

fn is_number(word: &str) -> bool {
    let digits = word.strip_prefix('-').unwrap_or(word);
    digits.starts_with(|first: char| first.is_ascii_digit())
        && digits.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte))
}

impl<'a> Scanner<'a> {
    /// It stands before the first line.
    pub fn new(text: &'a str, limits: &'a Limits) -> Self {
        Self { limits, rest: text, line: "", unread: "", line_number: 0, word_start: 0 }
    }

    /// Moves to the next line that holds more than a comment, if there is one.
    pub fn next_line(&mut self) -> bool {
        let (mut rest, mut number) = (self.rest, self.line_number);
        while !rest.is_empty() {
            let end = rest.bytes().position(|byte| byte == b'\n' || byte == b'\r').unwrap_or(rest.len());
            let line;
            (line, rest) = rest.split_at(end);
            rest = rest.strip_prefix("\r\n").unwrap_or(&rest[rest.len().min(1)..]);
            number += 1;
            // PSPLIB has headings such as `#modes`, but never numbers after them.
            let line = line.split('#').next().unwrap_or(line);
            if !line.trim_matches(is_separator).is_empty() {
                *self = Self { rest, line, unread: line, line_number: number, word_start: 0, ..*self };
                return true;
            }
        }
        (self.rest, self.unread) = ("", "");
        false
    }

    pub fn line(&self) -> &'a str {
        self.line.trim()
    }

    pub fn words_left(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.unread.split(is_separator).filter(|word| !word.is_empty())
    }

    pub fn at_line_end(&self) -> bool {
        self.words_left().next().is_none()
    }

    pub fn line_is_numeric(&self) -> bool {
        !self.at_line_end() && self.words_left().all(is_number)
    }

    /// Moves past titles to the next line of at least two numbers.
    pub fn find_numbers(&mut self) -> bool {
        let last = self.line_number + LONGEST_PREAMBLE;
        while self.line_number < last && self.next_line() {
            if self.line_is_numeric() && self.words_left().nth(1).is_some() {
                return true;
            }
        }
        false
    }

    /// Whether numbers begin within the first lines, with a row too short for a table of operations.
    pub fn has_numeric_body(mut self) -> bool {
        while self.next_line() && self.line_number <= LONGEST_PREAMBLE {
            let title = self.line.to_lowercase();
            if title.contains("duration") && title.matches(['\t', ',', ';']).count() >= 3 {
                return false;
            }
            if self.line_is_numeric() && self.words_left().nth(1).is_some() {
                return self.words_left().count() <= 3;
            }
        }
        false
    }

    /// At the last word that was read.
    pub fn error(&self, message: impl Display) -> Error {
        Error::unreadable(
            self.line_number.max(1),
            self.line[..self.word_start].chars().count() + 1,
            message.to_string(),
        )
    }

    pub fn ended(&mut self, what: impl Display) -> Error {
        self.word_start = self.line.trim_end().len();
        let unit = if self.clone().next_line() { "line" } else { "file" };
        self.error(format_args!("expected {what}, but the {unit} ends"))
    }

    pub fn skip_past(&mut self, mark: char) {
        self.unread = self.unread.split_once(mark).map_or("", |(_, after)| after);
    }

    pub fn word(&mut self) -> Option<&'a str> {
        let start = self.unread.trim_start_matches(is_separator);
        let (word, unread) = start.split_at(start.find(is_separator).unwrap_or(start.len()));
        (self.word_start, self.unread) = (self.line.len() - start.len(), unread);
        Some(word).filter(|word| !word.is_empty())
    }

    /// The next number on this line.
    pub fn signed(&mut self, what: impl Display) -> Result<i64, Error> {
        let Some(word) = self.word() else { return Err(self.ended(what)) };
        // A spreadsheet writes 4 as 4.0; 4.000 may be four thousand.
        let whole = word.parse().ok().or_else(|| word.strip_suffix(".0").or(word.strip_suffix(".00"))?.parse().ok());
        whole.ok_or_else(|| self.error(format_args!("expected {what} as a whole number, but found {}", Quoted(word))))
    }

    /// The next number on this line, which must lie in a range.
    pub fn within(&mut self, least: i64, most: i64, what: impl Display + Copy) -> Result<i64, Error> {
        match self.signed(what)? {
            number if (least..=most).contains(&number) => Ok(number),
            number if most == i64::MAX => {
                Err(self.error(format_args!("expected {what}, {least} or more, but found {number}")))
            }
            number if most == least => {
                Err(self.error(format_args!("expected {what} to be {least}, but found {number}")))
            }
            number => Err(self.error(format_args!("expected {what}, from {least} to {most}, but found {number}"))),
        }
    }

    pub fn natural(&mut self, what: impl Display + Copy) -> Result<i64, Error> {
        self.within(0, i64::MAX, what)
    }

    /// Goes on to the next line if this one is used up.
    pub fn wrapped(&mut self) -> &mut Self {
        if self.at_line_end() {
            self.next_line();
        }
        self
    }

    /// Refuses anything more on this line.
    pub fn end_line(&mut self, after: impl Display) -> Result<(), Error> {
        match self.word() {
            Some(word) => {
                Err(self.error(format_args!("expected the line to end after {after}, but found {}", Quoted(word))))
            }
            None => Ok(()),
        }
    }

    /// A number of things to be built, whether or not the file goes on to list them.
    pub fn resource_count(&mut self, least: i64, what: &str) -> Result<usize, Error> {
        let count = self.within(least, i64::MAX, what)? as usize;
        self.limits.admit_resources(count).map(|()| count)
    }

    /// Allows closing text, but no more numbers. `header` says how many numbers begin an instance.
    pub fn finish(mut self, header: std::ops::RangeInclusive<usize>, after: impl Display) -> Result<(), Error> {
        self.end_line(&after)?;
        while self.next_line() {
            let first = self.words_left().next().unwrap_or_default();
            if self.line_is_numeric() && header.contains(&self.words_left().count()) && self.clone().find_numbers() {
                return Err(self.several_instances());
            } else if self.line_is_numeric() || (is_number(first) && self.words_left().nth(1).is_some_and(is_number)) {
                return Err(self.error(format_args!("expected the file to end after {after}, but more numbers follow")));
            }
        }
        Ok(())
    }

    pub fn several_instances(&self) -> Error {
        self.error("another instance begins here: the file holds several instances, so save each in a file of its own")
    }
}

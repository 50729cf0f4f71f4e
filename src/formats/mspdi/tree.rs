//! The elements that takt reads, as a tree. All others are passed over, which is most of a file.

use std::str::FromStr;

use compact_str::CompactString;
use jiff::civil::DateTime;
use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::Event;

use crate::formats::text;
use crate::problem::{Error, Limits, Quoted};

const READ: &str = "Project Name Title StartDate ScheduleFromStart UID CalendarUID Calendars Calendar BaseCalendarUID \
    WeekDays WeekDay DayType DayWorking WorkingTimes WorkingTime FromTime ToTime TimePeriod FromDate ToDate Exceptions \
    Exception Type Period WorkWeeks WorkWeek Tasks Task IsNull Active Manual OutlineLevel Summary Duration \
    DurationFormat Finish ActualStart ActualFinish ConstraintType ConstraintDate Deadline IgnoreResourceCalendar \
    PredecessorLink PredecessorUID LinkLag LagFormat Resources Resource MaxUnits AvailabilityPeriods \
    AvailabilityPeriod AvailableFrom AvailableTo Assignments Assignment TaskUID ResourceUID Units Delay WorkContour";

/// Those of a working time within an exception are the deepest.
const DEEPEST: usize = 10;

pub(super) struct Element<'x> {
    tag: &'static str,
    text: CompactString,
    children: Vec<Element<'x>>,
    /// The file up to here, for an error's line.
    before: &'x str,
}

pub(super) fn parse<'x>(xml: &'x str, limits: &Limits) -> Result<Element<'x>, Error> {
    let mut tags: Vec<&'static str> = READ.split_whitespace().collect();
    tags.sort_unstable();
    let mut reader = Reader::from_str(xml);
    let (mut open, mut count) = (Vec::<Element>::new(), 0);
    let at = |offset: u64| &xml[..xml.floor_char_boundary(offset as usize)];
    loop {
        let before = at(reader.buffer_position());
        let event = reader.read_event();
        let broken = |cause: &dyn std::fmt::Display, offset| error(at(offset), format!("not valid XML: {cause}"));
        match (event.map_err(|cause| broken(&cause, reader.error_position()))?, open.last_mut()) {
            (Event::Start(start), parent) => {
                let is_root = parent.is_none();
                let name = start.local_name();
                let name: &str = name.as_ref();
                match tags.binary_search_by(|tag| (*tag).cmp(name)).ok().filter(|_| open.len() < DEEPEST) {
                    _ if is_root && name != "Project" => {
                        return Err(error(
                            before,
                            "this XML is not Microsoft Project's, which is the only one that takt reads",
                        ));
                    }
                    Some(index) => {
                        count += 1;
                        limits.admit_expansion(count, "XML elements")?;
                        open.push(Element {
                            tag: tags[index],
                            text: CompactString::default(),
                            children: Vec::new(),
                            before,
                        });
                    }
                    None => {
                        _ = reader.read_to_end(start.name()).map_err(|cause| broken(&cause, reader.error_position()))?
                    }
                }
            }
            (Event::Text(text), Some(element)) if element.children.is_empty() => {
                element.text.push_str(&text.xml10_content())
            }
            (Event::CData(text), Some(element)) => element.text.push_str(&text.xml10_content()),
            (Event::GeneralRef(name), Some(element)) => match (name.resolve_char_ref(), resolve_xml_entity(&name)) {
                (Ok(Some(letter)), _) => element.text.push(letter),
                (_, Some(text)) => element.text.push_str(text),
                _ => return Err(error(before, format!("the entity {} is not one of XML's own", Quoted(&name)))),
            },
            (Event::End(_), _) => match (open.pop(), open.last_mut()) {
                (Some(mut element), Some(parent)) => {
                    element.children.shrink_to_fit();
                    parent.children.push(element);
                }
                (root, _) => return root.ok_or_else(|| error(before, "this tag closes nothing")),
            },
            (Event::Eof, _) => return Err(error(xml, "the XML ends before its Project does. Is the file cut short?")),
            _ => {}
        }
    }
}

fn error(before: &str, message: impl Into<String>) -> Error {
    let (line, column) = text::position(before, before.len());
    Error::unreadable(line, column, message)
}

impl<'x> Element<'x> {
    pub fn error(&self, message: impl Into<String>) -> Error {
        error(self.before, message)
    }

    pub fn all(&self, tag: &'static str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.tag == tag)
    }

    /// Such as each `Task` of `Tasks`.
    pub fn list(&self, list: &'static str) -> impl Iterator<Item = &Self> {
        self.all(list).flat_map(|list| &list.children)
    }

    pub fn text(&self, tag: &'static str) -> Option<&str> {
        Some(self.all(tag).next()?.text.trim()).filter(|text| !text.is_empty())
    }

    pub fn name(&self) -> &str {
        self.text("Name").or(self.text("UID")).unwrap_or(self.tag)
    }

    pub fn is(&self, tag: &'static str) -> bool {
        matches!(self.text(tag), Some("1" | "true"))
    }

    pub fn parse<T: FromStr>(&self, tag: &'static str, expected: &str) -> Result<Option<T>, Error> {
        let refuse = |text| {
            self.all(tag).next().unwrap_or(self).error(format!("{tag} is {}, which is not {expected}", Quoted(text)))
        };
        self.text(tag).map(|text| text.parse().map_err(|_| refuse(text))).transpose()
    }

    pub fn number(&self, tag: &'static str) -> Result<Option<i32>, Error> {
        self.parse(tag, "a whole number")
    }

    pub fn date_time(&self, tag: &'static str) -> Result<Option<DateTime>, Error> {
        self.parse(tag, "a date such as 2027-03-22T08:00:00")
    }

    pub fn moment(&self, tag: &'static str) -> Result<Option<String>, Error> {
        Ok(self.date_time(tag)?.map(|moment| moment.to_string()))
    }
}

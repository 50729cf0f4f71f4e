//! Calendars, each with what it inherits from its base.

use std::collections::HashMap;

use jiff::civil::Time;

use super::tree::Element;
use super::{Ids, Losses};
use crate::problem::{Break, Calendar, Closure, Day, Error, Id, Limits, Shift};

/// By `DayType`, from 1.
pub(super) const WEEK: [Day; 7] = [Day::Sun, Day::Mon, Day::Tue, Day::Wed, Day::Thu, Day::Fri, Day::Sat];
/// Project itself allows a base and one calendar derived from it.
const LONGEST_LINEAGE: usize = 4;

pub(super) struct Calendars<'t, 'x> {
    /// Those that are used.
    pub list: Vec<Calendar>,
    elements: HashMap<i32, &'t Element<'x>>,
    /// `None` for one that is always open.
    known: HashMap<Option<i32>, Option<Id>>,
    of_project: Option<i32>,
    ids: Ids,
    entries: usize,
}

impl<'t, 'x> Calendars<'t, 'x> {
    pub fn new(project: &'t Element<'x>) -> Result<Self, Error> {
        let mut elements = HashMap::new();
        for calendar in project.list("Calendars") {
            elements.extend(calendar.number("UID")?.map(|uid| (uid, calendar)));
        }
        let of_project = project.number("CalendarUID")?.filter(|uid| elements.contains_key(uid));
        Ok(Self { list: Vec::new(), elements, known: HashMap::new(), of_project, ids: Ids::default(), entries: 0 })
    }

    pub fn has(&self, uid: Option<i32>) -> bool {
        uid.is_some_and(|uid| self.elements.contains_key(&uid))
    }

    /// Of this calendar, or else of the project's. `None` where it is always open.
    pub fn id(&mut self, uid: Option<i32>, limits: &Limits, losses: &mut Losses) -> Result<Option<Id>, Error> {
        let mut lineage = Vec::new();
        let mut next = uid.filter(|_| self.has(uid)).or(self.of_project);
        while let Some((uid, &element)) = next.and_then(|uid| Some((uid, self.elements.get(&uid)?))) {
            next = element.number("BaseCalendarUID")?.filter(|_| lineage.len() < LONGEST_LINEAGE);
            lineage.push((uid, element));
        }
        // Each resource has a calendar of its own, which seldom adds anything.
        let adds = |element: &Element| {
            ["WeekDays", "Exceptions", "WorkWeeks"].iter().any(|list| element.list(list).next().is_some())
        };
        let first = lineage.iter().position(|entry| adds(entry.1)).unwrap_or(lineage.len().saturating_sub(1));
        let (key, lineage) = (lineage.get(first).map(|entry| entry.0), &lineage[first..]);
        if let Some(id) = self.known.get(&key) {
            return Ok(id.clone());
        }
        let elements: Vec<_> = lineage.iter().map(|entry| entry.1).collect();
        let (shifts, closed) = (shifts(&elements)?, closures(&elements, losses)?);
        self.entries += shifts.len() + closed.len();
        limits.admit_expansion(self.entries, "shifts and holidays")?;
        let is_always_open =
            closed.is_empty() && shifts.iter().any(|shift| shift.days.len() == 7 && shift.from == shift.to);
        let id =
            (!is_always_open).then(|| Id::from(self.ids.take(elements.first().map_or("Standard", |own| own.name()))));
        self.list.extend(id.clone().map(|id| Calendar { closed, ..Calendar::new(id, shifts) }));
        self.known.insert(key, id.clone());
        Ok(id)
    }
}

/// A day that no calendar of the lineage gives is as in Project's standard week.
fn shifts(lineage: &[&Element<'_>]) -> Result<Vec<Shift>, Error> {
    let (mut shifts, mut positions) = (Vec::<Shift>::new(), HashMap::new());
    for (number, day) in (1..).zip(WEEK) {
        let mut days = lineage.iter().flat_map(|calendar| calendar.list("WeekDays"));
        let given = days.find(|day| day.number("DayType") == Ok(Some(number)));
        let works = given.map_or(!matches!(day, Day::Sat | Day::Sun), |day| day.is("DayWorking"));
        let mut hours = Vec::new();
        for span in given.iter().flat_map(|day| day.list("WorkingTimes")) {
            let [from, to] = ["FromTime", "ToTime"].map(|tag| span.parse::<Time>(tag, "a time such as 08:00:00"));
            hours.extend(from?.zip(to?));
        }
        if hours.is_empty() {
            hours.extend(
                [(8, 12), (13, 17)].map(|(from, to)| (Time::constant(from, 0, 0, 0), Time::constant(to, 0, 0, 0))),
            );
        }
        for (from, to) in hours.into_iter().filter(|_| works) {
            let position = *positions.entry((from, to)).or_insert(shifts.len());
            if position == shifts.len() {
                shifts.push(Shift::new([], from.strftime("%R").to_string(), to.strftime("%R").to_string()));
            }
            shifts[position].days.push(day);
        }
    }
    Ok(shifts)
}

fn closures(lineage: &[&Element<'_>], losses: &mut Losses) -> Result<Vec<Closure>, Error> {
    let mut closed = Vec::new();
    for calendar in lineage {
        if calendar.list("WorkWeeks").next().is_some() {
            losses.add("Work weeks that hold for a while are not read, so the usual week holds", calendar.name());
        }
        // Project 2003 lists exceptions among the days, and later versions list them in both places.
        let has_own_list = calendar.list("Exceptions").next().is_some();
        let among_days = calendar.list("WeekDays").filter(|day| day.text("DayType") == Some("0") && !has_own_list);
        for exception in calendar.list("Exceptions").chain(among_days) {
            let Some(period) = exception.all("TimePeriod").next() else { continue };
            let Some((from, to)) = period.date_time("FromDate")?.zip(period.date_time("ToDate")?) else { continue };
            let is_daily =
                matches!(exception.number("Type")?, None | Some(1)) && exception.number("Period")?.unwrap_or(1) <= 1;
            let [from, to] = [from, to].map(|moment| moment.date().to_string());
            match () {
                () if exception.is("DayWorking") => {
                    losses.add("Days with special working hours keep the usual ones", calendar.name())
                }
                () if from == to => closed.push(Closure::Date(from)),
                () if is_daily => closed.push(Closure::Span(Break::new(from.as_str(), to.as_str()))),
                () => losses.add("Holidays that recur are not read, so those days are worked", calendar.name()),
            }
        }
    }
    Ok(closed)
}

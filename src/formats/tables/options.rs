//! Answers to what a table leaves open.

use serde::Deserialize;

use crate::problem::{Error, Quoted};

/// Each is a flag on the command line and a query parameter over HTTP. They win over a workbook's Settings sheet.
#[derive(Clone, Debug, Default, clap::Args, Deserialize)]
#[command(next_help_heading = "Tables")]
pub(crate) struct TableOptions {
    /// The unit of a table's durations where its header names none: second, minute, hour or day
    #[arg(long)]
    pub unit: Option<String>,
    /// When a table's plan starts, such as 2027-03-22T06:00
    #[arg(long, value_name = "DATE")]
    pub start: Option<String>,
    /// The time zone of a table's dates, such as Europe/Berlin
    #[arg(long)]
    pub zone: Option<String>,
    /// What to minimise, in a file of any kind: on-time, or terms such as total_tardiness=10,makespan=1
    #[arg(long, value_name = "TERMS")]
    pub objective: Option<String>,
    /// How to read 03/04/2027
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<DateOrder>,
    /// The decimal mark, for reading 1,500
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Decimal>,
    /// The encoding of a table that is not Unicode, such as windows-1251
    #[arg(long)]
    pub encoding: Option<String>,
    /// The sheet that holds the operations
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// Which headers mean what, such as "duration=Std hrs,resource=Cell"
    #[arg(long, value_name = "PAIRS")]
    pub columns: Option<String>,
    /// Capacities that replace a table's, such as Lathe=2,Crew=3
    #[arg(long, value_name = "PAIRS")]
    pub capacity: Option<String>,
    /// The shifts of every resource without a calendar, such as "Mon-Fri 06:00-14:00; Sat 06:00-12:00"
    #[arg(long, value_name = "HOURS")]
    pub shifts: Option<String>,
    /// Days on which everything is closed, such as 2027-05-01,2027-12-24..2027-12-31
    #[arg(long, value_name = "DATES")]
    pub holidays: Option<String>,
    /// Lets all work pause between shifts, unless its row says otherwise: yes or no
    #[arg(long, value_name = "YES", num_args = 0..=1, require_equals = true, default_missing_value = "yes")]
    pub pausable: Option<String>,
    /// What a column of setup times is [default: included]
    #[arg(long, value_name = "USE")]
    pub setups: Option<SetupUse>,
}

impl TableOptions {
    pub(super) fn were_all_in_first_release(&self) -> bool {
        self.shifts.is_none() && self.holidays.is_none() && self.pausable.is_none() && self.setups.is_none()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Decimal {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum SetupUse {
    /// A part of the operation's duration
    Included,
    /// The machine's own work, which may be done before the part arrives and is waived within a family
    Ahead,
}

/// Splits `Lathe=2,Crew=3`. A comma inside a name stays there, where it cannot begin a pair.
pub(super) fn pairs<'a>(option: &str, text: Option<&'a str>) -> Result<Vec<(&'a str, &'a str)>, Error> {
    let (mut found, mut rest) = (Vec::new(), text.unwrap_or_default().trim());
    while !rest.is_empty() {
        let Some((name, after)) = rest.split_once('=') else {
            return Err(refuse(option, rest, "pairs such as name=value, with commas between them"));
        };
        let next_pair = after.find('=').and_then(|equals| after[..equals].find(','));
        let (value, tail) = next_pair.map_or((after, ""), |comma| (&after[..comma], &after[comma + 1..]));
        found.push((name.trim(), value.trim()));
        rest = tail;
    }
    Ok(found)
}

pub(super) fn refuse(option: &str, value: &str, expected: &str) -> Error {
    Error::invalid("", format!("The option {option} is {}. Expected {expected}.", Quoted(value)))
}

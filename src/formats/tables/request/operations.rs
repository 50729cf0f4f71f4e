//! Operations and their modes, from their lines.

use std::collections::{HashMap, HashSet};

use super::holdings::Holding;
use super::meta::Extras;
use super::resources::Resources;
use super::settings::Settings;
use super::work;
use crate::formats::tables::layout::Grouping;
use crate::formats::tables::layout::columns::*;
use crate::formats::tables::place::Field;
use crate::formats::tables::report::Report;
use crate::formats::tables::rows::{Line, Routing};
use crate::formats::tables::values::Values;
use crate::problem::{Demands, Error, Fixed, Id, Length, Limits, Mode, Operation};

#[rustfmt::skip]
pub(crate) const SCHEMA: Schema = Schema {
    required: &[ORDER, OPERATION, DURATION, RESOURCE],
    optional: &[
        AMOUNT, CAPACITY, MODE, FAMILY, PAUSABLE, RELEASE, DUE, DEADLINE, WEIGHT, MIN_WAIT, MAX_WAIT, FIXED_START,
        FIXED_END, DURATION_UNIT, SEQUENCE, OTHER_RESOURCE, SETUP, TEARDOWN, PER_PIECE, RATE, QUANTITY, BASE_QUANTITY,
        PRODUCT, STATUS, ORDER_STATUS, DONE, PREDECESSORS, TASK_ID, OUTLINE_LEVEL, START, END, START_TIME, END_TIME,
    ],
    stand_ins: &[
        (ORDER, &[PRODUCT, PREDECESSORS, TASK_ID]),
        (OPERATION, &[RESOURCE, PREDECESSORS]),
        (DURATION, &[PER_PIECE, RATE, END, END_TIME]),
        (RESOURCE, &[PREDECESSORS]),
    ],
};

/// Resources by their index, each with an amount.
type Held = Vec<(usize, i64)>;

pub(super) struct Operations<'r, 't, 'a> {
    pub routing: &'r Routing<'t, 'a>,
    resources: &'r Resources<'a>,
    settings: &'r Settings,
    limits: &'r Limits,
    extras: Extras,
    /// The demands so far. Cells of several machines multiply them.
    demands: usize,
}

impl<'r, 't, 'a> Operations<'r, 't, 'a> {
    pub fn new(
        routing: &'r Routing<'t, 'a>,
        resources: &'r Resources<'a>,
        settings: &'r Settings,
        limits: &'r Limits,
        report: &mut Report,
    ) -> Self {
        let written = if routing.templates.is_empty() { &routing.lines } else { &routing.templates };
        let rows = written.chunk_by(|a, b| std::ptr::eq(a.row, b.row)).map(|lines| lines[0].row);
        let extras = Extras::of(&routing.layout.table, rows, "are carried to the dispatch list", report);
        Self { routing, resources, settings, limits, extras, demands: 0 }
    }

    pub fn of_order(&mut self, lines: &[Line<'a>], values: &mut Values<'a>) -> Result<Vec<Operation>, Error> {
        let routing = self.routing;
        let quantity = routing.job(&lines[0]).fields(QUANTITY).chain(routing.fields(lines, QUANTITY)).next();
        let mut operations = Vec::with_capacity(lines.last().map_or(0, |line| line.operation as usize + 1));
        for lines in lines.chunk_by(|a, b| a.operation == b.operation) {
            operations.push(self.operation(lines, quantity, values)?);
        }
        Ok(operations)
    }

    fn operation(
        &mut self,
        lines: &[Line<'a>],
        quantity: Option<Field<'a>>,
        values: &mut Values<'a>,
    ) -> Result<Operation, Error> {
        const ADVICE: &str = "The rows of one operation must agree.";
        let routing = self.routing;
        let fields = |column| routing.fields(lines, column);
        let mut wait = |column| values.agreed(fields(column).filter(|_| !lines[0].follows_gap), Values::length, ADVICE);
        let [min_wait, max_wait] = [MIN_WAIT, MAX_WAIT].map(|column| wait(column).map(Length::from));
        fields(OPERATION).next().map(|field| values.id(field));
        let mut operation = Operation {
            id: lines[0].id.as_str().into(),
            family: values.agreed(fields(FAMILY), Values::family, ADVICE),
            pausable: values.agreed(fields(PAUSABLE), Values::flag, ADVICE).or(self.settings.pausable),
            min_wait,
            max_wait,
            fixed: self.fixed(lines, values).map(Box::new),
            meta: self.extras.meta(&routing.layout.table, lines.iter().map(|line| line.row)),
            ..Operation::default()
        };
        let names_modes = !routing.has_marks && fields(MODE).next().is_some();
        let (mut frozen, mut ids) = (Vec::new(), HashSet::new());
        for own in lines.chunk_by(|a, b| a.mode == b.mode) {
            let name = routing.field(&own[0], MODE).filter(|_| names_modes).and_then(|field| values.id(field));
            if names_modes && name.is_none() {
                let message = "other rows of this operation name a mode. Repeat this row for each mode that needs it.";
                values.report.fault(routing.place_of(&own[0], MODE), message);
                continue;
            }
            // A row that is only marked as an alternative may leave its time to the row above.
            let timed = if routing.has_marks && !work::is_given(routing, own) { &lines[..1] } else { own };
            let duration = Length::from(work::duration(routing, timed, quantity, self.settings, values).unwrap_or(0));
            let ways = self.ways(own, values)?;
            let is_plain = name.is_none() && ways.len() == 1 && own.len() == lines.len();
            for held in &ways {
                let demands: Demands =
                    held.iter().map(|&(index, amount)| (self.resources.list[index].id.clone(), amount)).collect();
                if is_plain {
                    return Ok(Operation { duration: Some(duration), demands, ..operation });
                }
                let id = mode_id(name.as_ref(), &demands, ways.len(), &mut ids);
                frozen.extend(routing.fields(own, FIXED_START).next().map(|_| id.clone()));
                operation.modes.push(Mode::new(id, duration.clone(), demands.as_slice().iter().cloned()));
            }
        }
        // An operation is frozen in the mode on whose row the start stands.
        if let (Some(fixed), [only]) = (&mut operation.fixed, &frozen[..]) {
            fixed.mode = Some(only.clone());
        }
        Ok(operation)
    }

    fn fixed(&self, lines: &[Line<'a>], values: &mut Values<'a>) -> Option<Fixed> {
        const ADVICE: &str = "An operation is fixed in one place and one mode.";
        let fields = |column| self.routing.fields(lines, column);
        let end = values.agreed(fields(FIXED_END), Values::date_of_work, ADVICE);
        if let Some(cell) = fields(FIXED_END).next().filter(|_| end.is_some() && fields(FIXED_START).next().is_none()) {
            values.report.fault(cell.place, "a fixed end needs a fixed start.");
        }
        Some(Fixed { end, ..Fixed::new(values.agreed(fields(FIXED_START), Values::date_of_work, ADVICE)?) })
    }

    /// What the lines hold together, once for each choice among the machines of their cells.
    fn ways(&mut self, lines: &[Line<'a>], values: &mut Values<'a>) -> Result<Vec<Held>, Error> {
        let (routing, mut ways) = (self.routing, vec![Held::new()]);
        for line in lines {
            let amount = routing.field(line, AMOUNT).and_then(|field| values.count(field)).unwrap_or(1);
            let mut options: Vec<Held> = Vec::new();
            for cell in [RESOURCE, OTHER_RESOURCE].into_iter().filter_map(|column| routing.field(line, column)) {
                match self.resources.holding(cell) {
                    Holding::Either(any) => options.extend(any.iter().map(|&index| vec![(index, amount)])),
                    Holding::All(all) => {
                        options.push(all.iter().map(|&(index, n)| (index, amount.saturating_mul(n))).collect())
                    }
                }
            }
            options.dedup();
            if options.is_empty() && routing.layout.has(RESOURCE) && routing.layout.grouping != Grouping::Tasks {
                let message = "a row without a resource holds nothing.";
                values.report.warn_once("no resource", routing.place_of(line, RESOURCE), message);
            }
            let size = ways[0].len() + options.iter().map(Vec::len).max().unwrap_or(0);
            let demands = ways.len().saturating_mul(options.len().max(1)).saturating_mul(size);
            self.limits.admit_expansion(self.demands.saturating_add(demands), "demands")?;
            match &options[..] {
                [] => {}
                [only] => ways.iter_mut().for_each(|way| way.extend(only)),
                _ => {
                    ways =
                        ways.iter().flat_map(|way| options.iter().map(move |more| [&way[..], more].concat())).collect()
                }
            }
        }
        self.demands += ways.iter().map(Vec::len).sum::<usize>();
        Ok(ways.into_iter().map(added_up).collect())
    }
}

/// Each resource once, where it first stands.
fn added_up(held: Held) -> Held {
    if held.len() < 2 {
        return held;
    }
    let (mut sums, mut positions) = (Held::new(), HashMap::new());
    for (resource, amount) in held {
        let position = *positions.entry(resource).or_insert(sums.len());
        match sums.get_mut(position) {
            Some((_, sum)) => *sum = sum.saturating_add(amount),
            None => sums.push((resource, amount)),
        }
    }
    sums
}

/// A mode without a name of its own is called after what it holds.
fn mode_id(name: Option<&Id>, demands: &Demands, ways: usize, taken: &mut HashSet<String>) -> Id {
    let held = || demands.iter().map(|(id, _)| id.as_str()).collect::<Vec<_>>().join(" + ");
    let mut id = match name {
        Some(name) if ways == 1 => name.to_string(),
        Some(name) => format!("{name}: {}", held()),
        None if demands.is_empty() => "none".to_owned(),
        None => held(),
    };
    if taken.contains(&id) {
        id = format!("{id} ({})", taken.len() + 1);
    }
    taken.insert(id.clone());
    id.into()
}

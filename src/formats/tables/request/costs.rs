//! Costs are whole numbers, and a rate is one for a tick, whereas a table has money, by the hour.

use crate::formats::tables::place::Field;
use crate::formats::tables::values::Values;
use crate::problem::Problem;

/// Costs are read in hundredths.
const CENTS: i64 = 100;

/// What costs may be multiplied by: cents, and the minutes or seconds of an hour or a day.
const SCALES: [i64; 11] = [1, 10, 60, 100, 600, 1440, 3600, 6000, 86_400, 360_000, 8_640_000];

pub(super) fn in_cents<'a>(cell: Field<'a>, values: &mut Values<'a>) -> Option<i64> {
    values.quantity(cell).map(|cost| (cost * CENTS as f64).round() as i64)
}

/// Turns cents into the request's costs, all multiplied by the least that makes them whole. The rates were for
/// `ticks_of_rate` ticks, as a numerator and a denominator.
pub(super) fn settle(problem: &mut Problem, ticks_of_rate: (i64, i64), values: &mut Values<'_>) {
    let rates = problem.resources.iter_mut().filter_map(|resource| resource.cost_rate.as_mut());
    let modes = problem.orders.iter_mut().flat_map(|order| &mut order.operations).flat_map(|step| &mut step.modes);
    let fixed = modes.filter(|mode| mode.details.cost.is_some()).filter_map(|mode| mode.details.cost.as_mut());
    let mut costs: Vec<_> = rates.map(|rate| (rate, ticks_of_rate)).chain(fixed.map(|cost| (cost, (1, 1)))).collect();
    let fraction = |cents: i64, (ticks, of): (i64, i64), scale: i64| {
        (i128::from(cents) * i128::from(scale) * i128::from(of), i128::from(ticks) * i128::from(CENTS))
    };
    let is_whole = |scale: &i64| {
        costs.iter().map(|(cents, ticks)| fraction(**cents, *ticks, *scale)).all(|(above, below)| above % below == 0)
    };
    let scale = SCALES.into_iter().find(is_whole).unwrap_or(SCALES[SCALES.len() - 1]);
    for (cost, ticks) in &mut costs {
        let (above, below) = fraction(**cost, *ticks, scale);
        **cost = i64::try_from(above / below).unwrap_or(i64::MAX);
    }
    if scale > 1 {
        values.report.note(format_args!(
            "Costs are counted in whole numbers for each tick, so total_cost is {scale} times the table's cost."
        ));
    }
}

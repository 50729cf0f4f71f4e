//! Flexible job shops (`.fjs`): each operation lists the machines that can do it, with a duration on each.

use super::{Scanner, job, machine, machines};
use crate::problem::{Error, Id, Mode, Operation, Order, Problem};

pub(super) fn read(mut scanner: Scanner<'_>) -> Result<Problem, Error> {
    if !scanner.find_numbers() {
        return Err(scanner.ended("a line with the numbers of jobs and machines"));
    }
    let jobs = scanner.within(1, i64::MAX, "the number of jobs")?;
    let count = scanner.resource_count(1, "the number of machines")?;
    // The mean number of machines to an operation, which some files give.
    scanner.word();
    scanner.end_line("the header's three numbers")?;

    // Machines count from 1 or from 0, but not both.
    let (mut lowest, mut highest) = (0, count as i64);
    let (mut orders, mut operation_count, mut mode_count) = (Vec::new(), 0, 0);
    for number in 1..=jobs {
        let steps = scanner.wrapped().within(
            1,
            i64::MAX,
            format_args!("the number of operations of job {number} of {jobs}"),
        )?;
        let mut operations = Vec::new();
        for step in 1..=steps {
            let place = format_args!("job {number}, operation {step}");
            let mut modes = Vec::new();
            for _ in 0..scanner.wrapped().within(1, count as i64, format_args!("the number of machines for {place}"))? {
                let on = scanner.wrapped().within(lowest, highest, format_args!("a machine for {place}"))?;
                if on == 0 {
                    highest = count as i64 - 1;
                } else if on == count as i64 {
                    lowest = 1;
                }
                let duration = scanner.wrapped().natural(format_args!("a duration for {place}"))?;
                modes.push(Mode::new(machine(on), duration, [(machine(on), 1)]));
            }
            (operation_count, mode_count) = (operation_count + 1, mode_count + modes.len());
            scanner.limits.admit_operations(operation_count)?;
            scanner.limits.admit_expansion(mode_count, "modes")?;
            operations.push(Operation::with_modes(Id::of(step - 1), modes));
        }
        scanner.end_line(format_args!("the {steps} operations of job {number}"))?;
        orders.push(Order::new(job(orders.len()), operations));
    }
    scanner.finish(2..=3, format_args!("job {jobs}"))?;
    Ok(Problem::new(machines(i64::from(highest == count as i64), count), orders))
}

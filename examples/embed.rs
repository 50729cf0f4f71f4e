//! Builds a problem in code, solves it while printing each improvement, and checks the result.
//!
//! `cargo run --no-default-features --example embed`

use takt::{Error, Mode, Objective, Observer, Operation, Order, Problem, Progress, Request, Resource};

struct Printer;

impl Observer for Printer {
    fn improved(&self, progress: &Progress) {
        if let Some(objective) = progress.objective {
            println!("objective {objective}, bound {}", progress.lower_bound);
        }
    }
}

fn order(id: &str, work: i64, due: i64) -> Order {
    let machines = [Mode::new("new", work, [("new lathe", 1)]), Mode::new("old", 2 * work, [("old lathe", 1)])];
    let mut order =
        Order::new(id, [Operation::with_modes("turn", machines), Operation::new("pack", 1, [("bench", 1)])]);
    order.due = Some(due.into());
    order
}

fn main() -> Result<(), Error> {
    let resources = ["new lathe", "old lathe", "bench"].map(|id| Resource::new(id, 1));
    let mut problem = Problem::new(resources, [order("axle", 4, 6), order("bolt", 2, 5), order("hub", 3, 7)]);
    let mut objective = Objective::default();
    objective.total_tardiness = Some(1);
    problem.objective = Some(objective);

    let mut request = Request::new(problem.clone());
    request.options.time_limit_s = Some(1.0);
    let schedule = takt::solve_with(request, &Printer)?;

    for row in schedule.rows() {
        println!("{} {}: {} to {}", row.order, row.operation, row.start, row.end);
    }
    println!("valid: {}", takt::check(&problem, &schedule.entries())?.valid);
    Ok(())
}

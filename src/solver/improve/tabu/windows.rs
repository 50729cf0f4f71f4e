//! Tabu search on a large shop, one window of time after another.
//!
//! The tasks before a window act on it only through their heads, and those after it only through their tails. So the
//! window is a small shop with releases and deliveries, and its makespan is that of the paths through it.

use super::shop::Shop;
use super::walk::Walk;
use crate::solver::control::{Meter, Search, Status};
use crate::solver::model::{Model, Neighbour, Network, Side};
use crate::solver::support::{Lists, Random};
use crate::solver::tuning;

const OUTSIDE: u32 = u32::MAX;

pub(in crate::solver) struct WindowedTabu<'a> {
    model: &'a Model<'a>,
    whole: Shop,
    random: Random,
    /// The objective of the schedule in `whole`.
    objective: i64,
    /// The run's progress and the objective when it last took over the incumbent.
    adopted: (f64, i64),
    is_stubborn: bool,
    /// Where in `whole.order` the next window begins.
    next: usize,
    size: usize,
    /// Each task's number within the window.
    numbers: Vec<u32>,
}

impl<'a> WindowedTabu<'a> {
    /// For problems to which tabu search applies, and in which every task has one mode. A stubborn search
    /// keeps its own schedule for as long as that is on course to overtake the incumbent.
    pub fn new(model: &'a Model<'a>, network: &Network, is_stubborn: bool, random: Random) -> Self {
        Self {
            model,
            whole: Shop::of(model, network),
            random,
            objective: i64::MAX,
            adopted: (0.0, i64::MAX),
            is_stubborn,
            next: usize::MAX,
            size: 0,
            numbers: vec![OUTSIDE; model.len()],
        }
    }

    /// By how much the incumbent must be ahead to replace its own schedule.
    fn margin(&self, progress: f64) -> i64 {
        if self.objective == i64::MAX {
            return 0;
        }
        let (own, (since, adopted)) = (self.objective as f64, self.adopted);
        let pace = (adopted as f64 - own) / (progress - since + 1e-9);
        let hope = (tuning::LASTING_PACE * pace * (1.0 - progress)).min(tuning::GREATEST_COMEBACK * own);
        let unfinished_pass = if self.next == usize::MAX { 0.0 } else { tuning::PASS_WORTH * own };
        unfinished_pass.max(if self.is_stubborn { hope } else { 0.0 }) as i64
    }

    /// Orders the tasks by the middle of their slack, so that a window holds what could compete.
    fn start_pass(&mut self, meter: &mut Meter) {
        let (shop, count) = (&mut self.whole, self.model.len());
        let mut list = shop.order.clone();
        list.sort_by_key(|&task| shop.forward.reach[task as usize] - shop.backward.reach[task as usize]);
        shop.reload(&list);
        let at_once = self.model.typical_duration() * count as f64 / f64::from(shop.makespan.max(1));
        self.size =
            (((tuning::TABU_WINDOW * at_once) as usize).max(400) as f64 * (0.5 + self.random.fraction())) as usize;
        self.next = 0;
        meter.spend(60 * count);
    }

    fn side(&self, tasks: &[u32], is_forward: bool) -> Side {
        let direction = if is_forward { &self.whole.forward } else { &self.whole.backward };
        let number = |task: u32| self.numbers.get(task as usize).copied().filter(|&number| number != OUTSIDE);
        let mut machine_releases = vec![0; self.whole.sequences.len()];
        for &task in tasks {
            let neighbour = direction.nodes[task as usize].on_machine;
            if let Some(release) = machine_releases
                .get_mut(self.whole.chosen[task as usize].machine as usize)
                .filter(|_| number(neighbour).is_none())
            {
                *release = direction.reach[neighbour as usize];
            }
        }
        let inside = |&task: &u32| {
            direction.linked(task).filter_map(|link| Some(Neighbour { task: number(link.task)?, ..link }))
        };
        let release = |&task: &u32| {
            let outside = direction.linked(task).filter(|link| number(link.task).is_none());
            let by_machine =
                machine_releases.get(self.whole.chosen[task as usize].machine as usize).copied().unwrap_or(0);
            outside.fold(direction.nodes[task as usize].release.max(by_machine), |release, link| {
                release.max(direction.reach[link.task as usize] + link.lag)
            })
        };
        Side { before: tasks.iter().map(inside).collect(), release: tasks.iter().map(release).collect() }
    }

    fn improve_window(&mut self, meter: &mut Meter) {
        let places = self.next..(self.next + self.size).min(self.model.len());
        self.next = if places.end == self.model.len() { usize::MAX } else { self.next + self.size / 2 };
        let tasks = self.whole.order[places.clone()].to_vec();
        tasks.iter().zip(0..).for_each(|(&task, number)| self.numbers[task as usize] = number);
        let network = Network { sides: [true, false].map(|is_forward| self.side(&tasks, is_forward)) };
        tasks.iter().for_each(|&task| self.numbers[task as usize] = OUTSIDE);
        let alternatives: Lists<_> = tasks.iter().map(|&task| [self.whole.chosen[task as usize]]).collect();
        let mut walk =
            Walk::new(Shop::new(&network, alternatives, self.whole.sequences.len()), Random::new(self.random.bits()));
        walk.start_from(&(0..tasks.len() as u32).collect::<Vec<_>>(), |number| {
            self.whole.chosen[tasks[number] as usize].mode
        });
        walk.keeps_ties = true;
        meter.uninterrupted(|meter| walk.run(tuning::WINDOW_PATIENCE, 0, meter));
        let list: Vec<u32> = walk.best.order.iter().map(|&number| tasks[number as usize]).collect();
        let updated = self.whole.reorder(places.start, &list);
        meter.spend(100 * tasks.len() + 4 * updated);
    }
}

impl Search for WindowedTabu<'_> {
    fn run(&mut self, meter: &mut Meter) -> Status {
        let (model, coordinator) = (self.model, meter.coordinator);
        while !meter.should_pause() {
            let progress = meter.progress();
            let worth_adopting = self.objective - self.margin(progress);
            if let Some(best) = coordinator.best().filter(|best| best.objective < worth_adopting) {
                self.adopted = (progress, best.objective);
                self.whole.load(&model.by_start(&best.placements), |task| best.placements[task].mode);
                meter.spend(100 * model.len());
            }
            if self.next == usize::MAX {
                self.start_pass(meter);
            }
            self.improve_window(meter);
            self.objective = model.makespan_cost(self.whole.makespan.into());
            if self.objective < coordinator.objective() {
                meter.spend(5 * model.len());
                meter.offer(self.whole.placements());
            }
        }
        Status::Paused
    }
}

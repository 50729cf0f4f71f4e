//! Branch and bound over the tasks in the order of their starts, with left-shift and cut-set dominance
//! (Demeulemeester and Herroelen, 1992). It closes small, tightly packed projects far sooner than learning does.
//!
//! Valid for plain problems with one mode a task and no lags. Children are visited by (start, task), so schedules
//! are met in lexicographic order. Each dominance rule cuts a node only where an earlier schedule is at least as good,
//! so the first optimal schedule is never cut, whichever rules are combined.

mod memory;

use memory::Memory;

use super::control::{Meter, NO_SCHEDULE, Search, Status};
use super::model::{LONGEST_MAKESPAN, Model, Network};
use super::model::{Neighbour, Usage};
use crate::problem::instance::Time;

const MOST_TASKS: usize = 128;
const MOST_RESOURCES: usize = 8;

type Amounts = [i32; MOST_RESOURCES];

#[derive(Clone, Debug, Default)]
struct Job {
    task: usize,
    duration: i32,
    release: i32,
    /// From its start to the end of the schedule, at least.
    tail: i32,
    amounts: Amounts,
    /// Of the model's derived resource.
    weight: i64,
    predecessors: u128,
    successors: u128,
}

/// The state after a job was started.
#[derive(Clone, Debug, Default)]
struct Node {
    started: u128,
    eligible: u128,
    time: i32,
    last: usize,
    /// (end, job) of what runs at `time`, by end.
    running: Vec<(i32, u32)>,
    free: Amounts,
    /// What was free one tick before `time`, and which jobs had not ended by then.
    free_before: Amounts,
    unfinished_before: u128,
    /// Each resource's work among the jobs not yet started.
    work_left: [i64; MOST_RESOURCES],
    weighted_work_left: i64,
    /// (start, job), the next to try last.
    children: Vec<(i32, u32)>,
}

pub(super) struct Chronological<'a> {
    model: &'a Model<'a>,
    side: usize,
    /// Most urgent first, which also puts each after its predecessors.
    jobs: Vec<Job>,
    capacities: Amounts,
    path: Vec<Node>,
    depth: usize,
    ends: Vec<i32>,
    memory: Memory,
    /// The derived resource's capacity; 0 until it is known.
    most_weight: i64,
}

fn members(mut set: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

fn covers(free: &Amounts, amounts: &Amounts) -> bool {
    free.iter().zip(amounts).fold(true, |all, (free, amount)| all & (free >= amount))
}

fn add(free: &mut Amounts, amounts: &Amounts, sign: i32) {
    free.iter_mut().zip(amounts).for_each(|(free, amount)| *free += sign * amount);
}

impl<'a> Chronological<'a> {
    pub fn applies(model: &Model, usage: &Usage, makespan: Time) -> bool {
        model.traits.is_plain()
            && !model.traits.has_modes
            && model.len() <= MOST_TASKS
            && usage.capacities.len() <= MOST_RESOURCES
            && usage.widest() < 1 << 20
            && makespan <= LONGEST_MAKESPAN / 2
            && model.instance.links.iter().all(|link| link.lag == 0)
    }

    /// Running backwards in time is sometimes much easier; it is done only where there are no releases.
    pub fn new(model: &'a Model<'a>, network: &Network, usage: &Usage, backwards: bool) -> Self {
        let side = usize::from(backwards && network.sides[0].release.iter().all(|&release| release == 0));
        let (along, against) = (&network.sides[side], &network.sides[1 - side]);
        let tail =
            |task: usize| if side == 0 { model.tails[task] + model.shortest[task] } else { model.earliest_ends[task] };
        let mut tasks: Vec<usize> = model.topological.iter().map(|&task| task as usize).collect();
        if side == 1 {
            tasks.reverse();
        }
        tasks.sort_by_key(|&task| -tail(task));
        let mut numbers = vec![0; tasks.len()];
        tasks.iter().enumerate().for_each(|(number, &task)| numbers[task] = number);
        let set_of = |links: &[Neighbour]| links.iter().fold(0, |set, link| set | 1 << numbers[link.task as usize]);
        let uses = usage.by_task(model);
        let job = |&task: &usize| {
            let mut amounts = Amounts::default();
            uses[task].iter().for_each(|held| amounts[held.resource as usize] = held.amount as i32);
            Job {
                task,
                duration: model.shortest[task] as i32,
                release: along.release[task],
                tail: tail(task) as i32,
                amounts,
                weight: 0,
                predecessors: set_of(&along.before[task]),
                successors: set_of(&against.before[task]),
            }
        };
        let jobs: Vec<Job> = tasks.iter().map(job).collect();
        let capacities =
            std::array::from_fn(|resource| usage.capacities.get(resource).map_or(0, |&capacity| capacity as i32));
        let mut path = vec![Node::default(); jobs.len() + 1];
        path[0] = Node {
            eligible: (0..jobs.len()).filter(|&job| jobs[job].predecessors == 0).fold(0, |set, job| set | 1 << job),
            free: capacities,
            free_before: [-1; MOST_RESOURCES],
            work_left: std::array::from_fn(|resource| {
                jobs.iter().map(|job| i64::from(job.duration) * i64::from(job.amounts[resource])).sum()
            }),
            ..Node::default()
        };
        let mut search = Self {
            model,
            side,
            ends: vec![0; jobs.len()],
            jobs,
            capacities,
            path,
            depth: 0,
            memory: Memory::default(),
            most_weight: 0,
        };
        search.list_children(i32::MAX);
        search
    }

    /// Lists the current node's children, or none where no schedule below it ends by `longest`.
    fn list_children(&mut self, longest: i32) {
        let node = &mut self.path[self.depth];
        node.children.clear();
        // A child that starts once another could have ended leaves a gap which that one fits.
        let mut first_end = (i32::MAX, 0);
        for number in members(node.eligible) {
            let job = &self.jobs[number];
            let (mut start, mut free) = (node.time.max(job.release), node.free);
            let mut waits_for = job.predecessors & node.running.iter().fold(0, |set, &(_, other)| set | 1 << other);
            for &(end, other) in &node.running {
                if waits_for == 0 && covers(&free, &job.amounts) {
                    break;
                }
                add(&mut free, &self.jobs[other as usize].amounts, 1);
                (start, waits_for) = (start.max(end), waits_for & !(1 << other));
            }
            let could_start_sooner = job.release < start
                && job.predecessors & node.unfinished_before == 0
                && covers(&node.free_before, &job.amounts);
            let is_passed_over = start == node.time && (number < node.last || could_start_sooner);
            if start + i32::from(is_passed_over) + job.tail > longest {
                node.children.clear();
                return;
            }
            first_end = first_end.min((start + job.duration, if job.duration == 0 { number as u32 + 1 } else { 0 }));
            if !is_passed_over {
                node.children.push((start, number as u32));
            }
        }
        node.children.retain(|&child| child < first_end);
        node.children.sort_unstable_by(|a, b| b.cmp(a));
    }

    /// Starts a job, and says whether the resources' work can still be done by `longest`.
    fn descend(&mut self, start: i32, number: usize, longest: i32) -> bool {
        let (above, below) = self.path.split_at_mut(self.depth + 1);
        let (parent, node, job) = (&above[self.depth], &mut below[0], &self.jobs[number]);
        self.depth += 1;
        let end = start + job.duration;
        self.ends[number] = end;
        (node.started, node.time, node.last, node.free) = (parent.started | 1 << number, start, number, parent.free);
        let released = members(job.successors).filter(|&next| self.jobs[next].predecessors & !node.started == 0);
        node.eligible = released.fold(parent.eligible & !(1 << number), |set, next| set | 1 << next);
        (node.free_before, node.unfinished_before) =
            if start == parent.time { (parent.free_before, parent.unfinished_before) } else { (parent.free, 0) };
        node.unfinished_before |= 1 << number;
        node.running.clear();
        for &(other_end, other) in &parent.running {
            let amounts = &self.jobs[other as usize].amounts;
            if other_end > start {
                node.running.push((other_end, other))
            } else {
                add(&mut node.free, amounts, 1)
            }
            if other_end >= start {
                node.unfinished_before |= 1 << other
            } else {
                add(&mut node.free_before, amounts, 1)
            }
        }
        if job.duration > 0 {
            add(&mut node.free, &job.amounts, -1);
            node.running.insert(node.running.partition_point(|running| running.0 < end), (end, number as u32));
        }
        node.children.clear();
        node.work_left = std::array::from_fn(|resource| {
            parent.work_left[resource] - i64::from(job.duration) * i64::from(job.amounts[resource])
        });
        node.weighted_work_left = parent.weighted_work_left - i64::from(job.duration) * job.weight;
        let (mut work, mut weighted_work) = (node.work_left, node.weighted_work_left);
        for &(end, other) in &node.running {
            weighted_work += i64::from(end - start) * self.jobs[other as usize].weight;
            work.iter_mut()
                .zip(self.jobs[other as usize].amounts)
                .for_each(|(work, amount)| *work += i64::from(end - start) * i64::from(amount));
        }
        start + job.tail <= longest
            && weighted_work <= i64::from(longest - start) * self.most_weight
            && work
                .iter()
                .zip(self.capacities)
                .all(|(&work, capacity)| work <= i64::from(longest - start) * i64::from(capacity))
    }

    fn adopt_derived_resource(&mut self) {
        let Some(derived) = self.model.derived.get().filter(|_| self.most_weight == 0) else { return };
        self.most_weight = derived.capacity;
        self.jobs.iter_mut().for_each(|job| job.weight = derived.amounts[job.task]);
        for node in &mut self.path {
            let left = self.jobs.iter().enumerate().filter(|(number, _)| node.started >> number & 1 == 0);
            node.weighted_work_left = left.map(|(_, job)| job.weight * i64::from(job.duration)).sum();
        }
    }

    fn publish(&self, meter: &Meter) {
        let makespan = self.ends.iter().copied().max().unwrap_or(0);
        let mut starts = vec![0; self.jobs.len()];
        for (job, &end) in self.jobs.iter().zip(&self.ends) {
            starts[job.task] = if self.side == 0 { end - job.duration } else { makespan - end };
        }
        meter.offer(self.model.placements_from(starts.into_iter()));
    }
}

impl Search for Chronological<'_> {
    fn run(&mut self, meter: &mut Meter) -> Status {
        self.adopt_derived_resource();
        let (mut incumbent, mut longest) = (NO_SCHEDULE, 0);
        while !meter.should_pause() {
            if meter.coordinator.objective() < incumbent {
                incumbent = meter.coordinator.objective();
                longest = self.model.makespan_within(incumbent - 1).max(-1) as i32;
            }
            let Some((start, job)) = self.path[self.depth].children.pop() else {
                if self.depth == 0 {
                    meter.coordinator.nothing_beats_incumbent();
                    return Status::Exhausted;
                }
                self.depth -= 1;
                continue;
            };
            let mut work = 40;
            if self.descend(start, job as usize, longest) {
                if self.depth == self.jobs.len() {
                    self.publish(meter);
                } else {
                    self.list_children(longest);
                    let node = &mut self.path[self.depth];
                    work += 15 * node.eligible.count_ones() as usize;
                    if !node.children.is_empty()
                        && self.memory.is_dominated(node.started, node.time, &node.running, &self.ends, &mut work)
                    {
                        node.children.clear();
                    }
                }
            }
            meter.spend(work);
        }
        Status::Paused
    }
}

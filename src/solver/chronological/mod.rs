//! Branch and bound over the tasks in the order of their starts, with left-shift and cut-set dominance
//! (Demeulemeester and Herroelen, 1992). It closes small, tightly packed projects far sooner than learning does.
//!
//! A node starts one more job, no earlier than the last. It is cut where that job could have started a tick sooner (left
//! shift), or where the same jobs were started before and left everything free as soon (cut set): after A then B on one
//! machine, B then A has nothing new to offer.
//!
//! Invariant: children are visited by (start, job), so schedules are met in lexicographic order. Each dominance rule cuts
//! a node only where an earlier schedule is at least as good, so the first optimal schedule is never cut, whichever rules
//! are combined. Valid for plain problems with one mode a task and no lags.

mod branch;
mod memory;
mod node;

use memory::Memory;
use node::{Amounts, Job, JobId, MOST_RESOURCES, MOST_TASKS, Node, only};

use super::control::{Meter, NO_SCHEDULE, Search, Status};
use super::model::{LONGEST_MAKESPAN, Model, Neighbour, Network, Usage};
use super::support::{IndexVec, TypedIndex};
use crate::problem::instance::Time;

pub(super) struct Chronological<'a> {
    model: &'a Model<'a>,
    /// 1 where it runs backwards in time.
    side: usize,
    /// Most urgent first, which also puts each after its predecessors.
    jobs: IndexVec<JobId, Job>,
    capacities: Amounts,
    /// By depth, from the root to the current node and, stale, beyond.
    path: Vec<Node>,
    depth: usize,
    /// Of the jobs that the current node has started.
    ends: IndexVec<JobId, i32>,
    memory: Memory,
    /// The derived resource's capacity; 0 until it is known.
    derived_capacity: i64,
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
        let mut tasks: Vec<usize> = model.topological.iter().map(|task| task.index()).collect();
        if side == 1 {
            tasks.reverse();
        }
        tasks.sort_by_key(|&task| -tail(task));
        let mut numbers = vec![JobId(0); tasks.len()];
        tasks.iter().enumerate().for_each(|(number, &task)| numbers[task] = JobId::from_index(number));
        let set_of = |links: &[Neighbour]| links.iter().fold(0, |set, link| set | only(numbers[link.task.index()]));
        let uses = usage.by_task(model);
        let job = |&task: &usize| {
            let mut amounts = Amounts::default();
            uses[task].iter().for_each(|held| amounts[held.resource.index()] = held.amount as i32);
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
        let jobs: IndexVec<JobId, Job> = tasks.iter().map(job).collect();
        let capacities =
            std::array::from_fn(|resource| usage.capacities.get(resource).map_or(0, |&capacity| capacity as i32));
        let mut path = vec![Node::default(); jobs.len() + 1];
        path[0] = Node {
            eligible: jobs.indices().filter(|&job| jobs[job].predecessors == 0).fold(0, |set, job| set | only(job)),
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
            ends: IndexVec::filled(0, jobs.len()),
            jobs,
            capacities,
            path,
            depth: 0,
            memory: Memory::default(),
            derived_capacity: 0,
        };
        search.list_children(i32::MAX);
        search
    }

    fn adopt_derived_resource(&mut self) {
        let Some(derived) = self.model.derived.get().filter(|_| self.derived_capacity == 0) else { return };
        self.derived_capacity = derived.capacity;
        self.jobs.iter_mut().for_each(|job| job.weight = derived.amounts[job.task]);
        for node in &mut self.path {
            let left = self.jobs.enumerated().filter(|&(number, _)| node.started & only(number) == 0);
            node.weighted_work_left = left.map(|(_, job)| job.weight * i64::from(job.duration)).sum();
        }
    }

    fn publish(&self, meter: &Meter) {
        let makespan = self.ends.iter().copied().max().unwrap_or(0);
        let mut starts = vec![0; self.jobs.len()];
        for (job, &end) in self.jobs.iter().zip(self.ends.iter()) {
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
            if self.descend(start, job, longest) {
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

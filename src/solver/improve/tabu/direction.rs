//! A shop's graph in one direction of time, with its longest paths.

use crate::solver::model::Neighbour;
use crate::solver::support::Lists;

/// A task's neighbours on one side. A missing neighbour is the sentinel after the last task.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub on_job: u32,
    pub on_machine: u32,
    pub duration: i32,
    pub release: i32,
}

/// The graph in one direction of time.
#[derive(Clone, Debug, Default)]
pub(super) struct Direction {
    pub nodes: Vec<Node>,
    /// The longest path up to and including each task: its end, or backwards its tail.
    pub reach: Vec<i32>,
    /// Links beyond a task's first, and those with lags. Empty where no task has any.
    further: Lists<Neighbour>,
}

impl Direction {
    pub fn new(before: &Lists<Neighbour>, release: &[i32]) -> Self {
        let sentinel = release.len() as u32;
        let first = |links: &[Neighbour]| links.first().filter(|link| link.lag == 0).map(|link| link.task);
        let further: Lists<Neighbour> =
            before.iter().map(|links| links.iter().copied().skip(usize::from(first(links).is_some()))).collect();
        let node = |(links, &release)| Node {
            on_job: first(links).unwrap_or(sentinel),
            on_machine: sentinel,
            duration: 0,
            release,
        };
        Self {
            nodes: before.iter().zip(release).chain([(&[][..], &0)]).map(node).collect(),
            reach: vec![0; release.len() + 1],
            further: if further.items().is_empty() { Lists::default() } else { further },
        }
    }

    #[inline(always)]
    fn further(&self, task: u32) -> &[Neighbour] {
        if self.further.items().is_empty() { &[] } else { &self.further[task as usize] }
    }

    /// Whether `test` holds for any task that a link puts before this one. It may be asked about the sentinel.
    #[inline(always)]
    pub fn any_linked(&self, task: u32, test: impl Fn(u32) -> bool) -> bool {
        test(self.nodes[task as usize].on_job) || self.further(task).iter().any(|link| test(link.task))
    }

    /// The longest path up to a task that does not come through its machine.
    #[inline(always)]
    pub fn by_links(&self, task: u32) -> i32 {
        let node = &self.nodes[task as usize];
        let mut ready = self.reach[node.on_job as usize].max(node.release);
        for link in self.further(task) {
            ready = ready.max(self.reach[link.task as usize] + link.lag);
        }
        ready
    }

    #[inline(always)]
    pub fn linked(&self, task: u32) -> impl Iterator<Item = Neighbour> {
        let first = Neighbour { task: self.nodes[task as usize].on_job, lag: 0 };
        std::iter::once(first).chain(self.further(task).iter().copied())
    }

    #[inline(always)]
    pub fn update<'t>(&mut self, tasks: impl Iterator<Item = &'t u32>) {
        if self.further.items().is_empty() {
            let (nodes, reach) = (&self.nodes[..], &mut self.reach[..self.nodes.len()]);
            for &task in tasks {
                let node = nodes[task as usize];
                debug_assert!((node.on_job.max(node.on_machine) as usize) < reach.len());
                // SAFETY: a node's neighbours are tasks or the sentinel, and `reach` has a place for each of those.
                let before = unsafe {
                    (*reach.get_unchecked(node.on_job as usize))
                        .max(node.release)
                        .max(*reach.get_unchecked(node.on_machine as usize))
                };
                reach[task as usize] = before + node.duration;
            }
        } else {
            for &task in tasks {
                let node = self.nodes[task as usize];
                self.reach[task as usize] =
                    self.by_links(task).max(self.reach[node.on_machine as usize]) + node.duration;
            }
        }
    }
}

//! The lower bound Q of a partial solution (the paper's block 6).

use super::partial::Partial;
use crate::problem::instance::Time;
use crate::solver::bounds::{Job, preemptive_bound};
use crate::solver::model::Model;
use crate::solver::support::{IndexVec, TypedIndex};

pub(super) struct Relaxation<'a> {
    model: &'a Model<'a>,
    heads: IndexVec<u32, Time>,
    jobs: Vec<Job>,
    steps: usize,
}

impl<'a> Relaxation<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        Self { model, heads: IndexVec::filled(0, model.len()), jobs: Vec::new(), steps: 0 }
    }

    pub fn take_work(&mut self) -> usize {
        5 * std::mem::take(&mut self.steps)
    }

    /// The largest of the chain bound, each resource's energy bound, and the one-machine bound on the tasks that
    /// each need over half of a resource and so exclude each other.
    pub fn bound(&mut self, partial: &Partial) -> Time {
        let model = self.model;
        let mut bound = self.chain_bound(partial);
        for (resource, users) in model.instance.resources.iter().zip(model.users.iter()) {
            let unplaced = users.iter().filter(|user| !partial.is_placed[user.task]);
            let job = |task: u32, amount: i64| Job {
                head: self.heads[task],
                energy: i128::from(amount) * i128::from(model.shortest[task.index()]),
                tail: model.tails[task.index()],
            };
            self.jobs.clear();
            self.jobs.extend(unplaced.clone().map(|user| job(user.task, user.amount)));
            self.steps += 6 * self.jobs.len() + users.len();
            bound = bound.max(preemptive_bound(&mut self.jobs, resource.capacity));
            if resource.capacity > 1 {
                self.jobs.clear();
                self.jobs
                    .extend(unplaced.filter(|user| 2 * user.amount > resource.capacity).map(|user| job(user.task, 1)));
                bound = bound.max(preemptive_bound(&mut self.jobs, 1));
            }
        }
        bound
    }

    fn chain_bound(&mut self, partial: &Partial) -> Time {
        let model = self.model;
        self.steps += model.len() + model.instance.links.len();
        for (head, task) in self.heads.iter_mut().zip(0..) {
            *head = if partial.is_placed[task] { partial.placements[task].start } else { 0 };
        }
        for &task in &partial.front {
            self.heads[task] = partial.placements[task].start + Time::from(partial.is_refused(task));
        }
        let mut bound = 0;
        for &task in &model.topological {
            let end = self.heads[task] + model.shortest[task.index()];
            bound = bound.max(end);
            for link in &model.outgoing[task.index()] {
                self.heads[link.to] = self.heads[link.to].max(end + link.lag);
            }
        }
        bound
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::tests::generate;

    #[test]
    fn the_bound_is_the_longest_chain_or_the_heaviest_load() {
        let one_chain = generate::chains(&[1, 1], &[&[(0, 3), (1, 4)], &[(1, 1)]]);
        // The paper's greedy bound gives 3 here.
        let one_pool = generate::chains(&[2], &[&[(0, 1)], &[(0, 1)], &[(0, 2)]]);
        let one_machine = generate::chains(&[1], &[&[(0, 1)], &[(0, 1)], &[(0, 2)]]);
        let bounds = [one_chain, one_pool, one_machine].map(|instance| {
            let model = Model::new(&instance);
            Relaxation::new(&model).bound(&Partial::new(&model))
        });
        assert_eq!(bounds, [7, 2, 4]);
    }
}

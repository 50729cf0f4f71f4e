//! The two steps at each node: listing its children, and going down to one.

use super::Chronological;
use super::node::{JobId, add, covers, members, only};

impl Chronological<'_> {
    /// Lists the current node's children, or none where no schedule below it ends by `longest`.
    pub(super) fn list_children(&mut self, longest: i32) {
        let node = &mut self.path[self.depth];
        node.children.clear();
        // A child that starts once another could have ended leaves a gap which that one fits.
        let mut first_end = (i32::MAX, JobId(0));
        for number in members(node.eligible) {
            let job = &self.jobs[number];
            let (mut start, mut free) = (node.time.max(job.release), node.free);
            let mut waits_for = job.predecessors & node.running.iter().fold(0, |set, &(_, other)| set | only(other));
            for &(end, other) in &node.running {
                if waits_for == 0 && covers(&free, &job.amounts) {
                    break;
                }
                add(&mut free, &self.jobs[other].amounts, 1);
                (start, waits_for) = (start.max(end), waits_for & !only(other));
            }
            let could_start_sooner = job.release < start
                && job.predecessors & node.unfinished_before == 0
                && covers(&node.free_before, &job.amounts);
            let is_passed_over = start == node.time && (number < node.last || could_start_sooner);
            if start + i32::from(is_passed_over) + job.tail > longest {
                node.children.clear();
                return;
            }
            first_end = first_end.min((start + job.duration, JobId(if job.duration == 0 { number.0 + 1 } else { 0 })));
            if !is_passed_over {
                node.children.push((start, number));
            }
        }
        node.children.retain(|&child| child < first_end);
        node.children.sort_unstable_by(|a, b| b.cmp(a));
    }

    /// Starts a job, and says whether the resources' work can still be done by `longest`.
    pub(super) fn descend(&mut self, start: i32, number: JobId, longest: i32) -> bool {
        let (above, below) = self.path.split_at_mut(self.depth + 1);
        let (parent, node, job) = (&above[self.depth], &mut below[0], &self.jobs[number]);
        self.depth += 1;
        let end = start + job.duration;
        self.ends[number] = end;
        (node.started, node.time, node.last, node.free) = (parent.started | only(number), start, number, parent.free);
        let released = members(job.successors).filter(|&next| self.jobs[next].predecessors & !node.started == 0);
        node.eligible = released.fold(parent.eligible & !only(number), |set, next| set | only(next));
        (node.free_before, node.unfinished_before) =
            if start == parent.time { (parent.free_before, parent.unfinished_before) } else { (parent.free, 0) };
        node.unfinished_before |= only(number);
        node.running.clear();
        for &(other_end, other) in &parent.running {
            let amounts = &self.jobs[other].amounts;
            if other_end > start {
                node.running.push((other_end, other))
            } else {
                add(&mut node.free, amounts, 1)
            }
            if other_end >= start {
                node.unfinished_before |= only(other)
            } else {
                add(&mut node.free_before, amounts, 1)
            }
        }
        if job.duration > 0 {
            add(&mut node.free, &job.amounts, -1);
            node.running.insert(node.running.partition_point(|running| running.0 < end), (end, number));
        }
        node.children.clear();
        node.work_left = std::array::from_fn(|resource| {
            parent.work_left[resource] - i64::from(job.duration) * i64::from(job.amounts[resource])
        });
        node.weighted_work_left = parent.weighted_work_left - i64::from(job.duration) * job.weight;
        let (mut work, mut weighted_work) = (node.work_left, node.weighted_work_left);
        for &(end, other) in &node.running {
            weighted_work += i64::from(end - start) * self.jobs[other].weight;
            work.iter_mut()
                .zip(self.jobs[other].amounts)
                .for_each(|(work, amount)| *work += i64::from(end - start) * i64::from(amount));
        }
        start + job.tail <= longest
            && weighted_work <= i64::from(longest - start) * self.derived_capacity
            && work
                .iter()
                .zip(self.capacities)
                .all(|(&work, capacity)| work <= i64::from(longest - start) * i64::from(capacity))
    }
}

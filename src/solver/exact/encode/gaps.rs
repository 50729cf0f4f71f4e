//! The least time between two tasks on a machine with setups, whatever runs between them.
//!
//! Setups need not obey the triangle inequality, so these are shortest paths among the families (Floyd and Warshall). If
//! white to black takes 9, but each to and from grey takes 1 and a grey task 2, then the gap from white to black is 4.

use crate::problem::instance::{NEVER, Setups, Time};
use crate::solver::model::{Model, User};
use crate::solver::support::{IndexVec, TypedIndex};

/// Above this many families the cubic closure is skipped, and pairs get no gap.
const MOST_FAMILIES: usize = 64;

pub(super) struct Gaps {
    /// By user: its row in `gaps`.
    classes: IndexVec<u32, usize>,
    gaps: Vec<Vec<Time>>,
    /// Whether every setup also holds between tasks that are not neighbours.
    pub is_direct: bool,
}

impl Gaps {
    pub fn new(model: &Model, resource: u32, setups: &Setups, users: &[User]) -> Self {
        let instance = model.instance;
        let task_of = |user: &User| &instance.tasks[user.task.index()];
        let kind_of = |user: &User| {
            let own = instance.plant.own_setups.get(user.mode).iter().find(|own| own.resource == resource);
            (task_of(user).family, task_of(user).setup_from.is_some(), own.map(|own| own.ticks))
        };
        // One user stands for each kind.
        let mut kinds = users.to_vec();
        kinds.sort_unstable_by_key(kind_of);
        kinds.dedup_by_key(|user| kind_of(user));
        if kinds.len() > MOST_FAMILIES {
            return Self { classes: IndexVec::filled(0, users.len()), gaps: vec![vec![0]], is_direct: false };
        }
        let classes: IndexVec<u32, usize> =
            users.iter().map(|user| kinds.partition_point(|kind| kind_of(kind) < kind_of(user))).collect();
        let mut shortest = vec![NEVER; kinds.len()];
        for (user, &class) in users.iter().zip(classes.iter()) {
            shortest[class] = shortest[class].min(instance.modes[user.mode.index()].duration);
        }
        let befores = kinds.iter().map(|kind| instance.state_after(kind.task, 0).family).chain([setups.initial_family]);
        let row = |before| {
            kinds.iter().map(|kind| instance.setup_ticks(resource, setups, before, kind.task, kind.mode)).collect()
        };
        let mut gaps: Vec<Vec<Time>> = befores.map(row).collect();
        let mut is_direct = users
            .iter()
            .all(|user| task_of(user).setup_from.is_some_and(|from| Some(from) == task_of(&users[0]).setup_from));
        for via in 0..kinds.len() {
            for from in 0..gaps.len() {
                for to in 0..kinds.len() {
                    let detour = gaps[from][via] + shortest[via] + gaps[via][to];
                    if detour < gaps[from][to] {
                        (gaps[from][to], is_direct) = (detour, false);
                    }
                }
            }
        }
        Self { classes, gaps, is_direct }
    }

    pub fn between(&self, first_user: u32, second_user: u32) -> Time {
        self.gaps[self.classes[first_user]][self.classes[second_user]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::tests::generate;

    #[test]
    fn a_detour_through_another_family_shortens_a_gap() {
        let mut instance = generate::chains(&[1], &[&[(0, 5)], &[(0, 2)], &[(0, 5)]]);
        instance.tasks.iter_mut().zip(0..).for_each(|(task, family)| task.family = family);
        let model = Model::new(&instance);
        for (direct, expected) in [(9, (4, false)), (3, (3, true))] {
            let setups = Setups { default: 1, listed: [((0, 2), direct)].into_iter().collect(), ..Setups::default() };
            let gaps = Gaps::new(&model, 0, &setups, &model.users[0]);
            assert_eq!((gaps.between(0, 2), gaps.is_direct), expected);
        }
    }
}

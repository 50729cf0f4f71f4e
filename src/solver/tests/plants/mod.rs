//! Seeded random instances with the features of the plant model, and their optima by enumeration.
//!
//! Without [`Feature::Deadlines`] and [`Feature::Cycles`] an instance has a schedule: its tasks one at a time, in the
//! order of their numbers, each in its first mode.

mod floor;
pub(in crate::solver) mod oracle;
mod rules;
mod tables;
mod terms;

use Feature::*;

use crate::problem::instance::{Instance, Time};
use crate::solver::model::Feature;
use crate::solver::support::Random;

const SHOP_FEATURES: [Feature; 6] = [Modes, Breaks, Setups, CapacitySteps, GeneralLinks, OrderCosts];

pub(in crate::solver) const PLANT_FEATURES: [Feature; 16] = [
    Materials,
    Agreements,
    Blocking,
    Ovens,
    Setters,
    OwnSetups,
    Tools,
    Handovers,
    ModeWindows,
    OptionalOrders,
    Earliness,
    LeadTime,
    SetupTime,
    ModeCosts,
    Shift,
    MovedOperations,
];

/// No task of a tiny instance ends later, which keeps the enumeration short.
const TINY_DEADLINE: Time = 10;

struct Builder<'a> {
    instance: Instance,
    random: Random,
    features: &'a [Feature],
    /// About how long a good schedule is.
    span: Time,
    longest: Time,
}

impl Builder<'_> {
    fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    fn sometimes(&mut self, feature: Feature, probability: f64) -> bool {
        self.has(feature) && self.random.chance(probability)
    }

    fn may_fail(&self) -> bool {
        self.has(Deadlines) || self.has(Cycles)
    }
}

/// It has no feature beyond these, and most of them. Setters, own setups, tools and setup time bring setups along, and
/// agreements bring modes. Plans and costs are filled in whatever the objective weighs, and a fact may be added to the
/// tasks.
pub(in crate::solver) fn with(seed: u64, tasks: usize, features: &[Feature]) -> Instance {
    let mut features = features.to_vec();
    let has_any = |wanted: &[Feature]| wanted.iter().any(|feature| features.contains(feature));
    let implied = [(Setups, has_any(&[Setters, OwnSetups, Tools, SetupTime])), (Modes, has_any(&[Agreements]))];
    features.extend(implied.into_iter().filter(|it| it.1).map(|it| it.0));
    let (span, longest) = if tasks <= 8 { (2 * tasks as Time, 3) } else { (20 + tasks as Time, 9) };
    let mut builder =
        Builder { instance: Instance::default(), random: Random::new(seed), features: &features, span, longest };
    builder.add_floor(tasks);
    builder.add_tables();
    builder.instance
}

/// With every resource a single machine, whose setups may begin at once.
pub(in crate::solver) fn on_machines(mut instance: Instance) -> Instance {
    instance.resources.iter_mut().for_each(|resource| resource.capacity = 1);
    instance.demands.iter_mut().for_each(|demand| demand.amount = 1);
    instance.tasks.iter_mut().for_each(|task| task.setup_from = task.setup_from.map(|from| from.min(0)));
    instance
}

/// A mix that differs from seed to seed, with at least one feature of the plant model.
pub(in crate::solver) fn some_features(seed: u64) -> Vec<Feature> {
    let mut random = Random::new(!seed);
    let share = random.pick(&[0.0, 0.1, 0.25, 0.5]);
    let mut features = vec![PLANT_FEATURES[seed as usize % PLANT_FEATURES.len()]];
    features.extend(PLANT_FEATURES.into_iter().filter(|_| random.chance(share)));
    features.extend(SHOP_FEATURES.into_iter().filter(|_| random.chance(0.5)));
    features
}

/// Some features, and always a schedule.
pub(in crate::solver) fn mixed(seed: u64, tasks: usize) -> Instance {
    with(seed, tasks, &some_features(seed))
}

/// The same with deadlines, maximum lags and stock that may leave no schedule.
pub(in crate::solver) fn limited(seed: u64, tasks: usize) -> Instance {
    with(seed, tasks, &[some_features(seed), vec![Deadlines, Cycles]].concat())
}

/// Small enough for the [`oracle`]. It may have no schedule.
pub(in crate::solver) fn tiny(seed: u64) -> Instance {
    let mut random = Random::new(seed ^ 0x5eed);
    let tasks = random.pick(&[2, 3, 3, 3, 4]);
    within_deadline(if random.chance(0.4) { limited(seed, tasks) } else { mixed(seed, tasks) })
}

/// As the [`oracle`] needs it.
pub(in crate::solver) fn within_deadline(mut instance: Instance) -> Instance {
    instance.tasks.iter_mut().for_each(|task| task.end.latest = task.end.latest.min(TINY_DEADLINE));
    instance
}

//! A first choice of modes under which no material is short in all.
//!
//! That is a knapsack with a choice for each task and a dimension for each material. Prices on the materials find short
//! modes that nearly fit, and fines that grow while a material is short then drive out the rest.

use crate::solver::control::Meter;
use crate::solver::model::Model;
use crate::solver::support::{IndexVec, Lists, Random, TypedIndex};

/// Passes in which only prices act, and the most in all.
const PRICED_PASSES: usize = 24;
const MOST_PASSES: usize = 3000;
/// The search gives up after this much work, and a fixed number of passes beyond the priced ones.
const MOST_WORK: u64 = 60_000_000;
const LEAST_FINED_PASSES: usize = 40;
const WORK_PER_MODE: usize = 12;

/// What the modes take of the materials in all, net of what they give.
pub(in crate::solver) struct Budgets {
    /// By mode: (material, amount).
    pub uses: Lists<(u32, i64)>,
    /// By material: all that there is.
    pub totals: IndexVec<u32, i64>,
    /// By material: the mean difference between a task's modes, where they differ; else 0.
    pub spreads: IndexVec<u32, f64>,
}

impl Budgets {
    pub fn new(model: &Model) -> Self {
        let (instance, plant) = (model.instance, &model.instance.plant);
        let net = |mode| plant.flows.get(mode).iter().map(|flow| (flow.material, flow.taken - flow.given));
        let uses: Lists<(u32, i64)> = (0..u32::from_index(instance.modes.len())).map(net).collect();
        let mut sums: IndexVec<u32, (f64, f64)> = IndexVec::filled((0.0, 0.0), plant.materials.len());
        let mut own = Vec::new();
        for task in instance.tasks.iter().filter(|task| task.modes.len() > 1) {
            own.clear();
            own.extend(task.modes.clone().flat_map(|mode| &uses[mode.index()]).copied());
            own.sort_unstable();
            for amounts in own.chunk_by(|a, b| a.0 == b.0) {
                let (material, least, most) = (amounts[0].0, amounts[0].1, amounts[amounts.len() - 1].1);
                let spread = if amounts.len() < task.modes.len() { most.max(0) - least.min(0) } else { most - least };
                sums[material] = (sums[material].0 + spread as f64, sums[material].1 + f64::from(spread > 0));
            }
        }
        let spreads = sums.iter().map(|&(sum, count)| sum / count.max(1.0)).collect();
        Self { uses, totals: plant.materials.iter().map(|material| material.total()).collect(), spreads }
    }

    /// Whether the choice of modes decides how much of some material is needed.
    pub fn matter(&self) -> bool {
        self.spreads.iter().any(|&spread| spread > 0.0)
    }
}

/// How a material is rationed. Its price and its fine are for an amount of its spread.
#[derive(Clone, Copy)]
struct Ration {
    /// What is used beyond all that there is.
    excess: i64,
    per_amount: f64,
    price: f64,
    /// The price's last change, which grows while its direction stays and halves when it turns.
    step: f64,
    fine: f64,
}

/// By task: a mode, where the modes differ in what they take. `None` where no choice was found or none is needed.
pub(in crate::solver) fn modes_within_budgets(model: &Model, meter: &mut Meter) -> Option<Vec<Option<u32>>> {
    let budgets = Some(Budgets::new(model)).filter(Budgets::matter)?;
    let tasks = &model.instance.tasks;
    let burdens = burdens(model);
    let ration = |(&total, &spread): (&i64, &f64)| {
        let per_amount = if spread > 0.0 { 1.0 / spread } else { 0.0 };
        Ration { excess: -total, per_amount, price: 0.0, step: 0.1, fine: 0.0 }
    };
    let mut rations: IndexVec<u32, Ration> = budgets.totals.iter().zip(budgets.spreads.iter()).map(ration).collect();
    let book = |rations: &mut IndexVec<u32, Ration>, mode: u32, sign: i64| {
        budgets.uses[mode.index()].iter().for_each(|&(material, amount)| rations[material].excess += sign * amount);
    };
    let mut modes: Vec<u32> = tasks.iter().map(|task| task.modes.start).collect();
    modes.iter().for_each(|&mode| book(&mut rations, mode, 1));
    let (mut random, mut best, last_work) = (Random::new(0), None, meter.spent() + MOST_WORK);
    for pass in 0..MOST_PASSES {
        let noise = 0.02 * rations.iter().map(|ration| ration.price + ration.fine).fold(1.0, f64::max);
        for (task, chosen) in tasks.iter().zip(&mut modes).filter(|(task, _)| task.modes.len() > 1) {
            book(&mut rations, *chosen, -1);
            let scored = task.modes.clone().map(|mode| {
                let charges =
                    budgets.uses[mode.index()].iter().map(|&(material, amount)| rations[material].charge(amount));
                (burdens[mode] + charges.sum::<f64>() + noise * random.fraction(), mode)
            });
            *chosen = scored.min_by(|a, b| a.0.total_cmp(&b.0))?.1;
            book(&mut rations, *chosen, 1);
            meter.spend(WORK_PER_MODE * task.modes.len());
        }
        if rations.iter().all(|ration| ration.excess <= 0) {
            let burden: f64 = modes.iter().map(|&mode| burdens[mode]).sum();
            if best.as_ref().is_none_or(|&(least, _)| burden < least) {
                best = Some((burden, modes.clone()));
            }
        }
        let is_spent = meter.spent() > last_work && pass > PRICED_PASSES + LEAST_FINED_PASSES;
        if meter.is_halted() || is_spent || best.is_some() && (pass == 0 || pass >= PRICED_PASSES) {
            break;
        }
        rations.iter_mut().for_each(|ration| ration.adjust(pass >= PRICED_PASSES));
    }
    let differs = |mode: u32, other: u32| budgets.uses[mode.index()] != budgets.uses[other.index()];
    let choices = tasks.iter().zip(best?.1);
    Some(choices.map(|(task, mode)| task.modes.clone().any(|other| differs(mode, other)).then_some(mode)).collect())
}

impl Ration {
    fn charge(&self, amount: i64) -> f64 {
        let added_excess = (self.excess + amount).max(0) - self.excess.max(0);
        self.per_amount * (self.price * amount as f64 + self.fine * added_excess as f64)
    }

    fn adjust(&mut self, is_fined: bool) {
        let is_short = self.excess > 0;
        if is_fined {
            self.fine = 0.97 * self.fine + if is_short { 0.2 * (1.0 + self.price) } else { 0.0 };
            self.step = 0.03 * (0.1 + self.price) * (self.excess as f64 * self.per_amount).clamp(-1.0, 1.0);
        } else if is_short || self.price > 0.0 {
            self.step *= if is_short == (self.step > 0.0) { 1.5 } else { -0.5 };
        } else {
            return;
        }
        self.price = (self.price + self.step).clamp(0.0, 1e6);
    }
}

/// By mode: how much it holds up the others, about 1 for a typical one. Endless for a mode that cannot run.
fn burdens(model: &Model) -> IndexVec<u32, f64> {
    /// A tick of work holds up its successors as much as holding this share of a resource holds up its users.
    const SHARE_OF_LINKS: f64 = 0.25;
    let instance = model.instance;
    let peaks: IndexVec<u32, i64> = instance.resources.iter().map(|resource| resource.peak()).collect();
    let burden = |mode: u32| {
        let shares =
            instance.demands_of(mode).iter().map(|demand| demand.amount as f64 / peaks[demand.resource] as f64);
        let held: f64 = shares.map(|share| if share > 1.0 { f64::INFINITY } else { share }).sum();
        instance.modes[mode.index()].duration as f64 * (SHARE_OF_LINKS + held) / model.typical_duration()
    };
    (0..u32::from_index(instance.modes.len())).map(burden).collect()
}

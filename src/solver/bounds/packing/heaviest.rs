//! The heaviest set of items that can run at the same time, by branch and bound.

/// Tasks that are alike for the resources in question.
#[derive(Clone, Debug)]
pub(super) struct Item {
    pub tasks: Vec<u32>,
    /// (resource, amount).
    pub demands: Vec<(usize, i64)>,
}

pub(super) struct Packing {
    pub items: Vec<Item>,
    pub capacities: Vec<i64>,
    /// Row by row: whether two items can run together. An item of one task cannot with itself.
    pub agree: Vec<bool>,
}

pub(super) struct Heaviest<'a> {
    packing: &'a Packing,
    weights: &'a [i64],
    free: Vec<i64>,
    chosen: Vec<usize>,
    /// The candidates of every level, stacked.
    candidates: Vec<usize>,
    pub weight: i64,
    /// Each set that was the heaviest so far.
    pub records: Vec<Vec<usize>>,
    pub steps: usize,
    step_limit: usize,
    /// Scratch, by resource: the best weight for a unit of it, and the weight of the candidates that need it.
    rates: Vec<(f64, i64)>,
    /// By item: the resource that it is counted against.
    homes: Vec<(usize, f64)>,
}

impl<'a> Heaviest<'a> {
    /// Looks for sets heavier than `floor`. The answer is exact where `steps` stays within `step_limit`, which is
    /// cut to `patience` once a set has been found.
    pub fn search(packing: &'a Packing, weights: &'a [i64], floor: i64, step_limit: usize, patience: usize) -> Self {
        let mut loads = vec![0.0; packing.capacities.len()];
        for (item, &weight) in packing.items.iter().zip(weights) {
            item.demands.iter().for_each(|&(resource, amount)| {
                loads[resource] +=
                    (weight * item.tasks.len() as i64) as f64 * amount as f64 / packing.capacities[resource] as f64
            });
        }
        let home = |(item, &weight): (&Item, &i64)| {
            let share = |&(resource, amount): &(usize, i64)| {
                loads[resource] * amount as f64 / packing.capacities[resource] as f64
            };
            item.demands
                .iter()
                .max_by(|a, b| share(a).total_cmp(&share(b)))
                .map_or((0, 0.0), |&(resource, amount)| (resource, weight as f64 / amount as f64))
        };
        let mut candidates: Vec<usize> = (0..weights.len()).filter(|&item| weights[item] > 0).collect();
        candidates.sort_by_key(|&item| -weights[item]);
        let mut search = Self {
            packing,
            weights,
            free: packing.capacities.clone(),
            chosen: Vec::new(),
            candidates,
            weight: floor,
            records: Vec::new(),
            steps: 10 * weights.len(),
            step_limit,
            rates: vec![(0.0, 0); packing.capacities.len()],
            homes: packing.items.iter().zip(weights).map(home).collect(),
        };
        search.extend(0, 0, patience);
        search
    }

    pub fn is_exact(&self) -> bool {
        self.steps <= self.step_limit
    }

    /// Each resource's candidates weigh no more than all of them do, nor than its free units at their best rate.
    fn most_from(&mut self, first: usize) -> f64 {
        self.rates.fill((0.0, 0));
        for &item in &self.candidates[first..] {
            let (home, rate) = self.homes[item];
            let (best, total) = &mut self.rates[home];
            (*best, *total) =
                (best.max(rate), *total + self.weights[item] * self.packing.items[item].tasks.len() as i64);
        }
        self.steps += self.candidates.len() - first + self.rates.len();
        self.rates.iter().zip(&self.free).map(|(&(rate, total), &free)| (rate * free as f64).min(total as f64)).sum()
    }

    fn extend(&mut self, first: usize, weight: i64, patience: usize) {
        if weight > self.weight {
            self.weight = weight;
            self.records.push(self.chosen.clone());
            self.step_limit = self.step_limit.min(self.steps.saturating_mul(2).saturating_add(patience));
        }
        let (packing, end) = (self.packing, self.candidates.len());
        for place in first..end {
            // Half a unit of slack covers the rounding of the rates.
            if !self.is_exact() || self.most_from(place) + 0.5 < (self.weight - weight + 1) as f64 {
                return;
            }
            let item = self.candidates[place];
            packing.items[item].demands.iter().for_each(|&(resource, amount)| self.free[resource] -= amount);
            self.chosen.push(item);
            let agree = &packing.agree[item * packing.items.len()..];
            self.steps += 10 + 2 * (end - place);
            for later in place..end {
                let other = self.candidates[later];
                if agree[other]
                    && packing.items[other].demands.iter().all(|&(resource, amount)| amount <= self.free[resource])
                {
                    let is_used_up = other == item
                        && self.chosen.iter().rev().take_while(|&&chosen| chosen == item).count()
                            == packing.items[item].tasks.len();
                    self.candidates.extend((!is_used_up).then_some(other));
                }
            }
            self.extend(end, weight + self.weights[item], patience);
            self.candidates.truncate(end);
            self.chosen.pop();
            packing.items[item].demands.iter().for_each(|&(resource, amount)| self.free[resource] += amount);
        }
    }
}

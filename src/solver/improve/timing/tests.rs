use super::curves::Curves;
use super::*;
use crate::problem::instance::Time;
use crate::solver::construct::FirstSchedules;
use crate::solver::model::{Feature, is_feasible_with};
use crate::solver::support::Random;
use crate::solver::tests::{alone, generate, plants};

const NODES: usize = 4;
const HORIZON: Time = 7;

/// (due, the price before it, the price after it) for each node.
type Wishes = [(Time, i64, i64); NODES];

fn cost(wishes: &Wishes, times: [Time; NODES]) -> i64 {
    wishes.iter().zip(times).map(|(&(due, early, late), time)| (early * (due - time)).max(late * (time - due))).sum()
}

fn least_cost(wishes: &Wishes, edges: &[(usize, usize, Time)]) -> Option<i64> {
    let all = (0..(HORIZON + 1).pow(NODES as u32))
        .map(|code| std::array::from_fn(|node| code / (HORIZON + 1).pow(node as u32) % (HORIZON + 1)));
    let holds = |times: &[Time; NODES]| edges.iter().all(|&(from, to, length)| times[from] + length <= times[to]);
    all.filter(holds).map(|times| cost(wishes, times)).min()
}

#[test]
fn the_network_keeps_the_cheapest_times_while_edges_come_and_go() {
    let instance = generate::shop(0, 1, 1, 1);
    let (mut kept, mut given_up, mut impossible) = (0, 0, 0);
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let wishes: Wishes = [0; NODES].map(|_| (random.between(-1, 8), random.between(0, 4), random.between(0, 4)));
        let (mut curves, starts) = (Curves::new(HORIZON), [0; NODES].map(|_| random.between(0, HORIZON)));
        let nodes = starts.map(|start| curves.add_node(start));
        for (node, (due, early, late)) in nodes.into_iter().zip(wishes) {
            curves.charge_before(node, due, early);
            curves.charge_after(node, due, late);
        }
        alone(&Model::new(&instance), u64::MAX, |meter| {
            let mut network = Network::new(&curves, 2);
            let gain: i128 = nodes.iter().map(|&node| network.release(node, meter).unwrap()).sum();
            let (mut total, mut edges) = (cost(&wishes, starts) + gain as i64, Vec::new());
            assert_eq!(Some(total), least_cost(&wishes, &[]));
            for _ in 0..15 {
                let mut trial: Vec<(Edge, (usize, usize, Time))> = edges.clone();
                if random.below(5) < trial.len() {
                    network.retire(trial.swap_remove(random.below(trial.len())).0);
                }
                let (from, length) = (random.below(NODES), random.between(-2, 4));
                let to = (from + 1 + random.below(NODES - 1)) % NODES;
                trial.push((network.add(nodes[from], nodes[to], length), (from, to, length)));
                let (limit, plain) = (random.between(0, 12), trial.iter().map(|edge| edge.1).collect::<Vec<_>>());
                let (price, truth) = (network.solve(limit.into(), meter), least_cost(&wishes, &plain));
                match price.map(|price| price as i64) {
                    Some(price) if price <= limit => {
                        assert_eq!(Some(total + price), truth, "seed {seed}");
                        (total, edges, kept) = (total + price, trial, kept + 1);
                        network.commit();
                    }
                    bound => {
                        assert!(
                            truth.is_none_or(|truth| bound.is_some_and(|bound| total + bound <= truth)),
                            "seed {seed}"
                        );
                        *if bound.is_some() { &mut given_up } else { &mut impossible } += 1;
                        network.roll_back();
                    }
                }
                assert_eq!(cost(&wishes, nodes.map(|node| network.time(node))), total, "seed {seed}");
            }
        });
    }
    assert!(kept > 200 && given_up > 20 && impossible > 20, "{kept}, {given_up}, {impossible}");
}

fn retimed(model: &Model, solution: Arc<Solution>) -> Solution {
    let mut schedule = None;
    alone(model, u64::MAX, |meter| {
        let mut retiming = Retiming::new(model, solution, meter);
        assert!(retiming.advance(meter));
        schedule = Some(retiming.schedule());
    });
    let (placements, extras) = schedule.unwrap();
    Solution::with_extras(model.instance, placements, extras)
}

#[test]
fn retiming_keeps_every_rule_of_a_plant_and_often_gains() {
    let (mut tried, mut gained) = (0, 0);
    for seed in 0..900 {
        let term = [Feature::Earliness, Feature::LeadTime, Feature::Shift][seed as usize % 3];
        let limits = [Feature::Deadlines, Feature::Cycles].into_iter().filter(|_| seed % 4 == 0);
        let features: Vec<_> = plants::some_features(seed).into_iter().chain([term]).chain(limits).collect();
        let instance = plants::with(seed, 6 + seed as usize % 20, &features);
        let model = Model::new(&instance);
        let first = alone(&model, u64::MAX, |meter| _ = FirstSchedules::new(&model).offer_next(meter)).best;
        let Some(first) = first.filter(|_| TimingSearch::applies(&model)) else { continue };
        let better = retimed(&model, first.clone());
        assert!(is_feasible_with(&model, &better.placements, &better.extras), "seed {seed}");
        assert!(better.objective <= first.objective, "seed {seed}");
        (tried, gained) = (tried + 1, gained + usize::from(better.objective < first.objective));
    }
    assert!(tried > 500 && 4 * gained > tried, "{gained} of {tried}");
}

#[test]
fn retiming_an_optimum_changes_nothing_that_counts() {
    let mut tried = 0;
    for case in plants::oracle::CASES.iter() {
        let model = Model::new(&case.instance);
        let Some(best) = case.best.as_ref().filter(|_| TimingSearch::applies(&model)) else { continue };
        let same =
            retimed(&model, Solution::with_extras(&case.instance, best.placements.clone(), best.extras.clone()).into());
        assert!(is_feasible_with(&model, &same.placements, &same.extras), "{:?}", case.instance);
        assert_eq!(Some(same.objective), case.optimum(), "{:?}", case.instance);
        tried += 1;
    }
    assert!(tried > 50, "{tried}");
}

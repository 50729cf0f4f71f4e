//! The decoder by tick, against the one by event.

use super::{Decoder, Draft, Sparse, decoder_for, is_dense};
use crate::problem::instance::{Instance, Link};
use crate::solver::model::{Model, Network, Usage};
use crate::solver::support::Random;
use crate::solver::tests::{AMPLE_WORK, alone, generate};

/// With short or long tasks, lags, and tasks that have more links than fit one group.
fn project(seed: u64) -> Instance {
    let (mut instance, mut random) = (generate::with_releases(generate::core(seed, 60), seed), Random::new(seed));
    let longest = [10, 16, 32][seed as usize % 3];
    instance
        .modes
        .iter_mut()
        .filter(|mode| mode.duration > 0)
        .for_each(|mode| mode.duration = random.between(1, longest));
    for _ in 0..40 {
        let link = Link::finish_to_start(random.below(50) as u32, 57 + random.below(3) as u32);
        instance.links.push(Link { lag: random.pick(&[0, 0, 0, 70]), ..link });
    }
    instance.horizon = 4000;
    instance
}

#[test]
fn both_decoders_give_the_same_schedules_pass_after_pass() {
    for (instance, seed) in (0..30).map(|seed| (project(seed), seed)) {
        let (model, mut random) = (Model::new(&instance), Random::new(seed));
        let (network, usage) = (Network::new(&model), Usage::new(&model));
        assert!(is_dense(&model, &usage, instance.horizon));
        let (mut dense, mut sparse) =
            (decoder_for(&model, &network, &usage, instance.horizon), Sparse::new(&model, &network, &usage));
        let mut drafts = vec![Draft::new(&model, &network); dense.lanes()];
        for draft in &mut drafts {
            let keys: Vec<u64> = (0..model.len()).map(|_| random.bits()).collect();
            draft.lists[0] = model.list_by(|task| keys[task]);
        }
        alone(&model, AMPLE_WORK, |meter| {
            for _ in 0..3 {
                let mut copies = drafts.clone();
                dense.decode(&mut drafts, meter);
                sparse.decode(&mut copies, meter);
                for (draft, copy) in drafts.iter_mut().zip(&copies) {
                    assert_eq!(
                        (&draft.ends, draft.makespan(&network)),
                        (&copy.ends, copy.makespan(&network)),
                        "{instance:?}"
                    );
                    draft.turn(meter);
                }
            }
        });
    }
}

#[test]
fn a_list_that_runs_past_the_rows_is_given_up() {
    let mut instance = generate::core(1, 20);
    instance.links.push(Link { lag: 900_000_000, ..Link::finish_to_start(0, 1) });
    instance.horizon = 1_000_000_000;
    let model = Model::new(&instance);
    let (network, usage) = (Network::new(&model), Usage::new(&model));
    let mut dense = decoder_for(&model, &network, &usage, 100);
    let mut drafts = vec![Draft::new(&model, &network); dense.lanes()];
    alone(&model, AMPLE_WORK, |meter| (0..2).for_each(|_| dense.decode(&mut drafts, meter)));
    assert!(drafts.len() > 1 && drafts.iter().all(|draft| draft.makespan(&network).is_none()));
}

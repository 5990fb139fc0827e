//! Every method and cut against brute force, on seeded tiny instances.

use rand::Rng;

use super::model::Cut;
use super::*;
use crate::cost::Decimal;
use crate::graph::vertex_set;
use crate::mip::Formulation;
use crate::problem::cmst::Definition;
use crate::solver::tests::{all_assignments, assert_proves, briefly, is_sound_and_best, text};

/// With ties, zero costs, zero demands, and a root that is far or near.
pub(crate) fn tiny(seed: u64, most: usize) -> Instance {
    let mut random = crate::run::random(seed, 1);
    let size = random.random_range(1..=most);
    let span = [3, 30, 1000][seed as usize % 3];
    let toll = random.random_range(0..=span);
    let demands: String = (0..size).map(|_| format!("{} ", random.random_range(0..=4))).collect();
    let pairs = (0..=size).flat_map(|u| (0..=size).map(move |v| u.max(v) == size));
    let costs: String = pairs
        .map(|is_gate| format!("{} ", random.random_range(0..=span) + toll * u32::from(is_gate)))
        .collect();
    let file = text(&format!("priz\n{demands}\ntiny\n{size}\n{costs}"));
    Instance::parse("", &file, &Definition::cmst(random.random_range(3..=9))).unwrap()
}

/// All feasible trees, each as its vertices' parents and its cost.
pub(crate) fn trees(instance: &Instance) -> impl Iterator<Item = (Vec<Vertex>, Decimal)> {
    all_assignments(instance.root(), instance.root() + 1).filter_map(|parents| {
        let check = instance.check(&instance.tree(&parents));
        Some((parents, check.objective.filter(|_| check.is_feasible())?))
    })
}

#[test]
fn all_methods_equal_brute_force() {
    for seed in 0..300 {
        let instance = tiny(seed, 5);
        let optimum = trees(&instance).map(|(_, cost)| cost).min();
        let families = CutFamily::ALL.iter().enumerate().filter(|(bit, _)| seed >> bit & 1 == 1);
        let plan = Plan::default().cuts(families.map(|(_, &family)| family)).reduce(seed % 5 > 0);
        for method in [Method::Auto, Method::BranchAndCut] {
            let outcome =
                instance.solve(&plan.clone().method(method), &Settings::default().threads(1));
            assert_proves(&outcome.unwrap(), optimum, seed);
        }
        let outcome = instance.solve(&plan.method(Method::Vlsn), &briefly(seed)).unwrap();
        assert!(is_sound_and_best(&outcome, optimum, seed), "seed {seed}");
    }
}

#[test]
fn cuts_and_reductions_change_no_optimum_of_larger_instances() {
    for seed in 0..40 {
        let instance = tiny(seed, 14);
        let plan = Plan::default().method(Method::BranchAndCut);
        let [plain, full] = [plan.clone().cuts([CutFamily::Capacity]).reduce(false), plan]
            .map(|plan| instance.solve(&plan, &Settings::default().threads(1)).unwrap());
        assert_proves(&full, plain.objective, seed);
    }
}

#[test]
fn every_tree_keeps_every_cut() {
    for seed in 0..100 {
        let instance = tiny(seed, 5);
        let root = instance.root();
        let neighbours = NeighbourLists::new(&instance);
        let model = Model::new(&neighbours, false);
        for (parents, _) in trees(&instance) {
            let links: Vec<_> =
                parents.iter().zip(0..).map(|(&tail, head)| (tail as u32, head)).collect();
            let index = model.index(&links);
            for (bits, &family) in
                (1..1 << root).flat_map(|bits| CutFamily::ALL.iter().map(move |f| (bits, f)))
            {
                let set = vertex_set(root + 1, (0..root).filter(|v| bits >> v & 1 == 1));
                let mut sum = 0;
                let side = model.row(&Cut::Set(family, set), &index, |_, factor| sum += factor);
                assert!(sum >= side.value(), "seed {seed}: {family} on {bits:b}, {parents:?}");
            }
        }
    }
}

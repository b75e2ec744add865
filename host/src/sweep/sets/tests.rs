use std::collections::BTreeSet;

use proptest::collection::btree_set;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::Operation::*;
use super::*;
use crate::model::circuit::{Circuit, Cursor};
use crate::model::{Options, Run};

const ITEMS: u32 = 5;

/// Each set is a bit mask.
type Sets = BTreeSet<u32>;

fn add(store: &mut Store, sets: &Sets, run: &Run) -> FamilyId {
    let items = |&set: &u32| (0..ITEMS).filter(|item| set >> item & 1 == 1).collect();
    store.add_circuit(&Circuit::of_sets(ITEMS as usize, sets.iter().map(items)).unwrap(), run).unwrap()
}

fn members(store: &Store, family: FamilyId) -> Sets {
    let (circuit, mut cursor) = (store.to_circuit(family).unwrap(), Cursor::default());
    std::iter::from_fn(|| circuit.next_member(&mut cursor))
        .map(|items| items.iter().map(|item| 1 << item).sum())
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn operations_agree_with_plain_sets_of_sets(
        left in btree_set(0..1_u32 << ITEMS, 0..12),
        right in btree_set(0..1_u32 << ITEMS, 0..6),
        order in Just((0..ITEMS).collect::<Vec<_>>()).prop_shuffle(),
    ) {
        let (mut store, run) = (Store::new(&order), Run::on_this_thread(&Options::default()));
        let (a, b) = (add(&mut store, &left, &run), add(&mut store, &right, &run));
        let kept = |keep: &dyn Fn(u32) -> bool| left.iter().copied().filter(|&set| keep(set)).collect::<Sets>();
        let expected = [
            (Union, b, &left | &right),
            (Intersection, b, &left & &right),
            (Difference, b, &left - &right),
            (Restrict, b, kept(&|set| right.iter().any(|other| other & !set == 0))),
            (Permit, b, kept(&|set| right.iter().any(|other| set & !other == 0))),
            (NonSuperset, b, kept(&|set| right.iter().all(|other| other & !set != 0))),
            (NonSubset, b, kept(&|set| right.iter().all(|other| set & !other != 0))),
            (SymmetricDifference, b, &left ^ &right),
            (Meet, b, left.iter().flat_map(|set| right.iter().map(move |other| set & other)).collect()),
            (Join, b, left.iter().flat_map(|set| right.iter().map(move |other| set | other)).collect()),
            (Subsets, EMPTY, (0..1 << ITEMS).filter(|sub| left.iter().any(|set| sub & !set == 0)).collect()),
            (Toggle, 0, left.iter().map(|set| set ^ 1 << order[0]).collect()),
            (Toggle, 3, left.iter().map(|set| set ^ 1 << order[3]).collect()),
        ];
        for (operation, other, sets) in expected {
            let result = store.apply(operation, a, other, &run).unwrap();
            prop_assert_eq!(&members(&store, result), &sets, "{:?}", operation);
            prop_assert_eq!(result, add(&mut store, &sets, &run), "equal families are one node");
        }
        let closed = |holds: &dyn Fn(u32, u32) -> bool| (0..1 << ITEMS).filter(|&own| left.iter().any(|&set| holds(own, set))).collect();
        for sets in [left.clone(), closed(&|own, set| own & !set == 0), closed(&|own, set| set & !own == 0)] {
            let family = add(&mut store, &sets, &run);
            let found = [store.minimal(family, &run), store.maximal(family, &run)].map(|found| members(&store, found.unwrap()));
            let alone = |beats: &dyn Fn(u32, u32) -> bool| -> Sets {
                sets.iter().copied().filter(|&set| sets.iter().all(|&other| other == set || !beats(other, set))).collect()
            };
            prop_assert_eq!(found, [alone(&|other, set| other & !set == 0), alone(&|other, set| set & !other == 0)]);
        }
    }
}

#[test]
fn threads_agree_with_plain_sets_and_number_the_nodes_alike() {
    const ITEMS: u32 = 11;
    let mut random = fastrand::Rng::with_seed(1);
    let [left, right] = [700, 40].map(|size| (0..size).map(|_| random.u32(..1 << ITEMS)).collect::<Sets>());
    let circuits = [1, 3].map(|threads| {
        let work = |run: &Run| {
            let mut store = Store::new(&Vec::from_iter(0..ITEMS));
            let items = |set: &u32| (0..ITEMS).filter(|item| set >> item & 1 == 1).collect();
            let [a, b] =
                [&left, &right].map(|sets| store.add_sets(sets.iter().map(items).collect(), run).unwrap());
            let [joined, kept] =
                [Join, NonSuperset].map(|operation| store.apply(operation, a, b, run).unwrap());
            assert_eq!(
                members(&store, joined),
                left.iter().flat_map(|a| right.iter().map(move |b| a | b)).collect()
            );
            let is_free = |set: &u32| right.iter().all(|other| other & !set != 0);
            assert_eq!(members(&store, kept), left.iter().copied().filter(is_free).collect());
            let circuit = store.to_circuit(joined)?;
            Ok(circuit.inner().map(|node| circuit.terms(node).to_vec()).collect::<Vec<_>>())
        };
        Run::with(&Options { threads: Some(threads), ..Options::default() }, work).unwrap()
    });
    assert_eq!(circuits[0], circuits[1]);
}

#[test]
fn a_store_is_sound_after_an_operation_was_stopped() {
    let (mut random, run) = (fastrand::Rng::with_seed(2), Run::on_this_thread(&Options::default()));
    let mut store = Store::new(&Vec::from_iter(0..ITEMS));
    let [left, right] = [12, 6].map(|size| (0..size).map(|_| random.u32(..1 << ITEMS)).collect::<Sets>());
    let (a, b) = (add(&mut store, &left, &run), add(&mut store, &right, &run));
    let (work, joined) =
        (0..).find_map(|work| Some((work, store.apply(Join, a, b, &run.within(work)).ok()?))).unwrap();
    assert!(work > 1);
    assert_eq!(members(&store, joined), left.iter().flat_map(|a| right.iter().map(move |b| a | b)).collect());
}

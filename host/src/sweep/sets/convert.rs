//! Families into the store and out of it.

use frontis_sdk::Result;

use super::{EMPTY, FamilyId, Node, Operation, Store, UNIT};
use crate::model::Run;
use crate::model::circuit::{self, Circuit};
use crate::sweep::layers::Layers;

const CHECK_EVERY: usize = 1 << 12;

type Image<'a> = &'a dyn Fn(usize) -> Vec<u32>;

fn last_families(layers: &Layers) -> Vec<FamilyId> {
    layers.accepted.iter().map(|&accepted| if accepted { UNIT } else { EMPTY }).collect()
}

impl Store {
    /// The family of some layers: at each state, the union over its guesses.
    pub fn add_layers(&mut self, layers: Layers, run: &Run) -> Result<FamilyId> {
        let (mut below, levels) = (last_families(&layers), self.order.len());
        for (level, layer) in layers.layers.into_iter().enumerate().rev() {
            run.report("reducing", levels - level, levels, format_args!("{} nodes", self.plain.nodes.len()));
            let family_of = |state: usize| {
                if state.is_multiple_of(CHECK_EVERY) {
                    run.check()?;
                }
                let mut children = [EMPTY; 2];
                for (child, choice) in layer.children(state) {
                    children[choice] = self.apply(Operation::Union, children[choice], below[child], run)?;
                }
                self.plain.node(level as u32, children)
            };
            below = (0..layer.len()).map(family_of).collect::<Result<_>>()?;
        }
        Ok(below.first().copied().unwrap_or(EMPTY))
    }

    /// The ternary diagram of some layers.
    pub fn add_signed_layers(&mut self, layers: Layers, run: &Run) -> Result<FamilyId> {
        let mut below = last_families(&layers);
        let mut unions = rustc_hash::FxHashMap::default();
        for (level, layer) in layers.layers.into_iter().enumerate().rev() {
            let family_of = |state: usize| {
                if state.is_multiple_of(CHECK_EVERY) {
                    run.check()?;
                }
                let mut children = [EMPTY; 3];
                for (child, choice) in layer.children(state) {
                    children[choice] =
                        self.unite_signed([children[choice], below[child]], &mut unions, run)?;
                }
                self.signed.node(level as u32, children)
            };
            below = (0..layer.len()).map(family_of).collect::<Result<_>>()?;
        }
        tracing::info!("the ternary diagram has {} nodes", self.signed.nodes.len());
        Ok(below.first().copied().unwrap_or(EMPTY))
    }

    fn unite_signed(
        &mut self,
        pair: [FamilyId; 2],
        unions: &mut rustc_hash::FxHashMap<[FamilyId; 2], FamilyId>,
        run: &Run,
    ) -> Result<FamilyId> {
        let known = |unions: &rustc_hash::FxHashMap<_, _>, [a, b]: [FamilyId; 2]| match a == EMPTY
            || b == EMPTY
            || a == b
        {
            true => Some(a.max(b)),
            false => unions.get(&[a, b]).copied(),
        };
        let mut waiting = Vec::new();
        loop {
            if let Some(union) = known(unions, pair) {
                return Ok(union);
            }
            let [a, b] = waiting.pop().unwrap_or(pair);
            let level = self.signed.level(a).min(self.signed.level(b));
            let (of_a, of_b) = (self.signed.branches(a, level), self.signed.branches(b, level));
            let pairs: [[FamilyId; 2]; 3] = std::array::from_fn(|choice| [of_a[choice], of_b[choice]]);
            match pairs.map(|pair| known(unions, pair)) {
                [Some(skip), Some(take), Some(forbid)] => {
                    unions.insert([a, b], self.signed.node(level, [skip, take, forbid])?);
                    if unions.len().is_multiple_of(CHECK_EVERY) {
                        run.check()?;
                    }
                }
                _ => waiting.extend(
                    [[a, b]].into_iter().chain(pairs.into_iter().find(|&pair| known(unions, pair).is_none())),
                ),
            }
        }
    }

    /// The family of a circuit, whatever order or vtree it was built along.
    pub fn add_circuit(&mut self, circuit: &Circuit, run: &Run) -> Result<FamilyId> {
        self.add_image(circuit, &|item| vec![item as u32], run)
    }

    /// The same, with each item of the circuit replaced by a set of the store's.
    pub fn add_image(&mut self, circuit: &Circuit, image: Image, run: &Run) -> Result<FamilyId> {
        Ok(self.add_nodes(circuit, image, usize::MAX, run)?.unwrap_or(EMPTY))
    }

    /// As [`add_circuit`](Self::add_circuit), but it gives up once it has had to remember `most` new results.
    /// Another try goes on from there.
    pub fn try_add_circuit(&mut self, circuit: &Circuit, most: usize, run: &Run) -> Result<Option<FamilyId>> {
        self.add_nodes(circuit, &|item| vec![item as u32], self.results.len().saturating_add(most), run)
    }

    fn add_nodes(
        &mut self,
        circuit: &Circuit,
        image: Image,
        most: usize,
        run: &Run,
    ) -> Result<Option<FamilyId>> {
        run.report("reducing", 0, 0, "");
        run.check()?;
        let mut families = vec![UNIT];
        for item in 0..circuit.item_count() {
            families.push(self.add_set(image(item))?);
        }
        for node in circuit.inner() {
            if self.results.len() > most {
                return Ok(None);
            } else if (node as usize).is_multiple_of(CHECK_EVERY) {
                run.check()?;
            }
            let (terms, mut family) = (circuit.terms(node), EMPTY);
            let halves = |term: &circuit::Term| term.map(|half| families[half as usize]);
            if let [without, with] = terms[..]
                && let ([UNIT, without], [single, with]) = (halves(&without), halves(&with))
                && let Node { level, children: [EMPTY, UNIT] } = self.plain.nodes[single as usize]
                && level < self.plain.level(without).min(self.plain.level(with))
            {
                // It is a ZDD node in this order already.
                family = self.plain.node(level, [without, with])?;
            } else {
                for [first, second] in terms.iter().map(halves) {
                    let term = self.apply(Operation::Join, first, second, run)?;
                    family = self.apply(Operation::Union, family, term, run)?;
                }
            }
            families.push(family);
        }
        Ok(Some(circuit.root.map_or(EMPTY, |root| families[root as usize])))
    }

    /// The family of some sets of items.
    pub fn add_sets(&mut self, sets: Vec<Vec<u32>>, run: &Run) -> Result<FamilyId> {
        let alone = sets.into_iter().map(|set| run.check().and_then(|()| self.add_set(set)));
        let mut families: Vec<FamilyId> = alone.collect::<Result<_>>()?;
        while families.len() > 1 {
            let unite = |pair: &[FamilyId]| self.apply(Operation::Union, pair[0], pair[pair.len() - 1], run);
            families = families.chunks(2).map(unite).collect::<Result<_>>()?;
        }
        Ok(families.pop().unwrap_or(EMPTY))
    }

    fn add_set(&mut self, mut set: Vec<u32>) -> Result<FamilyId> {
        set.iter_mut().for_each(|item| *item = self.level_of[*item as usize]);
        set.sort_unstable();
        set.dedup();
        set.into_iter().rev().try_fold(UNIT, |rest, level| self.plain.node(level, [EMPTY, rest]))
    }

    /// A family's reduced ZDD, with one inner node for each of its nodes.
    pub fn to_circuit(&self, family: FamilyId) -> Result<Circuit> {
        let nodes = &self.plain.nodes[..=family.max(UNIT) as usize];
        let used = self.reached(family);
        let mut circuit = Circuit::new(self.order.len());
        let mut copies = vec![None; nodes.len()];
        copies[UNIT as usize] = Some(circuit::UNIT);
        for (id, node) in nodes.iter().enumerate().skip(2).filter(|&(id, _)| used[id]) {
            let halves = [circuit::UNIT, circuit::literal(self.order[node.level as usize])];
            let terms = halves
                .into_iter()
                .zip(node.children)
                .filter_map(|(half, child)| Some([half, copies[child as usize]?]));
            copies[id] = circuit.push(terms)?;
        }
        circuit.root = copies[family as usize];
        Ok(circuit)
    }
}

//! Families into the store and out of it.

use frontis_sdk::Result;

use super::{EMPTY, FamilyId, Operation, Store, UNIT};
use crate::model::Run;
use crate::model::circuit::{self, Circuit};
use crate::sweep::layers::Layers;

const CHECK_EVERY: usize = 1 << 12;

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
        run.report("reducing", 0, 0, "");
        let mut families = vec![UNIT];
        for item in 0..circuit.item_count() {
            families.push(self.plain.node(self.level_of[item], [EMPTY, UNIT])?);
        }
        for node in circuit.inner() {
            if (node as usize).is_multiple_of(CHECK_EVERY) {
                run.check()?;
            }
            let mut family = EMPTY;
            for &[first, second] in circuit.terms(node).iter() {
                let term =
                    self.apply(Operation::Join, families[first as usize], families[second as usize], run)?;
                family = self.apply(Operation::Union, family, term, run)?;
            }
            families.push(family);
        }
        Ok(circuit.root.map_or(EMPTY, |root| families[root as usize]))
    }

    /// A family's reduced ZDD, with one inner node for each of its nodes.
    pub fn to_circuit(&self, family: FamilyId) -> Result<Circuit> {
        let nodes = &self.plain.nodes[..=family.max(UNIT) as usize];
        let mut used = vec![false; nodes.len()];
        used[family as usize] = true;
        for (id, node) in nodes.iter().enumerate().rev() {
            if used[id] {
                node.children.iter().for_each(|&child| used[child as usize] = true);
            }
        }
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

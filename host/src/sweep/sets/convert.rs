//! Families into the store and out of it.

use frontis_sdk::Result;

use super::shares::{each, share_for};
use super::{EMPTY, FamilyId, Operation, Store, UNIT};
use crate::model::Run;
use crate::model::circuit::{self, Circuit, DEAD};
use crate::sweep::layers::{Layer, Layers};

const CHECK_EVERY: usize = 1 << 12;
/// How many nodes of a circuit are added in one batch.
const MOST_IN_A_BATCH: usize = 1 << 18;

type Image<'a> = &'a dyn Fn(usize) -> Vec<u32>;

impl Store {
    /// The union of each run of families. `sizes` are the runs' lengths.
    fn unite_runs(
        &mut self,
        mut all: Vec<FamilyId>,
        mut sizes: Vec<u32>,
        run: &Run,
    ) -> Result<Vec<FamilyId>> {
        while sizes.iter().any(|&size| size > 1) {
            let (mut pairs, mut rest) = ([Vec::new(), Vec::new()], &all[..]);
            for size in &mut sizes {
                for pair in rest.split_off(..*size as usize).unwrap_or_default().chunks(2) {
                    pairs[0].push(pair[0]);
                    pairs[1].push(pair[pair.len() - 1]);
                }
                *size = size.div_ceil(2);
            }
            all = self.apply_all(Operation::Union, [&pairs[0], &pairs[1]], run)?;
        }
        let mut all = all.into_iter();
        Ok(sizes.iter().map(|&size| if size == 0 { EMPTY } else { all.next().unwrap_or(EMPTY) }).collect())
    }

    /// For each state, the union of the families that one choice leads to.
    fn after(
        &mut self,
        choice: usize,
        layer: &Layer,
        below: &[FamilyId],
        run: &Run,
    ) -> Result<Vec<FamilyId>> {
        let (mut families, share) = (vec![EMPTY; layer.len()], share_for(layer.len()));
        // The states that have several such families, with how many and which.
        let guessing = each(families.chunks_mut(share).zip((0..).step_by(share)), |(families, first)| {
            let (mut states, mut sizes, mut all) = (Vec::new(), Vec::new(), Vec::new());
            for (family, state) in families.iter_mut().zip(first..) {
                let (own, before) = (layer.children(state).filter(|own| own.1 == choice), all.len());
                all.extend(own.map(|(child, _)| below[child]).filter(|&family| family != EMPTY));
                if all.len() > before + 1 {
                    states.push(state as u32);
                    sizes.push((all.len() - before) as u32);
                } else if all.len() > before {
                    *family = all.swap_remove(before);
                }
            }
            [states, sizes, all]
        });
        let [states, sizes, all] =
            [0, 1, 2].map(|list| guessing.iter().map(|own| &own[list][..]).collect::<Vec<_>>().concat());
        drop(guessing);
        for (state, family) in states.into_iter().zip(self.unite_runs(all, sizes, run)?) {
            families[state as usize] = family;
        }
        Ok(families)
    }

    /// The family of some layers: at each state, the union over its guesses.
    pub fn add_layers(&mut self, layers: Layers, run: &Run) -> Result<FamilyId> {
        self.add_layers_of(1, layers, run)
    }

    /// The family of signed sets of some layers.
    pub fn add_signed_layers(&mut self, layers: Layers, run: &Run) -> Result<FamilyId> {
        let levels = 2 * self.order.len() as u32;
        let signed = self.signed.get_or_insert_with(|| Box::new(Self::new(&Vec::from_iter(0..levels))));
        let family = signed.add_layers_of(2, layers, run)?;
        signed.forget();
        tracing::info!("the ternary diagram has {} nodes", signed.plain.len());
        Ok(family)
    }

    /// Each layer becomes a level for each of its choices other than skipping, of which there are `marks`.
    fn add_layers_of(&mut self, marks: usize, layers: Layers, run: &Run) -> Result<FamilyId> {
        let (levels, last) = (layers.layers.len(), layers.accepted.iter());
        let mut below: Vec<FamilyId> = last.map(|&accepted| if accepted { UNIT } else { EMPTY }).collect();
        for (level, layer) in layers.layers.into_iter().enumerate().rev() {
            run.report("reducing", levels - level, levels, format_args!("{} nodes", self.plain.len()));
            run.check()?;
            let mut families = self.after(0, &layer, &below, run)?;
            for mark in (0..marks).rev() {
                let marked = self.after(1 + mark, &layer, &below, run)?;
                families = self.plain.nodes_at((marks * level + mark) as u32, [families, marked], run)?;
            }
            below = families;
        }
        Ok(below.first().copied().unwrap_or(EMPTY))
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
        self.add_nodes(circuit, &|item| vec![item as u32], self.remembered.saturating_add(most), run)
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
        // A node that takes set operations waits for the wave after those of its children.
        let (mut wave_of, mut waves) = (vec![0_u32; circuit.node_count()], Vec::<Vec<circuit::Node>>::new());
        for node in circuit.inner() {
            if (node as usize).is_multiple_of(CHECK_EVERY) {
                run.check()?;
            }
            let terms = circuit.terms(node);
            let wave = terms.iter().flatten().map(|&child| wave_of[child as usize]).max().unwrap_or(0);
            let decision = if wave == 0 { self.as_decision(&terms, &families) } else { None };
            families.push(decision.map_or(Ok(EMPTY), |(level, children)| self.plain.node(level, children))?);
            if decision.is_none() {
                waves.resize_with(waves.len().max(wave as usize + 1), Vec::new);
                waves[wave as usize].push(node);
                wave_of[node as usize] = wave + 1;
            }
        }
        drop(wave_of);
        // Small batches keep a try from going far past what it may do.
        let size = if most == usize::MAX { MOST_IN_A_BATCH } else { 16 };
        for batch in waves.iter().flat_map(|wave| wave.chunks(size)) {
            if self.remembered > most {
                return Ok(None);
            }
            run.check()?;
            let (mut halves, mut sizes) = ([Vec::new(), Vec::new()], Vec::new());
            for terms in batch.iter().map(|&node| circuit.terms(node)) {
                sizes.push(terms.len() as u32);
                (0..2).for_each(|side| {
                    halves[side].extend(terms.iter().map(|own| families[own[side] as usize]))
                });
            }
            let terms = self.apply_all(Operation::Join, [&halves[0], &halves[1]], run)?;
            for (&node, family) in batch.iter().zip(self.unite_runs(terms, sizes, run)?) {
                families[node as usize] = family;
            }
        }
        Ok(Some(circuit.root.map_or(EMPTY, |root| families[root as usize])))
    }

    /// The level and the children of terms that make a ZDD node in this order already.
    fn as_decision(&self, terms: &[circuit::Term], families: &[FamilyId]) -> Option<(u32, [FamilyId; 2])> {
        let halves = |term: circuit::Term| term.map(|half| families[half as usize]);
        let ([UNIT, without], [single, with]) = (match *terms {
            [with] => ([UNIT, EMPTY], halves(with)),
            [without, with] => (halves(without), halves(with)),
            _ => return None,
        }) else {
            return None;
        };
        let node = self.plain.nodes[single as usize];
        let is_on_top = node.level < self.plain.level(without).min(self.plain.level(with));
        (node.children == [EMPTY, UNIT] && is_on_top).then_some((node.level, [without, with]))
    }

    /// The family of some sets of items.
    pub fn add_sets(&mut self, sets: Vec<Vec<u32>>, run: &Run) -> Result<FamilyId> {
        let alone = sets.into_iter().map(|set| run.check().and_then(|()| self.add_set(set)));
        let families: Vec<FamilyId> = alone.collect::<Result<_>>()?;
        let sizes = vec![families.len() as u32];
        Ok(self.unite_runs(families, sizes, run)?[0])
    }

    fn add_set(&mut self, mut set: Vec<u32>) -> Result<FamilyId> {
        set.iter_mut().for_each(|item| *item = self.level_of[*item as usize]);
        set.sort_unstable();
        set.dedup();
        set.into_iter().rev().try_fold(UNIT, |rest, level| self.plain.node(level, [EMPTY, rest]))
    }

    /// A family's reduced ZDD, with one inner node for each of its nodes. Their order is the same on every run.
    pub fn to_circuit(&self, family: FamilyId) -> Result<Circuit> {
        let mut circuit = Circuit::new(self.order.len());
        let mut copies = vec![DEAD; family.max(UNIT) as usize + 1];
        copies[UNIT as usize] = circuit::UNIT;
        for (ids, &item) in self.plain.by_level(family).into_iter().zip(&self.order).rev() {
            let copy =
                |&id: &FamilyId| self.plain.nodes[id as usize].children.map(|own| copies[own as usize]);
            let children: Vec<_> = ids.iter().map(copy).collect();
            ids.iter().zip(circuit.node_count()..).for_each(|(&id, node)| copies[id as usize] = node as u32);
            circuit.push_decisions(item, children.into())?;
        }
        circuit.root = Some(copies[family as usize]).filter(|&root| root != DEAD);
        Ok(circuit)
    }
}

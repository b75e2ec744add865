//! Steps and joins. A state is the set of matched vertices, one bit each.

use abi_stable::std_types::{ROk, RSlice, RString, RVec};
use frontis_sdk::{BEFORE_FIRST_LEVEL, Joined, JoinerAbi, MachineAbi, Reply, Rows, Successors};
use serde_json::{Value, json};

use crate::{Matchings, send};

pub struct Steps {
    pub of: Matchings,
    pub order: Vec<u32>,
    pub label_parts: bool,
}

impl Steps {
    fn met_by(&self, edges: &[u32]) -> u64 {
        edges.iter().flat_map(|&edge| self.of.ends[edge as usize]).fold(0, |met, vertex| met | 1 << vertex)
    }
}

/// The move that makes each of these a part, complete at once.
fn completing(parts: Vec<Vec<u32>>) -> Value {
    let joins = parts
        .iter()
        .enumerate()
        .flat_map(|(number, part)| part.iter().map(move |vertex| json!([vertex, number])));
    json!({ "joins": joins.collect::<Value>(), "becomes": vec![Value::Null; parts.len()] })
}

impl MachineAbi for Steps {
    fn words(&self) -> u32 {
        1
    }

    fn start(&self) -> Reply<RVec<u64>> {
        ROk(vec![0].into())
    }

    /// A skip's code is the set of vertices that leave unmatched; a take's is all ones.
    fn expand(&self, level: u32, states: RSlice<'_, u64>, out: &mut Successors) -> Reply<()> {
        let (edge, later) = (self.order[level as usize], self.met_by(&self.order[level as usize + 1..]));
        *out = Successors::default();
        for (parent, &matched) in states.iter().enumerate() {
            let skipped = (0, matched, self.met_by(&[edge]) & !later & !matched);
            let taken = self.of.add(matched, edge).map(|matched| (1, matched, u64::MAX));
            for (choice, matched, code) in [skipped].into_iter().chain(taken) {
                out.states.push(matched & later);
                out.arcs.push((parent as u32) << 2 | choice);
                out.moves.extend(self.label_parts.then_some(code));
            }
        }
        ROk(())
    }

    fn accept(&self, states: RSlice<'_, u64>) -> Reply<RVec<bool>> {
        ROk(vec![true; states.len()].into())
    }

    fn part_moves(&self, level: u32, codes: RSlice<'_, u64>) -> Reply<RString> {
        let alone = |set: u64| (0..self.of.vertices).filter(|v| set >> v & 1 == 1).map(|v| vec![v]).collect();
        let parts = |&code: &u64| match (level, code) {
            (BEFORE_FIRST_LEVEL, _) => alone(!self.met_by(&self.order)),
            (_, u64::MAX) => vec![self.of.ends[self.order[level as usize] as usize].to_vec()],
            _ => alone(code),
        };
        send(codes.iter().map(parts).map(completing).collect())
    }
}

fn states(rows: Rows<'_>) -> Vec<u64> {
    rows.words.as_slice().chunks(rows.stride as usize).map(|row| row[rows.offset as usize]).collect()
}

impl JoinerAbi for Matchings {
    fn words(&self) -> u32 {
        1
    }

    fn leaf(&self, edge: u32, out: &mut Joined) -> Reply<()> {
        out.states = [0].into_iter().chain(self.add(0, edge)).collect();
        out.origins = (0..out.states.len() as u32).collect();
        ROk(())
    }

    fn signatures(&self, _node: u32, rows: Rows<'_>) -> Reply<RVec<[u64; 2]>> {
        ROk(states(rows).into_iter().map(|matched| [matched; 2]).collect())
    }

    fn join(
        &self,
        _node: u32,
        left: Rows<'_>,
        right: Rows<'_>,
        pairs: RSlice<'_, [u32; 2]>,
        out: &mut Joined,
    ) -> Reply<()> {
        let (left, right) = (states(left), states(right));
        *out = Joined::default();
        for (origin, &[a, b]) in pairs.iter().enumerate() {
            if left[a as usize] & right[b as usize] == 0 {
                out.states.push(left[a as usize] | right[b as usize]);
                out.origins.push(origin as u32);
            }
        }
        ROk(())
    }

    fn accept(&self, rows: Rows<'_>) -> Reply<RVec<bool>> {
        ROk(vec![true; states(rows).len()].into())
    }
}

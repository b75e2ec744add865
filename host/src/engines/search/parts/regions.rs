//! First partitions: regions that grow from random seeds, the lightest first.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use fastrand::Rng;

use super::map::{Map, NONE};

/// Connected parts that cover the map; `None` if there cannot be that many.
pub(super) fn grow(map: &Map, parts: usize, random: &mut Rng) -> Option<Vec<u32>> {
    let seeds = seeds(map, parts, random).filter(|seeds| seeds.len() == parts)?;
    let mut part_of = vec![NONE; map.len()];
    let weight =
        |vertex: u32| map.loads.first().map_or(1.0, |load| load.weights[vertex as usize] / load.unit);
    let (mut rims, mut lightest) = (Vec::new(), BinaryHeap::new());
    // In thousandths of a usual vertex, so that weights can be ordered.
    let rounded = |vertex: u32| (1000.0 * weight(vertex)) as i64;
    for (part, &seed) in seeds.iter().enumerate() {
        part_of[seed as usize] = part as u32;
        rims.push(map.ties(seed).iter().map(|&(other, _)| other).collect::<VecDeque<u32>>());
        lightest.push(Reverse((rounded(seed), part)));
    }
    while let Some(Reverse((sum, part))) = lightest.pop() {
        if let Some(vertex) =
            std::iter::from_fn(|| rims[part].pop_front()).find(|&next| part_of[next as usize] == NONE)
        {
            part_of[vertex as usize] = part as u32;
            rims[part].extend(map.ties(vertex).iter().map(|&(other, _)| other));
            lightest.push(Reverse((sum.saturating_add(rounded(vertex)), part)));
        }
    }
    (!part_of.contains(&NONE)).then_some(part_of)
}

/// The roots, or else random vertices. Each component gets at least one, and the heavier ones more.
fn seeds(map: &Map, parts: usize, random: &mut Rng) -> Option<Vec<u32>> {
    if map.is_root.contains(&true) {
        return Some((0..map.len() as u32).filter(|&vertex| map.is_root[vertex as usize]).collect());
    }
    let mut components = components(map);
    let weigh = |vertices: &Vec<u32>| -> f64 {
        vertices
            .iter()
            .map(|&vertex| map.loads.first().map_or(1.0, |load| load.weights[vertex as usize]))
            .sum()
    };
    let (weights, mut shares) = (components.iter().map(weigh).collect::<Vec<_>>(), vec![1; components.len()]);
    for _ in 0..parts.checked_sub(components.len())? {
        let roomy = (0..components.len()).filter(|&own| shares[own] < components[own].len());
        let per_part = |own: usize| weights[own] / (shares[own] as f64 + 0.5);
        let neediest = roomy.max_by(|&a, &b| per_part(a).total_cmp(&per_part(b)))?;
        shares[neediest] += 1;
    }
    components.iter_mut().for_each(|vertices| random.shuffle(vertices));
    Some(components.iter().zip(shares).flat_map(|(vertices, share)| &vertices[..share]).copied().collect())
}

pub(super) fn components(map: &Map) -> Vec<Vec<u32>> {
    let (mut is_seen, mut components) = (vec![false; map.len()], Vec::new());
    for first in 0..map.len() as u32 {
        let (mut waiting, mut component) = (vec![first], Vec::new());
        while let Some(vertex) = waiting.pop() {
            if !std::mem::replace(&mut is_seen[vertex as usize], true) {
                component.push(vertex);
                waiting.extend(map.ties(vertex).iter().map(|&(other, _)| other));
            }
        }
        components.extend((!component.is_empty()).then_some(component));
    }
    components
}

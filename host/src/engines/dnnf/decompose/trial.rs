//! Fits the model of work to the constraints at hand, by making the nodes of a tree that are small.

use frontis_sdk::Result;

use super::tree::{Model, PAIRS_PER_NODE, PAIRS_PER_STATE, Tree};
use super::{Search, VtreeOf};
use crate::engines::dnnf::join::{Layer, join, leaf};
use crate::engines::dnnf::rules::Rules;

pub(super) struct Trial {
    pub model: Model,
    /// The work of the whole tree: what was measured, and the model's word for the rest.
    pub work: f64,
    /// The part that was measured.
    pub spent: f64,
}

/// A slope through the origin, which starts at 1 and follows the heaviest points.
struct Slope {
    rise: f64,
    run: f64,
}

impl Slope {
    const START: Self = Self { rise: 1000.0, run: 1000.0 };

    fn add(&mut self, run: f32, rise: f64, weight: usize) {
        self.rise += rise * weight as f64;
        self.run += f64::from(run) * weight as f64;
    }

    fn value(&self) -> f32 {
        (self.rise / self.run) as f32
    }
}

impl Search<'_> {
    /// Makes nodes until about `budget` pairs are tried, but none that would take much of it alone.
    pub(super) fn trial(&self, tree: &Tree, budget: f64) -> Result<Trial> {
        let VtreeOf { vtree, numbers } = self.vtree(tree);
        let rules = Rules::new(self.instance, &vtree)?;
        let mut layers: Vec<Option<Box<Layer<()>>>> = tree.cuts.iter().map(|_| None).collect();
        let (mut growth, mut thinning, mut spent, mut untried) =
            (Slope::START, Slope::START, 0.0, Vec::new());
        for place in tree.bottom_up() {
            let mut child = |child: u32| match (child as usize) < tree.leaves() && spent < budget {
                true => leaf(&rules, numbers[child as usize]).map(Some),
                false => Ok(layers[child as usize].take().map(|layer| *layer)),
            };
            let children = child(tree.joins[place][0])?.zip(child(tree.joins[place][1])?);
            let all_pairs =
                |(left, right): &(Layer<()>, Layer<()>)| (left.states.len() * right.states.len()) as f64;
            let share = f64::from(-thinning.value() * tree.thinning[place]).exp();
            let is_small = |both: &_| spent < budget && all_pairs(both) * share < budget / 4.0;
            let Some(children) = children.filter(is_small) else {
                untried.push(place);
                continue;
            };
            let node = tree.leaves() + place;
            let layer = join(&rules, numbers[node], [&children.0, &children.1], self.run)?;
            let (states, pairs) = (layer.states.len(), layer.pairs);
            spent += pairs as f64 + PAIRS_PER_STATE * states as f64;
            growth.add(tree.cuts[node].size, (states.max(1) as f64).ln(), states);
            if (pairs as f64) < all_pairs(&children) {
                thinning.add(tree.thinning[place], (all_pairs(&children) / pairs.max(1) as f64).ln(), pairs);
            }
            layers[node] = Some(Box::new(layer));
        }
        spent += PAIRS_PER_NODE * (tree.joins.len() - untried.len()) as f64;
        let model = Model { growth: growth.value(), thinning: thinning.value() };
        let rest: f64 = untried.into_iter().map(|place| tree.work_at(place, &model)).sum();
        Ok(Trial { model, work: spent + rest, spent })
    }
}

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
    /// Makes nodes, cheapest first, until about `budget` pairs are spent.
    pub(super) fn trial(&self, tree: &Tree, budget: f64) -> Result<Trial> {
        let VtreeOf { vtree, numbers } = self.vtree(tree);
        let rules = Rules::new(self.instance, &vtree)?;
        // A join's turn comes with the dearest one in its subtree.
        let (mut order, mut turns) = (tree.bottom_up(), vec![0.0_f64; tree.cuts.len()]);
        for &join in &order {
            let [left, right] = tree.joins[join].map(|child| turns[child as usize]);
            turns[tree.leaves() + join] = tree.work_at(join, &Model::PLAIN).max(left).max(right);
        }
        order.sort_by(|a, b| turns[tree.leaves() + a].total_cmp(&turns[tree.leaves() + b]));
        let mut layers: Vec<Option<Box<Layer<()>>>> = tree.cuts.iter().map(|_| None).collect();
        let (mut growth, mut thinning, mut spent, mut done) = (Slope::START, Slope::START, 0.0, 0);
        for &place in &order {
            let child = |child: u32| match layers[child as usize].take() {
                Some(layer) => Ok(*layer),
                None => leaf(&rules, numbers[child as usize]),
            };
            let [left, right] = tree.joins[place].map(child);
            let (left, right, node) = (left?, right?, tree.leaves() + place);
            let all_pairs = left.states.len() as f64 * right.states.len() as f64;
            if spent + all_pairs * f64::from(-thinning.value() * tree.thinning[place]).exp() > budget {
                break;
            }
            let layer = join(&rules, numbers[node], [&left, &right], self.run)?;
            let states = layer.states.len();
            spent += PAIRS_PER_NODE + layer.pairs as f64 + PAIRS_PER_STATE * states as f64;
            growth.add(tree.cuts[node].size, (states.max(1) as f64).ln(), states);
            if (layer.pairs as f64) < all_pairs {
                thinning.add(tree.thinning[place], (all_pairs / layer.pairs.max(1) as f64).ln(), layer.pairs);
            }
            layers[node] = Some(Box::new(layer));
            done += 1;
        }
        let model = Model { growth: growth.value(), thinning: thinning.value() };
        let rest: f64 = order[done..].iter().map(|&join| tree.work_at(join, &model)).sum();
        Ok(Trial { model, work: spent + rest, spent })
    }
}

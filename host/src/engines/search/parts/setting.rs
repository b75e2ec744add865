//! An instance as a map to partition, and the way from a partition back to a set of items.

use fastrand::Rng;
use frontis_sdk::{Capability, EdgeId, Graph, PartBound, Result, Solution, Universe};

use super::map::{Load, Map, NONE};
use super::regions;
use crate::engines::interface::Task;
use crate::model::growing_forest;

/// Which edges of its parts a solution holds.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Induced,
    /// The cheapest spanning tree of each.
    Forest,
}

pub(super) struct Setting {
    pub map: Map,
    graph: Graph,
    universe: Universe,
    /// One for each of the map's loads.
    bounds: Vec<PartBound>,
    pub parts: Option<usize>,
    form: Form,
    /// The edges, cheapest first.
    by_cost: Vec<EdgeId>,
    /// What it would cost to cut each edge, if no group of vertices mattered.
    ties: Vec<f32>,
    /// For each edge, whether it lies in a group that had better not be split; empty if there are none.
    is_in_group: Vec<bool>,
    /// How many times as strong those ties are.
    loyalty: f32,
}

impl Setting {
    pub fn new(Task { instance, costs, .. }: Task, random: &mut Rng) -> Result<Self> {
        let (graph, universe) = (instance.graph.clone(), instance.universe);
        let bounds = instance.part_bounds()?;
        let limit = |limit: Option<i128>, none: f64| limit.map_or(none, |limit| limit as f64);
        let load = |bound: &PartBound| {
            let weights = bound.weights.iter().map(|&weight| weight as f64).collect();
            Load::new(weights, limit(bound.min, f64::NEG_INFINITY), limit(bound.max, f64::INFINITY))
        };
        let is_root = graph.mark(instance.shape.roots.as_deref().unwrap_or_default());
        let of_edge = costs
            .of_item()
            .filter(|of_item| universe == Universe::Edges && of_item.iter().any(|&cost| cost != 0));
        let mut by_cost: Vec<EdgeId> = graph.edges().collect();
        by_cost.sort_by_key(|edge| of_edge.map(|costs| costs[edge.index()]));
        let limited =
            instance.constraints.iter().filter_map(|one| one.limits()).filter(|limits| limits.max.is_some());
        let measures =
            limited.map(|limits| &limits.measure).chain((!costs.maximizes()).then(|| costs.measure()));
        let groupings: Vec<_> = measures.filter_map(|measure| measure.split_groups()).collect();
        let is_in_group = |edge: EdgeId| {
            let [u, v] = graph.ends(edge);
            groupings.iter().any(|group| group[u.index()].is_some() && group[u.index()] == group[v.index()])
        };
        let mut own = Self {
            map: Map::new([], bounds.iter().map(load).collect(), is_root),
            is_in_group: graph.edges().filter(|_| !groupings.is_empty()).map(is_in_group).collect(),
            ties: vec![1.0; graph.edge_count()],
            parts: instance.shape.parts,
            form: Form::Induced,
            loyalty: 1.0,
            graph,
            universe,
            bounds,
            by_cost,
        };
        own.draw_ties();
        own.choose_form(instance, random)?;
        if let Some(costs) = of_edge {
            // A forest holds few edges of a part, so it is the dear ones that are better cut.
            let dearest = costs.iter().max().map_or(0.0, |&cost| cost.max(0) as f64);
            let even = if own.form == Form::Forest { 1.1 * dearest } else { 0.0 };
            let largest = costs.iter().map(|&cost| cost.abs() as f64).fold(1.0, f64::max);
            let scale = if largest > 1e6 { largest } else { 1.0 };
            own.ties = costs.iter().map(|&cost| ((even - cost as f64) / scale) as f32).collect();
            own.draw_ties();
        }
        Ok(own)
    }

    /// Whether a solution holds every edge inside its parts.
    pub fn is_induced(&self) -> bool {
        self.form == Form::Induced
    }

    fn draw_ties(&mut self) {
        let loyalty =
            |edge: EdgeId| if self.is_in_group.get(edge.index()) == Some(&true) { self.loyalty } else { 1.0 };
        let edges = self
            .graph
            .edges()
            .map(|edge| (self.graph.ends(edge).map(|end| end.0), self.ties[edge.index()] * loyalty(edge)));
        self.map =
            Map::new(edges, std::mem::take(&mut self.map.loads), std::mem::take(&mut self.map.is_root));
    }

    /// The constraints that are not about weights say, of any partition, which form they want.
    fn choose_form(&mut self, instance: &crate::model::Instance, random: &mut Rng) -> Result<()> {
        let parts = self.parts.unwrap_or_else(|| regions::components(&self.map).len());
        let Some(part_of) =
            regions::grow(&self.map, parts, random).filter(|_| self.universe == Universe::Edges)
        else {
            return Ok(());
        };
        let mut passed = [0; 2];
        for (form, passed) in [Form::Induced, Form::Forest].into_iter().zip(&mut passed) {
            self.form = form;
            let items = self.items(&part_of);
            for constraint in instance.constraints.iter().filter(|one| !one.offers(Capability::PartBounds)) {
                *passed += usize::from(constraint.check(&items)?.is_none());
            }
        }
        self.form = if passed[1] > passed[0] { Form::Forest } else { Form::Induced };
        Ok(())
    }

    /// Draws anew what the map leaves open: how much groups matter, and a range of weights within each
    /// ratio. That range holds the parts of `around` if it can.
    pub fn vary(&mut self, around: Option<&[u32]>, parts: usize, random: &mut Rng) {
        if !self.is_in_group.is_empty() && random.u8(..8) == 0 {
            self.loyalty = 30_f32.powf(random.f32());
            self.draw_ties();
        }
        for (load, bound) in self.map.loads.iter_mut().zip(&self.bounds) {
            let Some((above, below)) = bound.ratio else { continue };
            let (ratio, mean) =
                (above as f64 / below as f64, load.weights.iter().sum::<f64>() / parts as f64);
            let sums = around.map_or(vec![mean], |part_of| load.sums(part_of, parts));
            let (lightest, heaviest) =
                sums.iter().fold((mean, mean), |(least, most), &sum| (least.min(sum), most.max(sum)));
            let least = lightest + (heaviest / ratio - lightest) * random.f64();
            load.min = bound.min.map_or(least, |min| least.max(min as f64));
            load.max = bound.max.map_or(least * ratio, |max| (least * ratio).min(max as f64));
        }
    }

    /// The fewest and the most parts that the shape and the bounds allow.
    pub fn part_counts(&self) -> [usize; 2] {
        let mut counts = self.parts.map_or([1, self.map.len()], |parts| [parts; 2]);
        for bound in self.bounds.iter().filter(|_| self.parts.is_none()) {
            let total = bound.weights.iter().map(|&weight| weight as f64).sum::<f64>();
            let times =
                |limit: Option<i128>| limit.filter(|&limit| limit > 0).map(|limit| total / limit as f64);
            counts[0] = counts[0].max(times(bound.max).map_or(0, |parts| parts.ceil() as usize));
            counts[1] = counts[1].min(times(bound.min).map_or(usize::MAX, |parts| parts as usize));
        }
        let fewest = counts[0].clamp(1, self.map.len().max(1));
        [fewest, counts[1].clamp(fewest, self.map.len().max(1))]
    }

    /// The ascending items of the solution that has these parts.
    pub fn items(&self, part_of: &[u32]) -> Vec<u32> {
        if self.universe == Universe::Vertices {
            return (0..part_of.len() as u32).filter(|&vertex| part_of[vertex as usize] == NONE).collect();
        }
        let is_inside = |edge: &EdgeId| {
            let [u, v] = self.graph.ends(*edge);
            part_of[u.index()] == part_of[v.index()]
        };
        if self.form == Form::Induced {
            return self.graph.edges().filter(is_inside).map(|edge| edge.0).collect();
        }
        let joins_two_trees = growing_forest(&self.graph);
        let mut forest: Vec<u32> = self
            .by_cost
            .iter()
            .copied()
            .filter(is_inside)
            .filter(joins_two_trees)
            .map(|edge| edge.0)
            .collect();
        forest.sort_unstable();
        forest
    }

    /// Each vertex's part in a set, and the number of parts.
    pub fn parts_of(&self, items: impl Iterator<Item = usize>) -> (Vec<u32>, usize) {
        let (parts, mut part_of) =
            (Solution::new(&self.graph, self.universe, items).parts(), vec![NONE; self.map.len()]);
        for (part, number) in parts.iter().zip(0..) {
            part.iter().for_each(|vertex| part_of[vertex.index()] = number);
        }
        (part_of, parts.len())
    }
}

//! Solves a few neighbouring parts exactly, on a map contracted so far that a diagram can.
//!
//! Only vertices of one part are contracted, so the plan in hand is still a solution there.

use frontis_sdk::client::{PluginHandle, Settings};
use frontis_sdk::{
    Constraint, Definition, Graph, Layout, Machine, PartBound, PartBounds, PartForm, Partition, Result,
    Shape, Solution, Steps, Universe, VertexId,
};

use super::breed::Excerpt;
use super::map::{Ladder, Map};
use super::setting::Setting;
use crate::engines::interface::{Question, Role, Task};
use crate::engines::search::scene::{Reach, Scene, Tactic};
use crate::model::{Board, Costs, Instance, Options, meet_bound};

/// The work that one contracted map may take.
const EFFORT: u64 = 40_000;
/// A usual tie is rounded to at least this many units.
const LEAST_UNITS: f64 = 8.0;

pub(crate) struct Contraction {
    setting: Setting,
    /// The number of clusters.
    reach: Reach,
}

impl Contraction {
    pub fn start(scene: &mut Scene) -> Result<Box<dyn Tactic>> {
        let setting = Setting::new(scene.task, &mut scene.random)?;
        match setting.is_induced() {
            true => Ok(Box::new(Self { setting, reach: Reach::new(30.0) })),
            false => Err(frontis_sdk::Error::input("the edges inside the parts matter")),
        }
    }
}

impl Tactic for Contraction {
    fn attempt(&mut self, scene: &mut Scene) -> Result<bool> {
        let Some((_, items)) = scene.current() else { return Ok(false) };
        let (part_of, parts) = self.setting.parts_of(items.iter().map(|&item| item as usize));
        self.setting.vary(Some(&part_of), parts, &mut scene.random);
        let (map, random) = (&self.setting.map, &mut scene.random);
        let excerpt =
            Excerpt::new(map, &part_of, random.u32(..map.len() as u32), random.usize(2..=3), random);
        let ladder = Ladder::new(&excerpt.map, excerpt.part_of.clone(), self.reach.size(), random);
        scene.run.spend(map.len())?;
        let solved = solve(
            ladder.coarsest(&excerpt.map),
            &ladder.gather(&excerpt.part_of),
            excerpt.parts.len(),
            scene,
        );
        let solved = scene.unless_spent(solved)?;
        self.reach.adapt(solved.is_some(), excerpt.map.len());
        if let Some(better) = solved.flatten() {
            scene.propose(&self.setting.items(&excerpt.replacing(&part_of, &ladder.spread(better))))?;
        }
        Ok(true)
    }
}

/// The partition of a map that cuts least, if it cuts less than `known`.
fn solve(map: &Map, known: &[u32], parts: usize, scene: &Scene) -> Result<Option<Vec<u32>>> {
    let ends = map.edges().map(|([u, v], _)| (u as usize, v as usize));
    let graph = Graph::new((0..map.len()).map(|vertex| vertex.to_string()), ends)?;
    let roots: Vec<VertexId> = graph.vertices().filter(|vertex| map.is_root[vertex.index()]).collect();
    let mut shape = if roots.is_empty() { Shape::of_parts(Some(parts)) } else { Shape::of_roots(roots) };
    shape.universe = Some(Universe::Edges);
    let bound = |load: &super::map::Load| {
        let weights: Vec<i128> = load.weights.iter().map(|&weight| weight as i128).collect();
        let [min, max] =
            [load.min.ceil(), load.max.floor()].map(|limit| limit.is_finite().then_some(limit as i128));
        PartBound::new(&weights, min, max)
    };
    let partition = Partition { form: PartForm::Induced, parts: shape.parts, roots: shape.roots.clone() };
    let balanced = Balanced { partition, bounds: map.loads.iter().map(bound).collect() };
    let plugin =
        Definition::new("parts", Universe::Edges, move |_| Ok(balanced.clone())).steps().part_bounds();
    let constraint =
        PluginHandle::new(plugin.export().into_abi())?.configure(&graph, &Settings::new(), &shape)?;
    let instance = &Instance { graph, shape, constraints: vec![constraint], ..scene.task.instance.clone() };

    let is_whole = map.edges().all(|(_, cost)| cost.fract() == 0.0);
    let scale = if is_whole { 1.0 } else { LEAST_UNITS / map.unit };
    let costs =
        &Costs::of_sum(map.edges().map(|(_, cost)| -(f64::from(cost) * scale).round() as i128).collect());
    let board = &Board::new(instance, costs, 1, &Options::default());
    let inside = map.edges().zip(0..).filter(|&(([u, v], _), _)| known[u as usize] == known[v as usize]);
    board.offer(&inside.map(|(_, edge)| edge).collect::<Vec<u32>>(), None)?;
    let (before, run) = (board.cutoff(), scene.run.within(EFFORT));
    let able = |aid: &&&dyn crate::engines::interface::Solver| {
        aid.role() == Role::Diagram && aid.applies(Question::Optimize(costs), instance).is_ok()
    };
    let Some(aid) = scene.task.aids.iter().find(able) else { return Ok(None) };
    aid.plan(instance, &run)?.optimize(Task { instance, costs, board, ..scene.task }, &run)?;
    let Some((_, items)) = board.best().filter(|_| board.cutoff() < before) else { return Ok(None) };
    let mut part_of = vec![0; map.len()];
    let best = Solution::new(&instance.graph, Universe::Edges, items.iter().map(|&edge| edge as usize));
    for (part, number) in best.parts().iter().zip(0..) {
        part.iter().for_each(|vertex| part_of[vertex.index()] = number);
    }
    Ok(Some(part_of))
}

/// Partitions whose parts are within bounds.
#[derive(Clone)]
struct Balanced {
    partition: Partition,
    bounds: Vec<PartBound>,
}

impl Constraint for Balanced {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let parts = solution.parts();
        let is_valid = self.partition.parts == Some(parts.len())
            && self.bounds.iter().all(|bound| meet_bound(&parts, bound));
        is_valid.then_some(()).ok_or_else(|| "its parts are out of bounds".to_owned())
    }
}

impl Steps for Balanced {
    fn steps(&self, layout: Layout) -> Result<Machine> {
        self.partition.machine(layout)
    }

    fn labels_parts(&self) -> bool {
        true
    }
}

impl PartBounds for Balanced {
    fn part_bounds(&self) -> Result<Vec<PartBound>> {
        Ok(self.bounds.clone())
    }
}

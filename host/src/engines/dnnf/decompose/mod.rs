//! The search for a vtree: a branch decomposition on which the joins are predicted to be cheap.
//!
//! Effort is counted in pairs, like the work that it is to save. No clock has a say, so the same
//! problem always gets the same tree.

mod anneal;
mod orders;
mod tree;
mod trial;

use frontis_sdk::Result;
use frontis_sdk::joins::client::{Vtree, ignored_edges};
use rayon::prelude::*;

use self::tree::{Model, Seen, Tree};
use self::trial::Trial;
use crate::model::{Instance, Run};

/// The share of the predicted work that may go into lowering it.
const SEARCH_SHARE: f64 = 0.35;
/// The most effort for any search: some seconds.
const MOST_EFFORT: f64 = 1e8;
/// The effort of one move of the annealing, on boundaries of up to `USUAL_WIDTH` vertices.
const PAIRS_PER_MOVE: f64 = 1.5;
const USUAL_WIDTH: f64 = 12.0;
/// The effort for each edge of one start from an elimination order, or of setting up a trial.
pub(super) const PAIRS_PER_EDGE: f64 = 60.0;
/// After the first rounds, further search seldom lowers the work by more than this factor.
const MOST_GAIN: f64 = 8.0;
/// With no more work than this for each edge, a tree is not worth comparing with anything.
const OBVIOUS_PAIRS_PER_EDGE: f64 = 500.0;
/// A tree whose boundaries are wider than this on average is given up.
const MOST_MEAN_WIDTH: usize = 32;
/// But one from an elimination order may hold this many vertices more: some constraints have few states
/// at any width.
const SPARE_ROOM: usize = 1 << 23;
/// A trial with fewer pairs than this says too little.
const LEAST_TRIAL: f64 = 1e4;

pub(super) struct Decomposition {
    pub vtree: Vtree,
    /// The most vertices on a boundary.
    pub width: usize,
    /// The predicted work, in pairs.
    pub work: f64,
}

/// The work of another engine, and the effort that may go into finding out whether a tree beats it.
#[derive(Clone, Copy)]
pub(super) struct Rival {
    pub work: f64,
    pub effort: f64,
}

/// A vtree over all edges, and for each node of the tree that it was made from, its number there.
struct VtreeOf {
    vtree: Vtree,
    numbers: Vec<u32>,
}

struct Search<'a> {
    instance: &'a Instance,
    run: &'a Run,
    seen: Seen,
    /// The edges that are seen, and those that every constraint ignores.
    edges: Vec<u32>,
    ignored: Vec<u32>,
}

/// `None` if the graph is so wide that even its boundaries would not fit in memory.
pub(super) fn decompose(
    instance: &Instance,
    rival: Option<Rival>,
    run: &Run,
) -> Result<Option<Decomposition>> {
    run.report("decomposing the graph", 0, 0, "");
    let search = Search::new(instance, run)?;
    let Some(mut best) = search.first_tree()? else { return Ok(None) };
    let allowance = |work: f64| match rival {
        Some(rival) if work >= rival.work => rival.effort.min(MOST_EFFORT),
        _ => (SEARCH_SHARE * work).min(MOST_EFFORT),
    };
    let (mut round, mut spent) = (Round::FIRST, 0.0);
    loop {
        let effort = round.effort(&best);
        let Trial { model, work, spent: on_trial } = search.trial(&best, LEAST_TRIAL.max(spent / 4.0))?;
        spent += on_trial + PAIRS_PER_EDGE * best.leaves() as f64;
        tracing::debug!("dnnf: width {}, about {work:.2e} pairs after {spent:.2e}, {model:?}", best.width());
        let is_hopeless =
            round.chains > Round::FIRST.chains && rival.is_some_and(|rival| work > MOST_GAIN * rival.work);
        if best.joins.len() < 2 || is_hopeless || spent + effort > allowance(work) {
            return Ok(Some(search.decomposition(&best, work)));
        }
        best = search.improve(&best, &model, round)?;
        (round, spent) = (round.doubled(), spent + effort);
    }
}

/// A tree that needs no search, on a graph that is far from a strip: its work for each edge is about
/// that of any order's planning alone, while plain sweeps are much wider.
pub(super) fn obvious(instance: &Instance, run: &Run) -> Result<Option<Decomposition>> {
    let search = Search::new(instance, run)?;
    let little = OBVIOUS_PAIRS_PER_EDGE * search.edges.len() as f64;
    let is_within = |factor: f64, tree: &Tree| tree.work(&Model::PLAIN) <= factor * little;
    if search.sweeps().any(|sweep| is_within(1000.0, &sweep)) {
        return Ok(None);
    }
    let Some(tree) = search.eliminated(0)?.filter(|tree| is_within(4.0, tree)) else { return Ok(None) };
    let work = search.trial(&tree, LEAST_TRIAL)?.work;
    Ok((work <= little).then(|| search.decomposition(&tree, work)))
}

/// Annealings side by side: one from the best tree so far, the others from new ones.
#[derive(Clone, Copy)]
struct Round {
    chains: usize,
    passes: usize,
}

impl Round {
    const FIRST: Self = Self { chains: 2, passes: 32 };

    /// New starts and longer annealings gain about equally, so they grow in turn.
    fn doubled(self) -> Self {
        match self.passes >= 32 * self.chains {
            true => Self { chains: 2 * self.chains, ..self },
            false => Self { passes: 2 * self.passes, ..self },
        }
    }

    fn effort(self, tree: &Tree) -> f64 {
        let wide = (tree.width() as f64 / USUAL_WIDTH).max(1.0);
        (PAIRS_PER_EDGE + PAIRS_PER_MOVE * self.passes as f64) * wide * (self.chains * tree.leaves()) as f64
    }
}

impl<'a> Search<'a> {
    fn new(instance: &'a Instance, run: &'a Run) -> Result<Self> {
        let graph = &instance.graph;
        let mut ignorers = vec![0; graph.edge_count()];
        for (before, constraint) in instance.constraints.iter().enumerate() {
            for edge in ignored_edges(constraint)? {
                ignorers[edge.index()] += usize::from(ignorers[edge.index()] == before);
            }
        }
        let (ignored, edges): (Vec<u32>, Vec<u32>) = (0..graph.edge_count() as u32)
            .partition(|&edge| ignorers[edge as usize] == instance.constraints.len());
        let ends: Vec<_> =
            edges.iter().map(|&edge| graph.ends(frontis_sdk::EdgeId(edge)).map(|end| end.0)).collect();
        let mut degrees = vec![0; graph.vertex_count()];
        ends.iter().flatten().for_each(|&end| degrees[end as usize] += 1);
        Ok(Self { instance, run, seen: Seen { ends, degrees }, edges, ignored })
    }

    fn eliminated(&self, seed: u64) -> Result<Option<Tree>> {
        let joins = orders::eliminate(&self.seen, &orders::least_fill(&self.seen, seed, self.run)?);
        Ok(Tree::new(&self.seen, joins, SPARE_ROOM + MOST_MEAN_WIDTH * self.edges.len()))
    }

    /// Along the input's order, and then breadth first.
    fn sweeps(&self) -> impl Iterator<Item = Tree> {
        let as_given = (0..self.seen.degrees.len() as u32).collect();
        let orders =
            std::iter::once(as_given).chain(std::iter::once_with(|| orders::breadth_first(&self.seen)));
        let room = MOST_MEAN_WIDTH * self.edges.len();
        orders.filter_map(move |order| Tree::new(&self.seen, orders::sweep(&self.seen, &order), room))
    }

    fn first_tree(&self) -> Result<Option<Tree>> {
        let (eliminated, mut trees) =
            rayon::join(|| self.eliminated(0), || self.sweeps().collect::<Vec<_>>());
        trees.extend(eliminated?);
        Ok(cheapest(trees, &Model::PLAIN))
    }

    fn decomposition(&self, tree: &Tree, work: f64) -> Decomposition {
        Decomposition { vtree: self.vtree(tree).vtree, width: tree.width(), work }
    }

    fn improve(&self, best: &Tree, model: &Model, Round { chains, passes }: Round) -> Result<Tree> {
        let annealed = (0..chains).into_par_iter().map(|chain| {
            let seed = (passes * chains + chain) as u64;
            let fresh = if chain > 0 { self.eliminated(seed)? } else { None };
            anneal::anneal(&self.seen, model, fresh.as_ref().unwrap_or(best), passes, seed, self.run)
        });
        Ok(cheapest(annealed.collect::<Result<_>>()?, model).unwrap_or_else(|| best.clone()))
    }

    /// The ignored edges form a subtree of their own, beside the root.
    fn vtree(&self, tree: &Tree) -> VtreeOf {
        let (mut numbers, mut joins) = (self.edges.clone(), Vec::new());
        numbers.resize(tree.cuts.len(), 0);
        let mut join = |left: u32, right: u32| {
            joins.push([left, right]);
            (self.instance.graph.edge_count() + joins.len() - 1) as u32
        };
        for place in tree.bottom_up() {
            let [left, right] = tree.joins[place].map(|child| numbers[child as usize]);
            numbers[tree.leaves() + place] = join(left, right);
        }
        let ignored = self.ignored.iter().copied().reduce(&mut join);
        numbers.last().copied().into_iter().chain(ignored).reduce(join);
        VtreeOf { vtree: Vtree { joins }, numbers }
    }
}

fn cheapest(trees: Vec<Tree>, model: &Model) -> Option<Tree> {
    let priced = trees.into_iter().map(|tree| (tree.work(model), tree));
    priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, tree)| tree)
}

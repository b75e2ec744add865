//! Blocked roads: each edge fails on its own with some probability, and a plan survives if none of its
//! edges does. For sets of vertices, the same holds of vertices.

use frontis_sdk::{Amounts, Error, ErrorKind, Graph, Number, Result, Solution, Universe};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::api::{Family, Problem};
use crate::model::circuit::{Node, Term};
use crate::model::{Costs, Engine, Options, Run};
use crate::planner;

/// Far above the relative rounding error of a sum of logarithms. Closer rivals are compared exactly.
const NEAR_TIE: f64 = 1e-7;
/// Where logarithms are rounded to whole costs, the greatest becomes this.
const COST_STEPS: f64 = 1e5;

/// A plan, with the exact chance that none of its edges or vertices fails.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Survival {
    /// The plan.
    pub solution: Solution,
    /// The chance is this over `denominator`.
    pub numerator: BigUint,
    /// The fraction is not reduced.
    pub denominator: BigUint,
    /// Why it is not proven to be the likeliest, if it was sought and is not.
    pub stopped: Option<Error>,
    /// Then, the natural logarithm of a chance that no plan's is above.
    pub log_bound: Option<f64>,
}

/// A plan, with the last two fields of a [`Survival`].
type Likeliest = (Solution, Option<Error>, Option<f64>);

impl Problem {
    /// The chance that `plan` survives or, without one, the solution most likely to, if there is any.
    /// `failure` is an attribute with each item's probability to fail, or one probability for all.
    pub fn survive(
        &self,
        failure: &str,
        plan: Option<&Solution>,
        options: &Options,
    ) -> Result<Option<Survival>> {
        let risks = Risks::new(&self.graph, self.universe()?, failure)?;
        let found = match plan {
            None => self.safest(&risks, options)?,
            Some(plan) => match self.check(plan)?.first() {
                Some(violation) => return Err(Error::input(format!("the plan is no solution: {violation}"))),
                None => Some((plan.clone(), None, None)),
            },
        };
        Ok(found.map(|(solution, stopped, log_bound)| {
            let Chance { above, below } = risks.survival(&solution);
            Survival { solution, numerator: above, denominator: below, stopped, log_bound }
        }))
    }

    /// By the diagram of all solutions if it can be had, and else by optimising a sum of logarithms.
    fn safest(&self, risks: &Risks, options: &Options) -> Result<Option<Likeliest>> {
        let is_auto = options.engine == Engine::Auto;
        if matches!(options.engine, Engine::Zdd | Engine::Dnnf | Engine::Brute)
            || (is_auto && !self.is_far_too_wide(options)?)
        {
            match self.family(&options.with_share_of_time(if is_auto { 2 } else { 1 })) {
                Err(limit) if is_auto && limit.kind() == ErrorKind::Limit => {}
                family => {
                    return Ok(risks
                        .safest(&family?, &Run::on_this_thread(options))?
                        .map(|plan| (plan, None, None)));
                }
            }
        }
        let (instance, (of_item, unit, is_exact)) = (self.instance()?, risks.costs());
        let found = Run::with(options, |run| planner::optimize(&instance, &Costs::of_sum(of_item), 1, run))?;
        let Some(items) = found.solutions.first() else { return found.stopped.map_or(Ok(None), Err) };
        let rounded = || Error::limit("the chances were rounded, so another plan may be slightly likelier");
        let stopped = found.stopped.or_else(|| (!is_exact).then(rounded));
        let log_bound =
            found.bound.filter(|_| stopped.is_some()).map(|cost| -(cost as f64) * unit * (1.0 - NEAR_TIE));
        Ok(Some((instance.verified(items)?, stopped, log_bound)))
    }
}

/// An exact probability.
#[derive(Clone)]
pub(crate) struct Chance {
    pub above: BigUint,
    pub below: BigUint,
}

impl Chance {
    fn certain() -> Self {
        Self { above: 1_u8.into(), below: 1_u8.into() }
    }

    fn and(&self, other: &Self) -> Self {
        Self { above: &self.above * &other.above, below: &self.below * &other.below }
    }

    fn exceeds(&self, other: &Self) -> bool {
        &self.above * &other.below > &other.above * &self.below
    }
}

/// For each item, its chance to stay open.
pub(crate) struct Risks {
    pub(super) open: Vec<Chance>,
    logarithms: Vec<f64>,
}

impl Risks {
    /// `failure` is an attribute with each item's probability to fail, or one probability for all.
    pub fn new(graph: &Graph, universe: Universe, failure: &str) -> Result<Self> {
        // One with too many digits is still meant as a number, and the error should say that.
        let is_number = failure.parse::<Number>().is_ok() || failure.parse::<f64>().is_ok_and(f64::is_finite);
        let same_for_all = is_number && !graph.has_attribute(universe, failure);
        let fraction = failure.parse::<Number>().ok().and_then(|number| number.to_fraction());
        let fraction = fraction.filter(|&(above, below)| (0..=below).contains(&above));
        // No attribute can hold a third.
        if let Some((above, below)) = fraction.filter(|_| same_for_all && failure.contains('/')) {
            return Ok(Self::of(&vec![above.into(); graph.item_count(universe)], below.into()));
        }
        let failures: Amounts = match same_for_all {
            true => graph
                .with_attribute(universe, "failure", vec![failure; graph.item_count(universe)])
                .weights(universe, Some("failure")),
            false => graph.weights(universe, Some(failure)),
        }?;
        let whole = failures.in_units(&Number::from(1)).floor();
        if let Some(item) = failures.units().iter().position(|&units| units > whole) {
            let name = crate::model::item_name(graph, universe, item as u32);
            let (source, value) = (&graph.data().source, failures.number(failures[item]));
            return Err(Error::input(format!(
                "{source}: {} {name}: the probability {value} is over 1",
                universe.item()
            )));
        }
        Ok(Self::of(failures.units(), whole))
    }

    /// Each item fails so many times in `whole`.
    fn of(failures: &[i128], whole: i128) -> Self {
        let chance =
            |&fails: &i128| Chance { above: ((whole - fails) as u128).into(), below: (whole as u128).into() };
        let logarithm = |&fails: &i128| match 2 * fails < whole {
            true => (-(fails as f64) / whole as f64).ln_1p(),
            false => ((whole - fails) as f64 / whole as f64).ln(),
        };
        Self {
            open: failures.iter().map(chance).collect(),
            logarithms: failures.iter().map(logarithm).collect(),
        }
    }

    /// Each item's negated logarithm in whole units, rounded down; that unit; and whether the sums still rank
    /// all sets as their chances do.
    fn costs(&self) -> (Vec<i128>, f64, bool) {
        let fails = |&item: &usize| self.open[item].above != self.open[item].below;
        let risky: Vec<usize> = (0..self.open.len()).filter(fails).collect();
        let is_uniform = risky.iter().all(|&item| self.open[item].above == self.open[risky[0]].above);
        let finite = self.logarithms.iter().filter(|logarithm| logarithm.is_finite());
        let greatest = finite.fold(f64::MIN_POSITIVE, |greatest: f64, logarithm| greatest.max(-logarithm));
        let unit = if is_uniform { greatest } else { greatest / COST_STEPS };
        // An item that is sure to fail costs more than all the others together.
        let most = if is_uniform { 1.0 } else { COST_STEPS * self.open.len() as f64 };
        (
            self.logarithms.iter().map(|logarithm| (-logarithm / unit).min(most) as i128).collect(),
            unit,
            is_uniform,
        )
    }

    pub fn survival(&self, solution: &Solution) -> Chance {
        solution.items().fold(Chance::certain(), |all, item| all.and(&self.open[item]))
    }

    /// The member most likely to survive. Floats narrow the field, and exact products decide it.
    pub fn safest(&self, family: &Family, run: &Run) -> Result<Option<Solution>> {
        let circuit = &family.diagram.circuit;
        let of_term = |&[first, second]: &Term, best: &[f64]| best[first as usize] + best[second as usize];
        let of_terms = |terms: &[Term], best: &mut [f64]| {
            terms.iter().map(|term| of_term(term, best)).fold(f64::NEG_INFINITY, f64::max)
        };
        let best = circuit.fold(0.0, |item| self.logarithms[item], of_terms, run)?;
        let contenders = |node: Node| {
            let (best, least) = (&best, best[node as usize] * (1.0 + NEAR_TIE));
            circuit
                .terms(node)
                .to_vec()
                .into_iter()
                .enumerate()
                .filter(move |(_, term)| of_term(term, best) >= least)
        };

        let mut contends = vec![false; circuit.node_count()];
        circuit.root.into_iter().for_each(|root| contends[root as usize] = true);
        for node in circuit.inner().rev() {
            if contends[node as usize] {
                contenders(node).flat_map(|(_, term)| term).for_each(|child| contends[child as usize] = true);
            }
        }
        let leaves = [Chance::certain()].into_iter().chain(self.open.iter().cloned());
        let mut exact: FxHashMap<Node, (Chance, usize)> =
            (0..).zip(leaves.map(|chance| (chance, 0))).collect();
        for node in circuit.inner().filter(|&node| contends[node as usize]) {
            run.check()?;
            let chances = contenders(node)
                .map(|(place, [first, second])| (exact[&first].0.and(&exact[&second].0), place));
            let winner =
                chances.reduce(|winner, rival| if rival.0.exceeds(&winner.0) { rival } else { winner });
            exact.extend(winner.map(|winner| (node, winner)));
        }
        circuit.descend(|node| exact[&node].1).map(|items| family.instance.verified(&items)).transpose()
    }
}

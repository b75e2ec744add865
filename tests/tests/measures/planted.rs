//! Copies of the example plugins, each with one small fault that `verify` must find. A copy borrows its
//! plain check from the example itself.

use std::sync::Arc;

use frontis_sdk::client::{ConstraintHandle, PluginHandle, Settings};
use frontis_sdk::mip::{Candidate, CostModel, Cuts, Pressure, Program, Row, Sum};
use frontis_sdk::verify::{self, Mistake, Options};
use frontis_sdk::{
    Algebra, Amounts, Constraint, CostMachine, CostSteps, Definition, EdgeId, Error, Exported, Family,
    FollowsParts, Graph, ItemCosts, Layout, Machine, Measure, MeasureDefinition, Number, PartState, Result,
    Scale, SetOperations, Setup, Solution, Steps, Universe, Verdict, VertexId,
};

/// No edge of a matching is longer. The fault with floats needs a bound beyond their digits.
const LONGEST: [i128; 2] = [2, 1 << 53];

struct Copy {
    original: ConstraintHandle,
    graph: Graph,
    universe: Universe,
    /// Only for matchings.
    lengths: Option<Amounts>,
    fault: &'static str,
}

fn copy(original: fn() -> Exported, universe: Universe, fault: &'static str) -> Definition<Copy> {
    Definition::new("copy", universe, move |setup| {
        let (graph, plugin) = (setup.graph.clone(), PluginHandle::new(original().into_abi())?);
        let lengths =
            (plugin.name() == "matching").then(|| graph.amounts(Universe::Edges, "length")).transpose()?;
        Ok(Copy {
            original: plugin.configure(&graph, &Settings::new(), &setup.shape)?,
            graph,
            universe,
            lengths,
            fault,
        })
    })
}

impl Constraint for Copy {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let longest = Number::from(LONGEST[usize::from(self.fault == "float")]);
        if self
            .lengths
            .iter()
            .any(|lengths| solution.edges().any(|edge| lengths.number(lengths[edge]) > longest))
        {
            return Err("an edge is too long".into());
        }
        let items: Vec<u32> = solution.items().map(|item| item as u32).collect();
        self.original.check(&items).unwrap().map_or(Ok(()), Err)
    }
}

impl Copy {
    fn is_short(&self, lengths: &Amounts, edge: EdgeId) -> bool {
        let length = lengths.number(lengths[edge]);
        match self.fault {
            "8 bits" if !length.is_negative() => length.ceil() as u8 <= 2,
            "32 bits" => length.ceil() as i32 <= 2,
            "64 bits" => length.ceil() as i64 <= 2,
            "float" => length.to_f64() <= LONGEST[1] as f64,
            "no sign" => length.ceil().abs() <= 2,
            "no decimals" => length.floor() <= 2,
            _ => length.ceil() <= 2,
        }
    }

    fn matching(&self, mut layout: Layout, lengths: &Amounts) -> Result<Machine> {
        if self.fault == "refuses" {
            return Err(Error::input("this graph is not for me"));
        }
        let (matched, taken, fault) = (layout.per_vertex(1), layout.counter(15), self.fault);
        let is_short: Vec<bool> = self.graph.edges().map(|edge| self.is_short(lengths, edge)).collect();
        Ok(layout.stepping(move |at, state, take| {
            let [a, b] = at.pair();
            let is_lax = match fault {
                "12th edge" => at.level() >= 11,
                "65th edge" => at.level() >= 64,
                "17th slot" => a.slot.index() >= 16,
                "high degree" => a.remaining >= 12,
                "loop" => a.vertex == b.vertex && state.add(matched[a.slot], take.into(), 1),
                _ => false,
            };
            let is_full = fault == "9th match" && !state.add(taken, take.into(), 8);
            let mut fits = || is_lax || [a, b].iter().all(|end| state.add(matched[end.slot], 1, 1));
            Verdict::keep_if(!take || (is_short[at.edge().index()] && !is_full && fits()))
        }))
    }

    fn dominating_set(&self, mut layout: Layout) -> Machine {
        let (status, fault) = (layout.per_vertex(2), self.fault);
        layout.stepping(move |at, state, take| {
            let own = status[at.ends()[0].slot];
            for neighbour in at.ends()[1..].iter().take(if fault == "3 neighbours" { 3 } else { 999 }) {
                match state.get(status[neighbour.slot]) {
                    2 if fault != "demotes" || !take => state.set(own, 1),
                    _ if take => state.set(status[neighbour.slot], 1),
                    _ => {}
                }
            }
            if take {
                state.set(own, 2);
            }
            let leaving = at.ends().iter().filter(|end| end.leaves && (fault != "lone" || !end.enters));
            Verdict::keep_if(leaving.into_iter().all(|end| state.get(status[end.slot]) != 0))
        })
    }
}

impl Steps for Copy {
    fn steps(&self, layout: Layout) -> Result<Machine> {
        match (&self.lengths, self.universe) {
            (Some(lengths), Universe::Edges) => self.matching(layout, lengths),
            _ => Ok(self.dominating_set(layout)),
        }
    }
}

/// Feedback sets: what is left once the leaves are plucked again and again holds a cycle.
impl Cuts for Copy {
    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>> {
        let mut left: Vec<VertexId> = self.graph.vertices().filter(|&v| candidate.value(v) < 0.5).collect();
        let degree = |vertex: VertexId, left: &[VertexId]| -> usize {
            let ends = self.graph.incident(vertex).iter().filter(|(_, other)| left.contains(other));
            ends.map(|&(_, other)| 1 + usize::from(other == vertex && self.fault != "loop")).sum()
        };
        while let Some(leaf) = left.iter().position(|&vertex| degree(vertex, &left) < 2) {
            left.swap_remove(leaf);
        }
        let least = 1 + i128::from(self.fault == "deep" && left.len() >= 4);
        let is_seen = !(left.is_empty() || self.fault == "long cycle" && left.len() > 11);
        Ok(is_seen.then(|| Sum::of(left).at_least(least)).into_iter().collect())
    }
}

/// Maximal matchings: no two edges meet, and every edge but a loop meets one.
impl SetOperations for Copy {
    fn refine(&self, algebra: &mut Algebra, mut family: Family) -> Result<Family> {
        if self.fault == "ignores family" {
            family = algebra.all()?;
        }
        for edge in self.graph.edges() {
            let [u, v] = self.graph.ends(edge);
            let ends = if self.fault == "one end" { [u, u] } else { [u, v] };
            let (with, mut beside) = (algebra.containing(family, edge)?, Family::EMPTY);
            for &(other, _) in
                ends.iter().flat_map(|&end| self.graph.incident(end)).filter(|(other, _)| *other != edge)
            {
                let with_other = algebra.containing(family, other)?;
                beside = algebra.union(beside, with_other)?;
            }
            let (both, either) = (algebra.intersection(with, beside)?, algebra.union(with, beside)?);
            family =
                if u == v { algebra.difference(family, with)? } else { algebra.difference(either, both)? };
        }
        Ok(family)
    }
}

/// The weight of the vertices that a matching leaves alone.
struct Unmatched {
    of: Arc<Copy>,
    weights: Amounts,
}

impl Measure for Unmatched {
    const NAME: &str = "unmatched";
    const ABOUT: &str = "The weight of the vertices without an edge";
    type Of = Copy;

    fn new(of: Arc<Copy>, _: Option<&str>, setup: &Setup) -> Result<Self> {
        Ok(Self { of, weights: setup.graph.amounts(Universe::Vertices, "weight")? })
    }

    fn value(&self, solution: &Solution) -> Number {
        let alone: Vec<_> = self.of.graph.vertices().filter(|&vertex| solution.degree(vertex) == 0).collect();
        self.weights.number(self.weights.sum(&alone))
    }

    fn scale(&self) -> Scale {
        if self.of.fault == "whole scale" { Scale::WHOLE } else { Scale::of(&self.weights) }
    }

    fn offers(&self, _: frontis_sdk::Capability) -> bool {
        self.of.fault != "whole scale"
    }
}

impl ItemCosts for Unmatched {
    fn item_costs(&self) -> Result<(i128, Vec<i128>)> {
        let ends = |edge| {
            Some(self.of.graph.ends(edge))
                .map(|[u, v]| if self.of.fault == "same end" { [u, u] } else { [u, v] })
        };
        let costs = self.of.graph.edges().filter_map(ends).map(|ends| -self.weights.sum(&ends));
        Ok((self.weights.total(), costs.collect()))
    }
}

impl CostSteps for Unmatched {
    fn steps(&self, mut layout: Layout) -> Result<CostMachine> {
        let (matched, weights, fault) = (layout.per_vertex(1), self.weights.clone(), self.of.fault);
        let is_lone =
            |&vertex: &VertexId| self.of.graph.incident(vertex).is_empty() && fault != "no constant";
        let lone = weights.sum(&self.of.graph.vertices().filter(is_lone).collect::<Vec<_>>());
        Ok(layout.costing(lone, move |at, state, take| {
            at.ends().iter().filter(|_| take).for_each(|end| state.set(matched[end.slot], 1));
            let alone = at.ends().iter().filter(|end| end.leaves && state.get(matched[end.slot]) == 0);
            let cost: i128 = alone.map(|end| weights[end.vertex]).sum();
            if fault == "short cost" { (cost as i32).into() } else { cost }
        }))
    }
}

impl CostModel for Unmatched {
    fn model(&self, program: &mut Program, _: Pressure) -> Result<Sum> {
        let (graph, most) = (&self.of.graph, (self.of.fault != "one side").then_some(1));
        let alone = program.integers("alone", graph.vertex_count(), 0..=1);
        program.extend(
            graph.vertices().map(|v| Sum::degree(graph, v).plus(1, alone.at(v)).within(Some(1), most)),
        );
        Ok(Sum::weighted(graph.vertices().map(|vertex| (self.weights[vertex], alone.at(vertex)))))
    }
}

/// An unmatched vertex is a part by itself.
impl FollowsParts for Unmatched {
    type Part = Vec<VertexId>;
    type Whole = Vec<VertexId>;

    fn join(&self, state: &mut PartState<Self>, vertex: VertexId, part: usize) -> Verdict {
        state.parts[part].push(vertex);
        state.whole.push(vertex);
        match self.of.fault {
            "ascending" => state.parts[part].retain(|&earlier| earlier <= vertex),
            "few open" if part >= 8 => state.parts[part].clear(),
            _ => {}
        }
        Verdict::Continue
    }

    fn close(&self, state: &mut PartState<Self>, part: Vec<VertexId>) -> Verdict {
        let since_last = std::mem::take(&mut state.whole);
        if let [alone] = if self.of.fault == "one at a time" { &since_last[..] } else { &part[..] } {
            state.cost += self.weights[*alone];
        }
        Verdict::Continue
    }
}

fn matching(fault: &'static str) -> Exported {
    copy(::matching::plugin, Universe::Edges, fault).steps().export()
}

fn measured(fault: &'static str) -> Exported {
    let unmatched = MeasureDefinition::<Unmatched>::default().item_costs().steps().follows_parts().model();
    copy(::matching::plugin, Universe::Edges, fault).measure(unmatched).export()
}

fn dominating(fault: &'static str) -> Exported {
    copy(::dominating_set::plugin, Universe::Vertices, fault).steps().export()
}

fn feedback(fault: &'static str) -> Exported {
    copy(::feedback_set::plugin, Universe::Vertices, fault).cuts().export()
}

fn maximal(fault: &'static str) -> Exported {
    copy(::maximal_matching::plugin, Universe::Edges, fault).set_operations().export()
}

/// The copy must pass as it is, and fail with each fault in the capability that has it.
#[track_caller]
fn finds(copy: fn(&'static str) -> Exported, faults: &[(&'static str, &str, Mistake)]) {
    verify::assert_conforms(copy("none"), &[]);
    for &(fault, capability, mistake) in faults {
        let report = verify::run(copy(fault), &Options::default()).unwrap();
        let found = report.failure.as_ref().map(|failure| (failure.capability.as_str(), failure.mistake));
        assert_eq!(found, Some((capability, mistake)), "{fault}: {report}");
    }
}

#[test]
fn faults_that_need_awkward_values() {
    let extra = ["8 bits", "32 bits", "64 bits", "float", "no decimals"]
        .map(|fault| (fault, "steps", Mistake::Extra));
    finds(matching, &[&extra[..], &[("no sign", "steps", Mistake::Missing)]].concat());
}

#[test]
fn faults_that_need_large_graphs() {
    let extra =
        ["12th edge", "65th edge", "17th slot", "high degree"].map(|fault| (fault, "steps", Mistake::Extra));
    finds(matching, &[&extra[..], &[("9th match", "steps", Mistake::Missing)]].concat());
}

#[test]
fn faults_in_steps() {
    finds(matching, &[("refuses", "steps", Mistake::Untested), ("loop", "steps", Mistake::Extra)]);
    finds(
        dominating,
        &[
            ("3 neighbours", "steps", Mistake::Missing),
            ("demotes", "steps", Mistake::Missing),
            ("lone", "steps", Mistake::Extra),
        ],
    );
}

#[test]
fn faults_in_cuts_and_set_operations() {
    finds(
        feedback,
        &[
            ("loop", "cuts", Mistake::Extra),
            ("deep", "cuts", Mistake::Missing),
            ("long cycle", "cuts", Mistake::Extra),
        ],
    );
    finds(
        maximal,
        &[
            ("ignores family", "set-operations", Mistake::Extra),
            ("one end", "set-operations", Mistake::Missing),
        ],
    );
}

#[test]
fn faults_in_measures() {
    let wrong = [
        ("same end", "item-costs"),
        ("no constant", "steps"),
        ("short cost", "steps"),
        ("one side", "model"),
        ("ascending", "follows-parts"),
        ("few open", "follows-parts"),
        ("one at a time", "follows-parts"),
    ];
    let wrong = wrong.map(|(fault, capability)| (fault, capability, Mistake::WrongValue));
    finds(measured, &[&wrong[..], &[("whole scale", "check", Mistake::Crash)]].concat());
}

#[test]
fn a_plain_check_alone_is_nothing_to_pass() {
    let report =
        verify::run(copy(::matching::plugin, Universe::Edges, "none").export(), &Options::default()).unwrap();
    assert!(report.to_string().contains("FAILED in check: it offers only its plain definition"), "{report}");
}

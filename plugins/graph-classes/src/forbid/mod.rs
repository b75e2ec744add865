//! Subgraphs without a pattern.
//!
//! A copy of the pattern puts its vertices on distinct vertices of the graph, so that a chosen edge joins
//! each pair that the pattern joins. In an induced copy, no chosen edge joins any other pair. Loops count
//! for nothing, and parallel edges as one.

mod colours;
mod copies;
mod pattern;

use frontis_sdk::mip::{Candidate, Cuts, Row};
use frontis_sdk::{Algebra, Constraint, Family, Graph, Plugin, Result, SetOperations, Setup, Solution};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::witness;
use pattern::Pattern;

frontis_sdk::export!(Forbid as forbid: set_operations, cuts);

/// How many copies one call of the cuts looks at in each set.
const MOST_COPIES: usize = 2000;

#[derive(Deserialize, JsonSchema)]
struct Params {
    /// `claw`; `pathN`, `cycleN` or `cliqueN`, on N vertices; a graph file; or edges, as in `a-b,b-c`.
    #[schemars(extend("format" = "graph"))]
    pattern: Vec<String>,
    /// Whether only induced copies are forbidden.
    #[serde(default)]
    induced: bool,
}

struct Forbid {
    /// `None` if it has more vertices than the graph.
    pattern: Option<Pattern>,
    induced: bool,
}

impl Plugin for Forbid {
    const NAME: &str = "forbid";
    const ABOUT: &str = "The chosen edges hold no copy of a pattern, or no induced copy";
    type Params = Params;

    fn configure(Params { pattern, induced }: Params, setup: &Setup) -> Result<Self> {
        let pattern =
            Pattern::parse(&pattern, setup.graph.vertex_count()).map_err(|error| error.at("pattern"))?;
        Ok(Self { pattern, induced })
    }

    fn example(_: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        let pattern = match pick(6) {
            0 => "claw".to_owned(),
            1 => format!("path{}", 2 + pick(4)),
            2 => format!("cycle{}", 3 + pick(3)),
            3 => format!("clique{}", 2 + pick(3)),
            _ => ["a-b,c-d", "a-b,c", "a,b", "a-b,b-c,c-a,c-d", "a-b,b-c,c-d,b-e"][pick(5)].to_owned(),
        };
        vec![format!("pattern={pattern}"), format!("induced={}", pick(2) == 0)]
    }
}

impl Constraint for Forbid {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let Some(pattern) = &self.pattern else { return Ok(()) };
        match copies::find(pattern, solution, self.induced, 1).first() {
            Some(copy) => Err(format!("it holds the pattern on {}", solution.graph().names(copy))),
            None => Ok(()),
        }
    }
}

impl SetOperations for Forbid {
    fn refine(&self, algebra: &mut Algebra, family: Family) -> Result<Family> {
        let Some(pattern) = &self.pattern else { return Ok(family) };
        if let Some(strings) = pattern.as_strings() {
            return strings.forbid(algebra, family, self.induced);
        }
        let (machine, all) = (colours::machine(pattern, self.induced, algebra.layout())?, algebra.all()?);
        if self.induced {
            let copies = algebra.signed(all, machine)?;
            return algebra.avoiding(family, copies);
        }
        let copies = algebra.build(machine)?;
        algebra.non_superset(family, copies)
    }
}

impl Cuts for Forbid {
    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>> {
        let Some(pattern) = &self.pattern else { return Ok(Vec::new()) };
        // A copy with an edge below one half is seldom violated, and denser sets are slow to search.
        let is_sure = |set: &Solution| set.edges().all(|edge| candidate.value(edge) > 0.4);
        let mut rows = Vec::new();
        for set in candidate.roundings().into_iter().filter(is_sure) {
            let copies = copies::find(pattern, &set, self.induced, MOST_COPIES);
            rows.extend(
                copies.iter().map(|copy| witness::row(&set, copy, |a, b| pattern.joins(a, b), self.induced)),
            );
        }
        rows.retain(|row| candidate.violates(row));
        rows.sort_by(|a, b| a.terms.cmp(&b.terms));
        rows.dedup();
        Ok(rows)
    }
}

//! Maximal matchings: the matchings to which no edge can be added. There is no frontier state here:
//! the host's set operations make the family of matchings, and then its maximal members.

use frontis_sdk::{Algebra, Constraint, Family, Graph, Plugin, Result, SetOperations, Setup, Solution};

frontis_sdk::export!(MaximalMatching: set_operations);

struct MaximalMatching {
    graph: Graph,
}

impl Plugin for MaximalMatching {
    const NAME: &str = "maximal-matching";
    const ABOUT: &str = "No two edges meet, and no edge can be added";
    type Params = ();

    fn configure((): (), setup: &Setup) -> Result<Self> {
        Ok(Self { graph: setup.graph.clone() })
    }
}

impl Constraint for MaximalMatching {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        if let Some(vertex) = self.graph.vertices().find(|&vertex| solution.degree(vertex) > 1) {
            return Err(format!("edges meet at {}", self.graph.name(vertex)));
        }
        for edge in self.graph.edges() {
            let [u, v] = self.graph.ends(edge);
            if u != v && solution.degree(u) == 0 && solution.degree(v) == 0 {
                return Err(format!("{} can be added", self.graph.edge_name(edge)));
            }
        }
        Ok(())
    }
}

impl SetOperations for MaximalMatching {
    /// Maximal among all matchings, not among those of `family`: else the answer would depend on
    /// which constraints came before.
    fn refine(&self, algebra: &mut Algebra, family: Family) -> Result<Family> {
        let matchings = self.matchings(algebra)?;
        let maximal = self.maximal_members(algebra, matchings)?;
        algebra.intersection(family, maximal)
    }
}

impl MaximalMatching {
    /// The sets that contain no loop, and no two edges at one vertex.
    fn matchings(&self, algebra: &mut Algebra) -> Result<Family> {
        let mut conflicts = Family::EMPTY;
        for vertex in self.graph.vertices() {
            let mut earlier_edges = Family::EMPTY;
            for &(edge, other) in self.graph.incident(vertex) {
                let alone = algebra.toggle(Family::UNIT, edge)?;
                let own = if other == vertex { alone } else { algebra.toggle(earlier_edges, edge)? };
                conflicts = algebra.union(conflicts, own)?;
                earlier_edges = algebra.union(earlier_edges, alone)?;
            }
        }
        let all = algebra.all()?;
        algebra.non_superset(all, conflicts)
    }

    /// The members of any family that lie within no other member.
    fn maximal_members(&self, algebra: &mut Algebra, family: Family) -> Result<Family> {
        let mut maximal = family;
        for edge in self.graph.edges() {
            let with_edge = algebra.containing(family, edge)?;
            let edge_removed = algebra.toggle(with_edge, edge)?;
            let within_another = algebra.permit(maximal, edge_removed)?;
            maximal = algebra.difference(maximal, within_another)?;
        }
        Ok(maximal)
    }
}

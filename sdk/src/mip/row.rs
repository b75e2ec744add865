use std::ops::{Add, Mul, Sub};

use serde::{Deserialize, Serialize};

use crate::graph::index_type;
use crate::{EdgeId, Graph, VertexId};

index_type! {
    /// An unknown of a program. The first are the edges or vertices that solutions are sets of: 1 if
    /// the solution holds the item, else 0. So an [`EdgeId`] or a [`VertexId`] converts into one.
    Variable
}

impl From<EdgeId> for Variable {
    fn from(edge: EdgeId) -> Self {
        Self(edge.0)
    }
}

impl From<VertexId> for Variable {
    fn from(vertex: VertexId) -> Self {
        Self(vertex.0)
    }
}

/// A sum of variables with integer coefficients. Sums add, subtract and scale, and a bound makes a [`Row`].
#[derive(Clone, Debug, Default)]
pub struct Sum(Vec<(Variable, i128)>);

impl Sum {
    /// The plain sum of some variables, edges or vertices.
    pub fn of<V: Into<Variable>>(variables: impl IntoIterator<Item = V>) -> Self {
        Self::weighted(variables.into_iter().map(|variable| (1, variable)))
    }

    /// The sum of these coefficients times their variables.
    pub fn weighted<V: Into<Variable>>(terms: impl IntoIterator<Item = (i128, V)>) -> Self {
        Self(terms.into_iter().map(|(coefficient, variable)| (variable.into(), coefficient)).collect())
    }

    /// The degree of a vertex in a set of edges. A loop counts twice.
    pub fn degree(graph: &Graph, vertex: VertexId) -> Self {
        let ends = graph.incident(vertex).iter();
        Self::weighted(ends.map(|&(edge, other)| (if other == vertex { 2 } else { 1 }, edge)))
    }

    /// The edges with exactly one end among some vertices, which must be sorted.
    pub fn leaving(graph: &Graph, vertices: &[VertexId]) -> Self {
        let ends = vertices.iter().flat_map(|&vertex| graph.incident(vertex));
        Self::of(ends.filter(|(_, other)| vertices.binary_search(other).is_err()).map(|&(edge, _)| edge))
    }

    /// The edges with both ends among some vertices, which must be sorted.
    pub fn inside(graph: &Graph, vertices: &[VertexId]) -> Self {
        Self::of(vertices.iter().flat_map(|&vertex| {
            let later = graph.incident(vertex).iter().filter(move |&&(_, other)| other >= vertex);
            later.filter(|(_, other)| vertices.binary_search(other).is_ok()).map(|&(edge, _)| edge)
        }))
    }

    /// The sum with one more term.
    #[must_use]
    pub fn plus(mut self, coefficient: i128, variable: impl Into<Variable>) -> Self {
        self.0.push((variable.into(), coefficient));
        self
    }

    /// The row `self >= min`.
    pub fn at_least(self, min: i128) -> Row {
        self.within(Some(min), None)
    }

    /// The row `self <= max`.
    pub fn at_most(self, max: i128) -> Row {
        self.within(None, Some(max))
    }

    /// The row `self == value`.
    pub fn equals(self, value: i128) -> Row {
        self.within(Some(value), Some(value))
    }

    /// The row `min <= self <= max`, where either side may be open.
    pub fn within(self, min: Option<i128>, max: Option<i128>) -> Row {
        let mut terms = self.0;
        terms.sort_unstable();
        terms.dedup_by(|next, kept| {
            let is_repeat = next.0 == kept.0;
            kept.1 = kept.1.saturating_add(if is_repeat { next.1 } else { 0 });
            is_repeat
        });
        terms.retain(|&(_, coefficient)| coefficient != 0);
        Row { terms, min, max }
    }
}

impl Add for Sum {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }
}

impl Sub for Sum {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1
    }
}

impl Mul<i128> for Sum {
    type Output = Self;

    fn mul(mut self, factor: i128) -> Self {
        for (_, coefficient) in &mut self.0 {
            *coefficient = coefficient.checked_mul(factor).expect("a coefficient has too many digits");
        }
        self
    }
}

/// Inclusive bounds on a [`Sum`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Row {
    /// Each variable once, ascending, with its coefficient.
    pub terms: Vec<(Variable, i128)>,
    /// The least value of the sum.
    pub min: Option<i128>,
    /// The greatest value of the sum.
    pub max: Option<i128>,
}

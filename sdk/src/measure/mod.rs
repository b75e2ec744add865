//! Measures: an exact number for each solution, to optimise, to bound and to count by.

mod budget;
pub(crate) mod client;
mod costing;
mod definition;
mod lookup;
mod scale;

use std::sync::Arc;

pub(crate) use budget::Budgeted;
pub use budget::{Budget, Budgets, Limits};
pub use costing::CostMachine;
pub use definition::{MeasureDefinition, Standalone};
pub use lookup::{Measures, PLAIN_SUMS, Spelled};
pub use scale::Scale;

use crate::{Capability, Constraint, Graph, Layout, Number, PartBound, Result, Setup, Solution};

/// A number for each solution, by its definition. Users name it after `--minimize`, `--maximize`,
/// `histogram --of` and `budget measure=`.
///
/// With only [`value`](Self::value), the host must try the solutions one by one. Each of [`ItemCosts`],
/// [`CostSteps`] and [`FollowsParts`](crate::FollowsParts) lets it work on whole diagrams, and
/// [`CostModel`](crate::mip::CostModel) serves the MIP engines. They need only be right on the
/// solutions of the constraint that the measure is of.
pub trait Measure: Send + Sync + Sized + 'static {
    /// What users write.
    const NAME: &'static str;
    /// What they write after the name and a colon.
    const ARGUMENT: Argument = Argument::None;
    /// One line for `frontis plugins`.
    const ABOUT: &'static str;
    /// The constraint that a problem must have for it, or [`Standalone`].
    type Of: Constraint;

    /// The measure with this argument, on one problem.
    fn new(of: Arc<Self::Of>, argument: Option<&str>, setup: &Setup) -> Result<Self>;

    /// Write it from the definition, sharing no logic with the other capabilities: they are tested
    /// against it, and every printed value comes from it. A set that is no solution may have any value.
    fn value(&self, solution: &Solution) -> Number;

    /// Which numbers its values can be. All costs are in units of this.
    fn scale(&self) -> Scale {
        Scale::WHOLE
    }

    /// Whether, on this problem, the host should use a capability that the measure exports.
    fn offers(&self, _capability: Capability) -> bool {
        true
    }

    /// If its value is the number of groups of vertices that lie in more than one part, each vertex's
    /// group. A local search can then keep the value up to date as vertices move.
    fn split_groups(&self) -> Option<Vec<Option<u32>>> {
        None
    }

    /// An argument for `frontis verify` to try on a test graph, drawn with `pick(n)`, a number below `n`.
    /// The default suits the name of a vertex attribute.
    fn example(_graph: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Option<String> {
        let is_given = match Self::ARGUMENT {
            Argument::None => false,
            Argument::Optional(_) => pick(4) > 0,
            Argument::Required(_) => true,
        };
        is_given.then(|| "weight".to_owned())
    }
}

/// Whether a measure's name is followed by a colon and more, with the word for that in its help.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    /// Never.
    None,
    /// It may be.
    Optional(&'static str),
    /// Always.
    Required(&'static str),
}

/// The capability of a measure that is a plain sum over the chosen edges or vertices. Every engine uses it.
pub trait ItemCosts: Measure {
    /// A constant, and what each edge or vertex adds to it, in units.
    fn item_costs(&self) -> Result<(i128, Vec<i128>)>;
}

/// The capability of a measure to give its cost one edge or vertex at a time, from a frontier state.
pub trait CostSteps: Measure {
    /// Lays out the state, and returns [`Layout::costing`].
    fn steps(&self, layout: Layout) -> Result<CostMachine>;
}

/// The capability of a measure whose upper limit is a bound on the weight of each part.
pub trait CostBounds: Measure {
    /// Bounds that all hold exactly where the value is at most this many units.
    fn at_most(&self, units: i128) -> Result<Vec<PartBound>>;
}

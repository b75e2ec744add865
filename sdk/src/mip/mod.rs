//! Rows and models for the `cuts` and `compact` engines.
//!
//! Each edge or vertex that a solution can hold is a 0-1 [`Variable`]. A constraint describes its
//! solutions by [`Row`]s over those, and over auxiliary variables that it adds to a [`Program`]: all
//! at once ([`Model`]), or as a [`Candidate`] violates them ([`Cuts`]). Coefficients are exact
//! integers. The host owns the solver, so a plugin links none. [`Flow`] and [`Parts`] write the
//! usual rows about connectivity.
//!
//! ```
//! use frontis_sdk::mip::{Model, Program, Sum};
//! # use frontis_sdk::{Constraint, Graph, Result, Solution};
//! # struct Matching { graph: Graph }
//! # impl Constraint for Matching {
//! #     fn check(&self, solution: &Solution) -> Result<(), String> {
//! #         let is_matching = self.graph.vertices().all(|vertex| solution.degree(vertex) <= 1);
//! #         if is_matching { Ok(()) } else { Err("two edges meet".into()) }
//! #     }
//! # }
//!
//! impl Model for Matching {
//!     fn model(&self, program: &mut Program) -> Result<()> {
//!         for vertex in self.graph.vertices() {
//!             program.add(Sum::degree(&self.graph, vertex).at_most(1));
//!         }
//!         Ok(())
//!     }
//! }
//! ```

mod candidate;
#[doc(hidden)]
pub mod client;
mod cost;
mod flow;
mod parts;
mod program;
mod reach;
mod row;
mod spreading;
mod tree;

pub use candidate::Candidate;
#[doc(hidden)]
pub use cost::CostWritten;
pub use cost::{CostModel, Pressure};
pub(crate) use cost::{write_bounds, write_cost_model};
pub use flow::Flow;
pub use parts::Parts;
pub use program::{Block, Program};
pub use reach::Reach;
pub use row::{Row, Sum, Variable};
pub use spreading::spreading_row;
pub use tree::Tree;

use crate::{Capability, Constraint, Definition, Result, Solution};
use client::{Context, Point, topic};

/// The capability to write the whole constraint as a mixed-integer program.
///
/// The `compact` engine needs it. The `cuts` engine takes it where there are no [`Cuts`].
pub trait Model: Constraint {
    /// Adds variables and rows, so that a set is a solution exactly if some values of the auxiliary
    /// variables satisfy all rows. It may rely on [`Shape`](crate::Shape), and on nothing else.
    fn model(&self, program: &mut Program) -> Result<()>;

    /// Which parts each vertex can lie in, if that is far fewer than all. The constraint's own rows must
    /// then say which one it is, on the variables of [`Parts::unconstrained`].
    fn reach(&self) -> Option<Reach> {
        None
    }
}

/// The capability to supply rows only once they are violated, for constraints that have very many.
///
/// Every solution must satisfy every row, with some values of the auxiliary variables. The host
/// cannot interrupt a call, so each should take a fraction of a second.
pub trait Cuts: Constraint {
    /// Adds the auxiliary variables, and the rows to start with.
    fn start(&self, _program: &mut Program) -> Result<()> {
        Ok(())
    }

    /// Rows that the candidate violates. It satisfies those of [`start`](Self::start).
    ///
    /// If it is a [set](Candidate::set) but no solution, give at least one. If it is fractional, any
    /// are welcome and none are needed.
    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>>;

    /// A cheap solution near the candidate, by any heuristic. The host checks it before use.
    fn repair(&self, _candidate: &Candidate) -> Option<Solution> {
        None
    }
}

impl<T: Constraint> Definition<T> {
    /// Adds its [`Cuts`].
    pub fn cuts(self) -> Self
    where
        T: Cuts,
    {
        self.with_capability(Capability::Cuts)
            .answering(topic::START, |own, setup, ()| Program::written_by(setup, |rows| own.start(rows)))
            .answering(topic::START_WITHIN, |own, setup, context: Context| {
                Program::written_within(setup, context, |rows| own.start(rows))
            })
            .answering(topic::CUTS, |own, setup, point: Point| own.cuts(&Candidate::new(setup, point)?))
            .answering(topic::REPAIR, |own, setup, point: Point| {
                Ok(own.repair(&Candidate::new(setup, point)?).map(|set| set.items().collect::<Vec<_>>()))
            })
    }

    /// Adds its [`Model`].
    pub fn model(self) -> Self
    where
        T: Model,
    {
        self.with_capability(Capability::Model)
            .answering(topic::MODEL, |own, setup, ()| Program::written_by(setup, |rows| own.model(rows)))
            .answering(topic::MODEL_WITHIN, |own, setup, context: Context| {
                Program::written_within(setup, context, |rows| own.model(rows))
            })
            .answering(topic::REACH, |own, _, ()| Ok(own.reach()))
    }
}

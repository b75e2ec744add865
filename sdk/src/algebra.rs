//! Set operations: a new family from the family so far, computed by the host.

use crate::abi::{AlgebraRef, receive};
use crate::{Constraint, Layout, Machine, Result, Setup};

/// The capability to narrow a family by set operations. It runs after all steps and part bounds.
pub trait SetOperations: Constraint {
    /// The members of `family` that satisfy the constraint.
    fn refine(&self, algebra: &mut Algebra, family: Family) -> Result<Family>;
}

/// A family of sets, held by the host as a reduced ZDD. Equal families have equal handles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Family(pub(crate) u32);

impl Family {
    /// The family with no member.
    pub const EMPTY: Self = Self(0);
    /// The family whose only member is the empty set.
    pub const UNIT: Self = Self(1);
}

/// A family of signed sets, in which an item is taken, forbidden or neither, held as a ternary diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SignedFamily(u32);

/// The host's operations on families. Pass their errors on: they are how a limit stops a run.
pub struct Algebra<'a, 'host> {
    host: AlgebraRef<'host>,
    setup: &'a Setup,
    order: &'a [u32],
}

macro_rules! binary_operations {
    ($($(#[$doc:meta])* $method:ident = $name:literal;)*) => {$(
        $(#[$doc])*
        pub fn $method(&mut self, family: Family, other: Family) -> Result<Family> {
            self.apply($name, family.0, other.0)
        }
    )*};
}

impl<'a, 'host> Algebra<'a, 'host> {
    pub(crate) fn new(host: AlgebraRef<'host>, setup: &'a Setup, order: &'a [u32]) -> Self {
        Self { host, setup, order }
    }

    fn apply(&mut self, operation: &str, left: u32, right: u32) -> Result<Family> {
        receive(self.host.apply(operation.into(), left, right)).map(Family)
    }

    binary_operations! {
        /// The sets in either family.
        union = "union";
        /// The sets in both families.
        intersection = "intersection";
        /// The members of `family` that are not in `other`.
        difference = "difference";
        /// The members of `family` that contain some member of `other`.
        restrict = "restrict";
        /// The members of `family` that lie within some member of `other`.
        permit = "permit";
        /// The members of `family` that contain no member of `other`.
        non_superset = "non-superset";
    }

    /// Every set of the universe.
    pub fn all(&mut self) -> Result<Family> {
        self.apply("all", 0, 0)
    }

    /// The members of `family` that hold an edge or vertex.
    pub fn containing(&mut self, family: Family, item: impl Into<usize>) -> Result<Family> {
        self.apply("containing", family.0, item.into().try_into().unwrap_or(u32::MAX))
    }

    /// `family` with an edge or vertex added to each member that lacks it, and taken from the others.
    pub fn toggle(&mut self, family: Family, item: impl Into<usize>) -> Result<Family> {
        self.apply("toggle", family.0, item.into().try_into().unwrap_or(u32::MAX))
    }

    /// Every subset of a member of `family`.
    pub fn subsets(&mut self, family: Family) -> Result<Family> {
        self.apply("subsets", family.0, 0)
    }

    /// The members of `family` that contain no other member.
    pub fn minimal(&mut self, family: Family) -> Result<Family> {
        self.apply("minimal", family.0, 0)
    }

    /// The members of `family` that lie within no other member.
    pub fn maximal(&mut self, family: Family) -> Result<Family> {
        self.apply("maximal", family.0, 0)
    }

    /// The members of `family` that agree with some signed set: they hold all that it takes, and
    /// nothing that it forbids.
    pub fn agreeing(&mut self, family: Family, signed: SignedFamily) -> Result<Family> {
        self.apply("agreeing", family.0, signed.0)
    }

    /// The members of `family` that agree with no signed set.
    pub fn avoiding(&mut self, family: Family, signed: SignedFamily) -> Result<Family> {
        self.apply("avoiding", family.0, signed.0)
    }

    /// An empty layout along the host's order, for the machines of the methods below.
    pub fn layout(&self) -> Layout {
        Layout::new(&self.setup.graph, self.setup.universe, self.order, &|_| [true, true], Default::default())
    }

    /// The sets that a machine accepts.
    pub fn build(&mut self, machine: Machine) -> Result<Family> {
        let all = self.all()?;
        self.subset(all, machine)
    }

    /// The members of `family` that a machine accepts. Only states within `family` are ever made.
    pub fn subset(&mut self, family: Family, machine: Machine) -> Result<Family> {
        receive(self.host.subset(family.0, machine.0, false)).map(Family)
    }

    /// The signed sets that a machine accepts, and whose taken items are a member of `family`.
    pub fn signed(&mut self, family: Family, machine: Machine) -> Result<SignedFamily> {
        receive(self.host.subset(family.0, machine.0, true)).map(SignedFamily)
    }
}

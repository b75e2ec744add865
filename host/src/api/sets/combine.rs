//! Operations on two families.

use std::sync::Arc;

use frontis_sdk::{Error, Graph, Result, Shape, Universe};
use num_bigint::BigUint;

use crate::api::recipe::Step;
use crate::api::{Family, Named, Problem};
use crate::model::Options;
use crate::sweep::sets::Operation;

/// Both families must be over the same edges, or the same vertices. The result has the graph of `self`.
///
/// The operators `|`, `&`, `-`, `^`, `/` and `%` on references do the same with the default [`Options`].
impl Family {
    /// The solutions in either family.
    pub fn union(&self, other: &Self, options: &Options) -> Result<Self> {
        let other = &self.operand(other, options)?;
        self.combine(Operation::Union, other, &self.either(other), options)
    }

    /// The solutions in both families.
    pub fn intersection(&self, other: &Self, options: &Options) -> Result<Self> {
        let other = &self.operand(other, options)?;
        self.combine(Operation::Intersection, other, &self.both(other), options)
    }

    /// The solutions of this family that are not in the other.
    pub fn difference(&self, other: &Self, options: &Options) -> Result<Self> {
        self.combine(Operation::Difference, other, self.problem(), options)
    }

    /// The solutions in exactly one of the families.
    pub fn symmetric_difference(&self, other: &Self, options: &Options) -> Result<Self> {
        let other = &self.operand(other, options)?;
        self.combine(Operation::SymmetricDifference, other, &self.either(other), options)
    }

    /// Each union of a member with one of the other family.
    pub fn join(&self, other: &Self, options: &Options) -> Result<Self> {
        self.combine(Operation::Join, other, &self.unconstrained(), options)
    }

    /// Each intersection of a member with one of the other family.
    pub fn meet(&self, other: &Self, options: &Options) -> Result<Self> {
        self.combine(Operation::Meet, other, &self.unconstrained(), options)
    }

    /// The sets that share nothing with any member of the divisor, and with each make a member of this family.
    pub fn quotient(&self, divisor: &Self, options: &Options) -> Result<Self> {
        self.combine(Operation::Quotient, divisor.as_divisor()?, &self.unconstrained(), options)
    }

    /// The members that are not in the join of the divisor with the [quotient](Self::quotient).
    pub fn remainder(&self, divisor: &Self, options: &Options) -> Result<Self> {
        let step: Step = Arc::new(|store, both, run| {
            let quotient = store.apply(Operation::Quotient, both[0], both[1], run)?;
            let product = store.apply(Operation::Join, quotient, both[1], run)?;
            store.apply(Operation::Difference, both[0], product, run)
        });
        Self::derived(&[self, &*self.operand(divisor.as_divisor()?, options)?], step, self.problem(), options)
    }

    /// The members that contain a member of the other family.
    pub fn including(&self, other: &Self, options: &Options) -> Result<Self> {
        self.combine(Operation::Restrict, other, self.problem(), options)
    }

    /// The members that contain no member of the other family.
    pub fn excluding(&self, other: &Self, options: &Options) -> Result<Self> {
        self.combine(Operation::NonSuperset, other, self.problem(), options)
    }

    /// The members that lie within a member of the other family.
    pub fn within(&self, other: &Self, options: &Options) -> Result<Self> {
        self.combine(Operation::Permit, other, self.problem(), options)
    }

    /// The members that lie within no member of the other family.
    pub fn not_within(&self, other: &Self, options: &Options) -> Result<Self> {
        self.combine(Operation::NonSubset, other, self.problem(), options)
    }

    fn as_divisor(&self) -> Result<&Self> {
        (*self.count() != BigUint::ZERO)
            .then_some(self)
            .ok_or_else(|| Error::input("the divisor has no member"))
    }

    fn combine(
        &self,
        operation: Operation,
        other: &Self,
        problem: &Problem,
        options: &Options,
    ) -> Result<Self> {
        let step: Step = Arc::new(move |store, both, run| store.apply(operation, both[0], both[1], run));
        Self::derived(&[self, &*self.operand(other, options)?], step, problem, options)
    }

    /// What holds for the members of either family.
    fn either(&self, other: &Self) -> Problem {
        // An empty family, with which a loop starts, says nothing against the other's constraints.
        if *self.count() == BigUint::ZERO && have_the_same_attributes(self.graph(), other.graph()) {
            return other.problem().clone();
        }
        let (own, theirs) = (&self.instance.shape, &other.instance.shape);
        let mut problem = self.unconstrained();
        problem.known = Shape::of_parts(own.parts.filter(|_| own.parts == theirs.parts));
        problem.known.roots = own.roots.clone().filter(|_| own.roots == theirs.roots);
        if self.means_the_same_by_a_constraint(other) {
            let (Problem { posed, unchecked, .. }, shared) = (self.problem(), other.problem().named());
            problem.posed = posed.iter().filter(|posed| shared.contains(&posed.named())).cloned().collect();
            problem.unchecked = unchecked.iter().filter(|named| shared.contains(named)).cloned().collect();
        }
        problem
    }

    /// What holds for the members of both families.
    fn both(&self, other: &Self) -> Problem {
        let (mut problem, own) = (self.problem().clone(), self.problem().named());
        problem.known.parts = problem.known.parts.or(other.instance.shape.parts);
        problem.known.roots = problem.known.roots.or(other.instance.shape.roots.clone());
        if self.means_the_same_by_a_constraint(other) {
            let Problem { posed, unchecked, .. } = other.problem();
            problem.posed.extend(posed.iter().filter(|posed| !own.contains(&posed.named())).cloned());
            problem.unchecked.extend(unchecked.iter().filter(|named| !own.contains(named)).cloned());
        } else {
            let theirs = other.problem().named().into_iter();
            problem.unchecked.extend(theirs.map(|named| Named { checked: false, ..named }));
        }
        problem
    }

    /// What a constraint demands depends on the attributes, and on the roots and the number of parts.
    fn means_the_same_by_a_constraint(&self, other: &Self) -> bool {
        self.instance.shape == other.instance.shape && have_the_same_attributes(self.graph(), other.graph())
    }
}

/// The graphs are known to have the same vertices and edges.
fn have_the_same_attributes(one: &Graph, other: &Graph) -> bool {
    let agree_on = |on: Universe| {
        one.attribute_names(on).eq(other.attribute_names(on))
            && one.attribute_names(on).all(|name| one.texts(on, name) == other.texts(on, name))
    };
    agree_on(Universe::Vertices)
        && agree_on(Universe::Edges)
        && one.data().properties == other.data().properties
}

macro_rules! operators {
    ($($operator:ident $name:ident $method:ident,)*) => {$(
        impl std::ops::$operator for &Family {
            type Output = Result<Family>;

            fn $name(self, other: Self) -> Result<Family> {
                self.$method(other, &Options::default())
            }
        }
    )*};
}

operators! {
    BitOr bitor union,
    BitAnd bitand intersection,
    Sub sub difference,
    BitXor bitxor symmetric_difference,
    Div div quotient,
    Rem rem remainder,
}

use std::sync::Arc;

use frontis_sdk::{Error, Graph, Result, Shape, Universe};

use crate::api::{Family, Named, Problem};
use crate::model::{Diagram, Options, Run};
use crate::sweep::sets::{Operation, Store};

/// Both families must be over the same vertices and edges. The result has the attributes of `self`.
impl Family {
    /// The solutions in either family.
    pub fn union(&self, other: &Self, options: &Options) -> Result<Self> {
        let (own, theirs) = (&self.instance.shape, &other.instance.shape);
        let mut problem = Problem::new(self.graph().clone());
        problem.measuring.clone_from(&self.problem().measuring);
        problem.known = Shape::of_parts(own.parts.filter(|_| own.parts == theirs.parts));
        problem.known.roots = own.roots.clone().filter(|_| own.roots == theirs.roots);
        if self.means_the_same_by_a_constraint(other) {
            let shared = other.problem().named();
            problem.posed = self
                .problem()
                .posed
                .iter()
                .filter(|posed| shared.contains(&posed.named()))
                .cloned()
                .collect();
            problem.unchecked =
                self.problem().unchecked.iter().filter(|named| shared.contains(named)).cloned().collect();
        }
        self.combine(Operation::Union, other, &problem, options)
    }

    /// The solutions in both families.
    pub fn intersection(&self, other: &Self, options: &Options) -> Result<Self> {
        let (mut problem, own) = (self.problem().clone(), self.problem().named());
        problem.known.parts = problem.known.parts.or(other.instance.shape.parts);
        problem.known.roots = problem.known.roots.or(other.instance.shape.roots.clone());
        if self.means_the_same_by_a_constraint(other) {
            problem
                .posed
                .extend(other.problem().posed.iter().filter(|posed| !own.contains(&posed.named())).cloned());
            problem
                .unchecked
                .extend(other.problem().unchecked.iter().filter(|named| !own.contains(named)).cloned());
        } else {
            problem
                .unchecked
                .extend(other.problem().named().into_iter().map(|named| Named { checked: false, ..named }));
        }
        self.combine(Operation::Intersection, other, &problem, options)
    }

    /// The solutions of this family that are not in the other.
    pub fn difference(&self, other: &Self, options: &Options) -> Result<Self> {
        self.combine(Operation::Difference, other, self.problem(), options)
    }

    /// What a constraint demands depends on the attributes, and on the roots and the number of parts.
    fn means_the_same_by_a_constraint(&self, other: &Self) -> bool {
        self.instance.shape == other.instance.shape && have_the_same_attributes(self.graph(), other.graph())
    }

    fn combine(
        &self,
        operation: Operation,
        other: &Self,
        problem: &Problem,
        options: &Options,
    ) -> Result<Self> {
        let (own, theirs) = (self.graph().data(), other.graph().data());
        if own.ids != theirs.ids || own.ends != theirs.ends {
            let (own, theirs) = (&own.source, &theirs.source);
            return Err(Error::input(format!(
                "{own} and {theirs} differ in their vertices or edges, or in their order"
            )));
        }
        if self.universe() != other.universe() {
            return Err(Error::input(format!(
                "one family holds sets of {}, the other of {}",
                self.universe(),
                other.universe()
            )));
        }
        let (run, order) = (Run::on_this_thread(options), self.diagram.order.clone());
        let mut store = Store::new(&order);
        let (left, right) = (
            store.add_circuit(&self.diagram.circuit, &run)?,
            store.add_circuit(&other.diagram.circuit, &run)?,
        );
        let combined = store.apply(operation, left, right, &run)?;
        let circuit = store.to_circuit(combined)?;
        Self::new(
            problem,
            Arc::new(Diagram { count: circuit.count(&run)?, circuit, universe: self.universe(), order }),
        )
    }
}

/// The graphs are known to have the same vertices and edges, or are refused later.
fn have_the_same_attributes(one: &Graph, other: &Graph) -> bool {
    let agree_on = |on: Universe| {
        one.attribute_names(on).eq(other.attribute_names(on))
            && one.attribute_names(on).all(|name| one.texts(on, name) == other.texts(on, name))
    };
    agree_on(Universe::Vertices)
        && agree_on(Universe::Edges)
        && one.data().properties == other.data().properties
}

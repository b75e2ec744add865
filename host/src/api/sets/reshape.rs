//! Operations on one family.

use std::sync::Arc;

use frontis_sdk::{EdgeId, Error, Result, Universe};

use crate::api::{Family, Problem};
use crate::model::{Options, Run};
use crate::sweep::sets::{FamilyId, Operation, Store};

impl Family {
    /// The sets that are no members. The operator `!` does the same with the default [`Options`].
    pub fn invert(&self, options: &Options) -> Result<Self> {
        self.reshaped(&self.unconstrained(), options, |store, own, run| {
            let all = store.all_sets(None)?;
            store.apply(Operation::Difference, all, own, run)
        })
    }

    /// For each member, the edges or vertices that it lacks.
    pub fn complement(&self, options: &Options) -> Result<Self> {
        self.reshaped(&self.unconstrained(), options, Store::complement)
    }

    /// The members that contain no other.
    pub fn minimal(&self, options: &Options) -> Result<Self> {
        self.reshaped(self.problem(), options, Store::minimal)
    }

    /// The members that lie within no other.
    pub fn maximal(&self, options: &Options) -> Result<Self> {
        self.reshaped(self.problem(), options, Store::maximal)
    }

    /// The sets that share an edge or vertex with every member.
    pub fn hitting(&self, options: &Options) -> Result<Self> {
        self.reshaped(&self.unconstrained(), options, Store::hitting)
    }

    /// Each member with an edge or vertex put in where it lacks, and taken out elsewhere.
    pub fn flip(&self, item: impl Into<usize>, options: &Options) -> Result<Self> {
        let item = self.known(self.universe(), item.into())?;
        self.reshaped(&self.unconstrained(), options, move |store, own, run| store.toggled(own, item, run))
    }

    /// The sets that are a member with one more edge or vertex.
    pub fn one_added(&self, options: &Options) -> Result<Self> {
        self.reshaped(&self.unconstrained(), options, |store, own, run| store.one_away(own, true, run))
    }

    /// The sets that are a member without one of its edges or vertices.
    pub fn one_removed(&self, options: &Options) -> Result<Self> {
        self.reshaped(&self.unconstrained(), options, |store, own, run| store.one_away(own, false, run))
    }

    /// The sets that are a member with one edge or vertex exchanged for another.
    pub fn one_exchanged(&self, options: &Options) -> Result<Self> {
        self.reshaped(&self.unconstrained(), options, Store::exchanged)
    }

    /// For each set of edges, the vertices at which they end.
    pub fn vertex_sets(&self, options: &Options) -> Result<Self> {
        if self.universe() == Universe::Vertices {
            return Err(Error::input("its members are sets of vertices already"));
        }
        let graph = self.graph();
        let ends = |edge: usize| graph.ends(EdgeId(edge as u32)).map(|end| end.0).to_vec();
        let mut is_met = vec![false; graph.vertex_count()];
        let met = self.diagram.order.iter().flat_map(|&edge| ends(edge as usize));
        let mut order: Vec<u32> = met.chain(graph.vertices().map(|vertex| vertex.0)).collect();
        order.retain(|&vertex| !std::mem::replace(&mut is_met[vertex as usize], true));
        let (mut store, run) = (Store::new(&order), &Run::on_this_thread(options));
        let image = store.add_image(&self.diagram.circuit, &ends, run)?;
        Self::stored(&self.unconstrained(), Universe::Vertices, &store, image, run)
    }

    fn reshaped(
        &self,
        problem: &Problem,
        options: &Options,
        step: impl Fn(&mut Store, FamilyId, &Run) -> Result<FamilyId> + Send + Sync + 'static,
    ) -> Result<Self> {
        Self::derived(&[self], Arc::new(move |store, own, run| step(store, own[0], run)), problem, options)
    }
}

impl std::ops::Not for &Family {
    type Output = Result<Family>;

    fn not(self) -> Result<Family> {
        self.invert(&Options::default())
    }
}

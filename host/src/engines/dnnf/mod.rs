//! The `dnnf` engine.
#![allow(unused_variables)]

use frontis_sdk::{Error, Result};
use num_bigint::BigUint;

use crate::family::Diagram;
use crate::instance::Instance;
use crate::run::Run;

/// Says why the engine cannot solve this instance, if so.
pub(crate) fn applies(instance: &Instance) -> Result<()> {
    Err(Error::input("this build has no dnnf engine"))
}

pub(crate) enum Plan {}

impl Plan {
    pub fn new(instance: &Instance, run: &Run) -> Result<Self> {
        Err(Error::input("this build has no dnnf engine"))
    }

    pub fn count(&self, run: &Run) -> Result<BigUint> {
        match *self {}
    }

    /// A plan, if one is found that is predicted to beat a step engine that makes `zdd_states` states.
    pub fn if_cheaper(instance: &Instance, zdd_states: f64, run: &Run) -> Result<Option<Self>> {
        Ok(None)
    }

    pub fn build(&self, run: &Run) -> Result<Diagram> {
        match *self {}
    }
}

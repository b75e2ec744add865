//! The `zdd` engine.
#![allow(unused_variables)]

use frontis_sdk::{Error, Result};
use num_bigint::BigUint;

use crate::family::Diagram;
use crate::instance::Instance;
use crate::run::Run;

/// Says why the engine cannot solve this instance, if so.
pub(crate) fn applies(instance: &Instance) -> Result<()> {
    Err(Error::input("this build has no zdd engine"))
}

pub(crate) enum Plan {}

impl Plan {
    pub fn new(instance: &Instance, run: &Run) -> Result<Self> {
        Err(Error::input("this build has no zdd engine"))
    }

    pub fn count(&self, run: &Run) -> Result<BigUint> {
        match *self {}
    }
    pub fn states(&self) -> f64 {
        match *self {}
    }
    pub fn build(&self, form: super::Form, run: &Run) -> Result<Diagram> {
        match *self {}
    }
    pub fn optimize(
        &self,
        costs: &crate::objective::Costs,
        top: usize,
        run: &Run,
    ) -> Result<crate::objective::Found> {
        match *self {}
    }
}

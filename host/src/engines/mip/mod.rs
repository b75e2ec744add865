//! The `cuts` and `compact` engines.

use frontis_sdk::{Error, Result};

use crate::Engine;
use crate::instance::Instance;
use crate::objective::{Costs, Found};
use crate::run::Run;

/// Says why the engine cannot solve this instance, if so.
pub(crate) fn applies(engine: Engine, _instance: &Instance) -> Result<()> {
    Err(Error::input(format!("this build has no {engine} engine")))
}

pub(crate) fn optimize(
    engine: Engine,
    instance: &Instance,
    _costs: &Costs,
    _top: usize,
    _run: &Run,
) -> Result<Found> {
    applies(engine, instance).map(|()| Found::default())
}

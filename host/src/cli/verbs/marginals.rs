use frontis_sdk::{Error, Result};

use crate::cli::{Outcome, Session};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {}

pub(super) fn run(_args: Args, _session: &Session) -> Result<Outcome> {
    Err(Error::input("this build does not have that verb"))
}

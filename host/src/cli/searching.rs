//! What the verbs that seek a best plan share: where to start, and when to stop.

use std::path::PathBuf;
use std::time::Duration;

use frontis_sdk::{Error, Number, Result};

use super::{Session, output};
use crate::api::Problem;
use crate::model::Options;

/// A run that is still going after this long says how to end it.
const HINT_AFTER: Duration = Duration::from_secs(3);

#[derive(clap::Args)]
pub(super) struct SearchArgs {
    /// Stop once the best plan is proven to be this near the optimum, such as 1% or 0.01, with exit status 3
    #[arg(long, value_name = "SHARE", value_parser = parse_gap)]
    gap: Option<Number>,
    /// Begin from a plan, in any form that `check` reads. One that breaks a constraint guides the search
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,
}

fn parse_gap(text: &str) -> Result<Number, String> {
    let (digits, whole) = text.strip_suffix('%').map_or((text, 1), |digits| (digits, 100));
    let gap = digits.trim().parse::<Number>().ok().filter(|gap| !gap.is_negative());
    match gap.map(|gap| &gap / &Number::from(whole)) {
        Some(gap) if whole == 1 && gap >= Number::from(1) => Err(format!("for {gap} percent, write {gap}%")),
        gap => gap.ok_or_else(|| "expected a share such as 1% or 0.01".to_owned()),
    }
}

impl SearchArgs {
    /// For a verb that optimises only if it is told to.
    pub fn options_if(self, optimises: bool, problem: &Problem, session: &Session) -> Result<Options> {
        match (optimises, self.gap.is_some() || self.start.is_some()) {
            (true, _) => self.options(problem, session),
            (false, false) => Ok(session.options.clone()),
            (false, true) => Err(Error::input("--gap and --start are for a run that seeks a best plan")),
        }
    }

    /// The session's options, with these.
    pub fn options(self, problem: &Problem, session: &Session) -> Result<Options> {
        let mut options = Options { gap: self.gap, ..session.options.clone() };
        if let Some(path) = &self.start {
            let (start, violations) = problem.read_start(path, &options)?;
            options.start = Some(start);
            violations.first().inspect(|violation| {
                output::warn(format_args!(
                    "note: {} is no solution, and only guides the search: {violation}",
                    path.display()
                ));
            });
        }
        if options.deadline.is_none() {
            // Without the thread there is only no hint.
            _ = std::thread::Builder::new().spawn(|| {
                std::thread::sleep(HINT_AFTER);
                output::hint("note: there is no time limit; Ctrl-C stops the run, and keeps the best plan");
            });
        }
        Ok(options)
    }
}

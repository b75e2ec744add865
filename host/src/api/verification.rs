//! The conformance kit, with what only a host can add: the plugin beside shipped ones, in every engine.

use frontis_sdk::client::{PluginHandle, parse_settings};
use frontis_sdk::verify::{self, Passed, Report};
use frontis_sdk::{ErrorKind, Result};

use super::plugins::Plugins;
use super::problem::{Posed, Problem};
use crate::model::{Objective, Options};

/// Those that make parts or weigh them, and so share the most with another constraint.
const COMPANIONS: [&str; 8] =
    ["partition", "sspf", "separator", "partition", "balance", "capacity", "degree", "path"];

impl Plugins {
    /// Tests a plugin's capabilities against its plain check, as `frontis verify` does.
    pub fn verify(&self, name: &str, options: &verify::Options) -> Result<Report> {
        verify(&self.get(name)?, options)
    }
}

pub(crate) fn verify(plugin: &PluginHandle, options: &verify::Options) -> Result<Report> {
    let shipped = Plugins::shipped()?;
    let limits = Options {
        threads: Some(1),
        deadline: options.deadline,
        interrupt: options.interrupt.clone(),
        ..Options::default()
    };
    let beside = |case: Passed| {
        let mut random = fastrand::Rng::with_seed(case.seed);
        for _ in 0..COMPANIONS.len() {
            let name = COMPANIONS[random.usize(..COMPANIONS.len())];
            let Ok((problem, words)) = pose(plugin, &case, &shipped, name, random.u64(..)) else { continue };
            let measure = random.choice(case.measures).map_or("size", String::as_str);
            match disagreement(&problem, measure, random.bool(), &limits) {
                Ok(None) => return Ok(Some(name.to_owned())),
                Ok(Some(fault)) => return Err(format!("beside {name} {words}: {fault}")),
                Err(error) if error.kind() == ErrorKind::Plugin => {
                    return Err(format!("beside {name} {words}: {error}"));
                }
                Err(_) => {}
            }
        }
        Ok(None)
    };
    verify::run_beside(plugin, options, Some(&beside))
}

/// The problem of both, and the companion's settings.
fn pose(
    plugin: &PluginHandle,
    case: &Passed,
    shipped: &Plugins,
    companion: &str,
    seed: u64,
) -> Result<(Problem, String)> {
    let (mut problem, words) =
        (Problem::new(case.graph.clone()), shipped.get(companion)?.example(case.graph, seed)?);
    problem.constrain(shipped, companion, &words)?;
    problem.measuring.retain(|other| other.name() != plugin.name());
    problem.measuring.push(plugin.clone());
    if !plugin.description().only_measures {
        problem.posed.push(Posed {
            plugin: plugin.clone(),
            settings: parse_settings(case.settings)?,
            settled: false,
        });
    }
    Ok((problem, words.join(" ")))
}

fn disagreement(
    problem: &Problem,
    measure: &str,
    maximize: bool,
    limits: &Options,
) -> Result<Option<String>> {
    let objective = if maximize { Objective::maximize(measure) } else { Objective::minimize(measure) }?;
    let counted = problem.crosscheck(None, limits)?.disagreements.into_iter();
    let optimized = problem.crosscheck(Some(&objective), limits)?.disagreements.into_iter();
    Ok(counted.chain(optimized.map(|fault| format!("for the {objective}, {fault}"))).next())
}

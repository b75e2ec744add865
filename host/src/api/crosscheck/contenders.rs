//! The engines and methods that apply to a problem.

use frontis_sdk::client::Setting;
use frontis_sdk::{ErrorKind, Result};

use crate::api::Problem;
use crate::engines::interface::{Question, Role, Solver};
use crate::model::{Costs, Engine, Instance};
use crate::planner;

/// The key by which a plugin offers methods, and the value that leaves the choice to it.
const METHOD: &str = "method";
const AUTO: &str = "auto";
/// Brute force takes part up to 2 to this power of sets.
const MOST_BRUTE_BITS: u64 = 20;
/// The same where a selection compares them in pairs.
const MOST_COMPARED_BITS: u64 = 17;

#[derive(Clone)]
pub(super) struct Contender {
    pub solver: &'static dyn Solver,
    pub method: String,
    pub instance: Instance,
    pub is_cautious: bool,
    /// Whether a run without presolve could still be added for it.
    may_repeat: bool,
}

impl Contender {
    fn new(solver: &'static dyn Solver, method: &str, instance: &Instance) -> Self {
        let (method, instance) = (method.to_owned(), instance.clone());
        Self { solver, method, instance, is_cautious: false, may_repeat: solver.can_be_cautious() }
    }

    /// The same without presolve, the first time that it is asked for.
    pub fn without_presolve(&mut self) -> Option<Self> {
        let method = format!("{} no presolve", self.method).trim_start().to_owned();
        std::mem::take(&mut self.may_repeat).then(|| Self { method, is_cautious: true, ..self.clone() })
    }
}

/// Those that tend to finish come first, so that the time they leave goes to the slow ones.
pub(super) fn all(problem: &Problem, instance: &Instance, costs: Option<&Costs>) -> Result<Vec<Contender>> {
    let (variants, question) = (variants(problem)?, costs.map_or(Question::Family, Question::Optimize));
    let bits = instance.base.as_ref().map_or(instance.item_count() as u64, |base| base.count.bits());
    let most_bits = if instance.selection().is_some() { MOST_COMPARED_BITS } else { MOST_BRUTE_BITS };
    let mut contenders = Vec::new();
    for solver in planner::exact_solvers() {
        let engine = solver.engine();
        if engine == Engine::Brute {
            contenders.extend((bits <= most_bits).then(|| (false, Contender::new(solver, "", instance))));
            continue;
        }
        let mut own: Vec<&(String, Instance)> = Vec::new();
        for variant in variants
            .iter()
            .filter(|(_, variant)| planner::selection::applies(solver, question, variant).is_ok())
        {
            if !own.iter().any(|earlier| solver.treats_alike(&earlier.1, &variant.1)) {
                own.push(variant);
            }
        }
        let is_named = own.len() > 1 || engine == Engine::Zdd;
        for (rank, (method, variant)) in own.into_iter().enumerate() {
            let is_slow = rank > 0 || solver.role() == Role::Reserve;
            contenders.push((is_slow, Contender::new(solver, if is_named { method } else { "" }, variant)));
        }
    }
    // On a saved diagram with no further constraint, every engine would only read that diagram.
    if instance.base.is_some() && instance.constraints.is_empty() {
        contenders.truncate(1);
    }
    contenders.sort_by_key(|&(is_slow, _)| is_slow);
    Ok(contenders.into_iter().map(|(_, contender)| contender).collect())
}

/// The problem with each plugin's first method, then with each other method in turn.
fn variants(problem: &Problem) -> Result<Vec<(String, Instance)>> {
    let mut choices: Vec<(usize, Vec<&String>)> = Vec::new();
    for (position, posed) in problem.posed.iter().enumerate().filter(|(_, posed)| !posed.settled) {
        let keys = posed.plugin.description().keys.iter().filter(|key| key.name == METHOD);
        let mut usable = Vec::new();
        for method in keys.flat_map(|key| &key.choices).filter(|&method| method != AUTO) {
            match with_methods(problem, &[(position, method)]) {
                Err(error) if error.kind() == ErrorKind::Input => {
                    tracing::info!("leaving out {method}, as {error}")
                }
                variant => usable.push(variant.map(|_| method)?),
            }
        }
        choices.extend((!usable.is_empty()).then_some((position, usable)));
    }
    let first: Vec<(usize, &String)> =
        choices.iter().map(|(position, methods)| (*position, methods[0])).collect();
    let mut variants = vec![with_methods(problem, &first)?];
    for (varied, (_, methods)) in choices.iter().enumerate() {
        for method in &methods[1..] {
            let mut chosen = first.clone();
            chosen[varied].1 = method;
            variants.push(with_methods(problem, &chosen)?);
        }
    }
    Ok(variants)
}

fn with_methods(problem: &Problem, methods: &[(usize, &String)]) -> Result<(String, Instance)> {
    let (mut problem, mut names) = (problem.clone(), Vec::new());
    for &(position, method) in methods {
        let posed = &mut problem.posed[position];
        posed.settings.insert(METHOD.to_owned(), Setting::Text(method.clone()));
        names.push(format!("{}={method}", posed.plugin.name()));
    }
    Ok((names.join(" "), problem.instance()?))
}

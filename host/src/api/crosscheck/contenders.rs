//! The engines and methods that apply to a problem.

use frontis_sdk::client::Setting;
use frontis_sdk::{Capability, ErrorKind, Result};

use crate::api::Problem;
use crate::engines::{dnnf, mip, zdd};
use crate::model::{Engine, Instance};

/// The key by which a plugin offers methods, and the value that leaves the choice to it.
const METHOD: &str = "method";
const AUTO: &str = "auto";
/// Brute force takes part up to 2 to this power of sets.
const MOST_BRUTE_BITS: u64 = 20;

#[derive(Clone)]
pub(super) struct Contender {
    pub engine: Engine,
    pub method: String,
    pub instance: Instance,
    pub presolve: bool,
    /// Whether a run without presolve could still be added for it.
    may_repeat: bool,
}

impl Contender {
    fn new(engine: Engine, method: &str, instance: &Instance) -> Self {
        let may_repeat = matches!(engine, Engine::Cuts | Engine::Compact);
        Self { engine, method: method.to_owned(), instance: instance.clone(), presolve: true, may_repeat }
    }

    /// The same without presolve, the first time that it is asked for.
    pub fn without_presolve(&mut self) -> Option<Self> {
        let method = format!("{} no presolve", self.method).trim_start().to_owned();
        std::mem::take(&mut self.may_repeat).then(|| Self { method, presolve: false, ..self.clone() })
    }
}

/// Those that tend to finish come first, so that the time they leave goes to the slow ones.
pub(super) fn all(problem: &Problem, instance: &Instance, optimizes: bool) -> Result<Vec<Contender>> {
    let variants = variants(problem)?;
    let mut contenders = Vec::new();
    for engine in [Engine::Zdd, Engine::Dnnf, Engine::Cuts, Engine::Compact] {
        let applies = |variant: &Instance| match engine {
            Engine::Zdd => zdd::applies(variant).is_ok(),
            Engine::Dnnf => dnnf::applies(variant).is_ok(),
            _ => optimizes && mip::applies(engine, variant).is_ok(),
        };
        let mut own: Vec<&(String, Instance)> = Vec::new();
        for variant in variants.iter().filter(|(_, variant)| applies(variant)) {
            if !own.iter().any(|earlier| is_same_run(engine, &earlier.1, &variant.1)) {
                own.push(variant);
            }
        }
        let is_named = own.len() > 1 || engine == Engine::Zdd;
        for (rank, (method, variant)) in own.into_iter().enumerate() {
            let is_slow = rank > 0 || engine == Engine::Compact;
            contenders.push((is_slow, Contender::new(engine, if is_named { method } else { "" }, variant)));
        }
    }
    let bits = instance.base.as_ref().map_or(instance.item_count() as u64, |base| base.count.bits());
    // On a saved diagram with no further constraint, every engine would only read that diagram.
    if instance.base.is_some() && instance.constraints.is_empty() {
        contenders.truncate(1);
    } else if bits <= MOST_BRUTE_BITS {
        contenders.push((false, Contender::new(Engine::Brute, "", instance)));
    }
    contenders.sort_by_key(|&(is_slow, _)| is_slow);
    Ok(contenders.into_iter().map(|(_, contender)| contender).collect())
}

/// Whether two methods give a MIP engine the same rows. Two equal runs would be no evidence.
fn is_same_run(engine: Engine, one: &Instance, other: &Instance) -> bool {
    let rows = |instance: &Instance| -> Vec<_> {
        let of_each = instance.constraints.iter().map(|constraint| match engine {
            Engine::Cuts if constraint.offers(Capability::Cuts) => {
                Some(constraint.starting_rows(instance.universe))
            }
            _ => constraint.offers(Capability::Model).then(|| constraint.model(instance.universe)),
        });
        of_each.map(|written| written.map(|written| written.map(|written| written.rows))).collect()
    };
    matches!(engine, Engine::Cuts | Engine::Compact) && rows(one) == rows(other)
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

//! From what the trials covered to the report: what went untested, and whether that is too much.

use std::collections::BTreeMap;

use super::counts::{Counts, Subject};
use super::sets::name_of;
use super::values::Kind;
use super::{Failure, Mistake, Report};
use crate::Capability;
use crate::client::{Description, PluginHandle};

/// Good states stay below this many built nodes for each reduced one, on the kit's grids.
const WASTEFUL: f64 = 3.0;

#[derive(Default)]
pub(super) struct Coverage {
    pub small: Counts,
    pub large: Counts,
    pub beside: BTreeMap<String, usize>,
}

fn subjects(plugin: &Description) -> Vec<Subject> {
    let of_measures = plugin.measures.iter().flat_map(|measure| {
        measure.capabilities.iter().map(|&capability| (Some(measure.name.clone()), capability))
    });
    plugin.capabilities.iter().map(|&capability| (None, capability)).chain(of_measures).collect()
}

fn named((measure, capability): &Subject) -> String {
    let of = measure.as_ref().map(|measure| format!(" of {measure}")).unwrap_or_default();
    name_of(Some(*capability)) + &of
}

impl Coverage {
    pub fn report(&self, plugin: &PluginHandle, failure: Option<Failure>) -> Report {
        let (plugin, small) = (plugin.description(), &self.small);
        let tested = |of: Option<&String>| {
            let own = small.tested.iter().filter(|((measure, _), _)| measure.as_ref() == of);
            own.map(|(&(_, capability), &trials)| (name_of(Some(capability)), trials)).collect()
        };
        let mut report = Report {
            plugin: plugin.name.clone(),
            trials: small.trials,
            tested: tested(None),
            measures: plugin.measures.iter().map(|one| (one.name.clone(), tested(Some(&one.name)))).collect(),
            large_trials: self.large.trials,
            recounted: self.large.recounted,
            beside: self.beside.clone(),
            untested: Vec::new(),
            built_nodes: small.built_nodes,
            reduced_nodes: small.reduced_nodes,
            warnings: Vec::new(),
            failure: failure.or_else(|| self.nothing_tested(plugin)),
        };
        if report.failure.is_none() {
            report.untested = self.untested(plugin);
            report.warnings = self.warnings(plugin, report.node_ratio());
        }
        report
    }

    fn refusal(&self, subject: &Subject) -> Option<&String> {
        let of_measure = || self.small.refusals.get(&(subject.0.clone(), Capability::Unknown));
        self.small.refusals.get(subject).or_else(of_measure)
    }

    fn nothing_tested(&self, plugin: &Description) -> Option<Failure> {
        let mut missed = subjects(plugin).into_iter().filter(|one| !self.small.tested.contains_key(one));
        let refused = missed.find_map(|one| Some((self.refusal(&one)?, one)));
        let (capability, measure, detail) = match refused {
            Some((refusal, (measure, one))) => {
                (Some(one), measure, format!("it declined every graph: {refusal}"))
            }
            None if self.small.with_solutions == 0 => {
                (None, None, "no graph had a solution: choose settings that suit small graphs".to_owned())
            }
            None if self.small.tested.is_empty() => (
                None,
                None,
                "it offers only its plain definition, so there was nothing to compare".to_owned(),
            ),
            None => return None,
        };
        Some(Failure {
            capability: name_of(capability),
            measure,
            mistake: Mistake::Untested,
            detail,
            solution: None,
            settings: Vec::new(),
            assumed: None,
            vertices: Vec::new(),
            edges: Vec::new(),
            vertex_attributes: BTreeMap::new(),
            edge_attributes: BTreeMap::new(),
            order: Vec::new(),
        })
    }

    fn untested(&self, plugin: &Description) -> Vec<String> {
        let (small, large, mut notes) = (&self.small, &self.large, Vec::new());
        for key in &plugin.keys {
            let words = small.settings.iter().filter_map(|word| word.split_once('='));
            let values: Vec<&str> =
                words.filter(|(own, _)| own.replace('_', "-") == key.name).map(|word| word.1).collect();
            let missed =
                key.choices.iter().filter(|choice| !values.is_empty() && !values.contains(&choice.as_str()));
            notes.extend(
                missed.map(|choice| format!("{}={choice}, which no setting or example chose", key.name)),
            );
            notes.extend(
                values.is_empty().then(|| format!("the key {}, which no setting or example set", key.name)),
            );
        }
        for kind in Kind::ALL.into_iter().filter(|kind| !small.kinds.contains(kind)) {
            notes.push(format!("{kind:?} values, as it took no graph that has them").to_lowercase());
        }
        for subject in subjects(plugin) {
            if !small.tested.contains_key(&subject) {
                notes.push(format!("{}, which it did not offer with these settings", named(&subject)));
            } else if !large.tested.contains_key(&subject) {
                let reason =
                    large.refusals.get(&subject).map(|reason| format!(": {reason}")).unwrap_or_default();
                notes.push(format!("{} on large graphs{reason}", named(&subject)));
            }
        }
        if large.with_solutions == 0 {
            notes.push("solutions of large graphs, as none was found".to_owned());
        }
        let constant = plugin.measures.iter().filter(|measure| !small.varying.contains(&measure.name));
        notes
            .extend(constant.map(|measure| {
                format!("differences in {}, which had one value on each graph", measure.name)
            }));
        let undecided = small.undecided + large.undecided;
        notes.extend(
            (undecided > 0)
                .then(|| format!("its rows on {undecided} sets, as too long or too hard to solve here")),
        );
        notes
    }

    fn warnings(&self, plugin: &Description, node_ratio: Option<f64>) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.small.with_rejections == 0 && !plugin.only_measures {
            warnings.push("every set was a solution: choose settings that suit small graphs".to_owned());
        }
        if node_ratio.is_some_and(|ratio| ratio > WASTEFUL) {
            let dead = 100 * self.small.dead_nodes / self.small.built_nodes;
            warnings.push(format!(
                "the states are not canonical: many differ in what cannot matter any more, or are \
                 dead ends ({dead}% of all) that could be rejected sooner"
            ));
        }
        warnings
    }
}

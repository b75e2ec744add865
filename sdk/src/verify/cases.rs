//! Draws cases that the plugin takes, and shrinks one that it fails.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::Options;
use super::case::{Case, Vocabulary};
use super::counts::Counts;
use super::posed::{MOST_EXHAUSTED, Posed};
use super::sets::Finding;
use super::{capabilities, values};
use crate::client::{PluginHandle, parse_settings};
use crate::{Error, ErrorKind, Result, Universe};

/// The most vertices and edges. Every subset of a case's items is checked.
const FOR_EDGE_SETS: (usize, usize) = (7, MOST_EXHAUSTED);
const FOR_VERTEX_SETS: (usize, usize) = (9, 14);
/// How often a trial is drawn again when the plugin refuses its graph or settings.
const ATTEMPTS: usize = 8;
/// Small cases drawn afresh, to leave a shrunk case that no single step improves.
const RESTARTS: usize = 300;
/// Large cases are slow, so the simpler ones that are tried have at most this many items in all.
const LARGE_ITEMS_TRIED: usize = 2500;
const MOST_ATTRIBUTES: usize = 64;

type Drawn = (Case, Result<Posed, Finding>);

pub(super) struct Cases<'a> {
    plugin: &'a PluginHandle,
    options: &'a Options,
    vocabulary: Vocabulary,
    random: Rng,
    /// How often the plugin refused a case, by its message.
    refusals: BTreeMap<String, usize>,
}

fn key(word: &str) -> String {
    word.split('=').next().unwrap_or(word).replace('_', "-")
}

impl<'a> Cases<'a> {
    pub fn new(plugin: &'a PluginHandle, options: &'a Options) -> Result<Self> {
        parse_settings(&options.settings)?;
        if options.trials == 0 {
            return Err(Error::input("give at least one trial"));
        }
        let vocabulary = Vocabulary {
            ids: BTreeSet::new(),
            vertex_attributes: ["weight".to_owned()].into(),
            edge_attributes: ["length".to_owned()].into(),
            is_awkward: false,
        };
        Ok(Self {
            plugin,
            options,
            vocabulary,
            random: Rng::with_seed(options.seed),
            refusals: BTreeMap::new(),
        })
    }

    /// The case of a trial, unless the plugin keeps refusing. The first trials are the smallest.
    pub fn next(&mut self, trial: usize) -> Option<Drawn> {
        let of_vertices = self.plugin.description().universe == Some(Universe::Vertices);
        let (vertices, edges) = if of_vertices { FOR_VERTEX_SETS } else { FOR_EDGE_SETS };
        let size = (vertices.min(2 + trial / 6), edges.min(2 + trial / 4));
        self.accepted(trial % 3 == 2, |words, random| Case::draw(size, words, random))
    }

    pub fn next_large(&mut self, trial: usize) -> Option<Drawn> {
        self.accepted(trial % 4 == 3, |words, random| Case::large(trial, words, random))
    }

    pub fn graph(&self, case: &Case) -> crate::Graph {
        case.graph(&self.vocabulary)
    }

    pub fn next_grid(&mut self) -> Option<Drawn> {
        self.accepted(false, Case::grid)
    }

    /// A plugin may well refuse awkward values, so the last attempts go without.
    fn accepted(&mut self, is_awkward: bool, draw: impl Fn(&Vocabulary, &mut Rng) -> Case) -> Option<Drawn> {
        let mut attempt = 0;
        while attempt < ATTEMPTS {
            self.vocabulary.is_awkward = is_awkward && attempt + 2 < ATTEMPTS;
            let case = draw(&self.vocabulary, &mut self.random);
            match self.pose(case, attempt) {
                Ok((_, Ok(posed))) if posed.refusals.iter().any(|(_, refusal)| self.learn(refusal)) => {}
                Ok(drawn) if is_awkward && self.random.bool() => return Some(self.varied(drawn)),
                Ok(drawn) => return Some(drawn),
                Err(refusal) if self.learn(&refusal) => {}
                Err(refusal) => {
                    *self.refusals.entry(refusal.to_string()).or_default() += 1;
                    attempt += 1;
                }
            }
        }
        None
    }

    /// The same with one of the example's numbers changed, if the plugin takes that.
    fn varied(&mut self, drawn: Drawn) -> Drawn {
        let mut case = drawn.0.clone();
        let (given, own) = case.settings.split_at(self.options.settings.len());
        let values = self.random.choice(case.values()).unwrap_or_default();
        let Some(own) = values::varied(own, &values, &mut self.random) else { return drawn };
        case.settings = [given, &own].concat();
        match Posed::new(self.plugin, &mut case, &self.vocabulary) {
            Err(error) if error.kind() != ErrorKind::Plugin => drawn,
            posed => (case, posed.map_err(Finding::crash)),
        }
    }

    /// Later attempts offer more: the example's settings beside the user's, and an assumed shape.
    fn pose(&mut self, mut case: Case, attempt: usize) -> Result<Drawn> {
        let any = if self.random.u8(..3) == 0 { Universe::Vertices } else { Universe::Edges };
        case.universe = self.plugin.description().universe.unwrap_or(any);
        if self.plugin.description().arcs && self.random.u8(..3) == 0 {
            case.direct(&mut self.random);
        }
        if attempt % 2 == 1 || self.random.u8(..5) == 0 {
            case.assume(&mut self.random);
        }
        let given = &self.options.settings;
        case.settings = given.clone();
        let mut posed = Ok(());
        if given.is_empty() || attempt >= ATTEMPTS / 2 {
            let is_new = |word: &String| given.iter().all(|own| key(own) != key(word));
            let example = self.plugin.example(&case.graph(&self.vocabulary), self.random.u64(..));
            posed = example.map(|words| case.settings.extend(words.into_iter().filter(is_new)));
        }
        match posed.and_then(|()| Posed::new(self.plugin, &mut case, &self.vocabulary)) {
            Err(error) if error.kind() != ErrorKind::Plugin => Err(error),
            posed => Ok((case, posed.map_err(Finding::crash))),
        }
    }

    /// Gives all later graphs the attribute or vertex that a refusal of [`Graph`](crate::Graph) misses.
    fn learn(&mut self, refusal: &Error) -> bool {
        let message = refusal.to_string();
        let missed = message.split_once(" has no ").and_then(|(_, rest)| rest.split_once(" \""));
        let Some((what, name)) = missed.and_then(|(what, rest)| Some((what, rest.split_once('"')?.0))) else {
            return false;
        };
        let Vocabulary { ids, vertex_attributes, edge_attributes, .. } = &mut self.vocabulary;
        let (known, most) = match what {
            "vertex" => (ids, FOR_EDGE_SETS.0),
            "vertex or attribute" if name.parse::<u64>().is_ok() => (ids, FOR_EDGE_SETS.0),
            "vertex or attribute" | "vertex attribute" => (vertex_attributes, MOST_ATTRIBUTES),
            "edge attribute" => (edge_attributes, MOST_ATTRIBUTES),
            _ => return false,
        };
        known.len() < most && known.insert(name.to_owned())
    }

    pub fn why_none(self) -> Error {
        let mut refusals: Vec<_> = self.refusals.into_iter().collect();
        refusals.sort_by_key(|&(_, times)| Reverse(times));
        let commonest: String =
            refusals.iter().take(3).map(|(refusal, _)| format!("\n  {refusal}")).collect();
        Error::input(format!(
            "no test graph was accepted; give other settings, or implement Plugin::example{commonest}"
        ))
    }

    /// The smallest case that it finds with the same kind of fault in the same capability.
    pub fn shrink(&mut self, case: Case, finding: Finding) -> (Case, Finding) {
        let mut least = self.descend(case, finding);
        for restart in 0..RESTARTS {
            let (vertices, edges) = least.0.size();
            if self.options.must_stop() || vertices.max(edges) > FOR_VERTEX_SETS.1 {
                break;
            }
            self.vocabulary.is_awkward = restart % 3 == 2;
            let case = Case::draw((vertices + 1, edges), &self.vocabulary, &mut self.random);
            let Ok((case, posed)) = self.pose(case, restart % ATTEMPTS) else { continue };
            let Some(finding) = fails_alike(posed, &least.1) else { continue };
            let other = self.descend(case, finding);
            if other.0.size().0 + other.0.size().1 < vertices + edges {
                least = other;
            }
        }
        least
    }

    fn descend(&self, mut case: Case, mut finding: Finding) -> (Case, Finding) {
        let keeps_given = |case: &Case| self.options.settings.iter().all(|word| case.settings.contains(word));
        let (mut tried, mut resume) = (0, 0);
        loop {
            let mut variants: Vec<_> = case.simpler().into_iter().filter(keeps_given).enumerate().collect();
            // What has just failed to simplify a large case would mostly fail again.
            if case.order().len() > MOST_EXHAUSTED && resume < variants.len() {
                variants.rotate_left(resume);
            }
            let simpler = variants.into_iter().find_map(|(place, mut case)| {
                tried += Some(case.order().len()).filter(|&items| items > MOST_EXHAUSTED).unwrap_or(0);
                (tried < LARGE_ITEMS_TRIED && !self.options.must_stop()).then_some(())?;
                let posed = match Posed::new(self.plugin, &mut case, &self.vocabulary) {
                    Err(error) if error.kind() != ErrorKind::Plugin => return None,
                    posed => posed.map_err(Finding::crash),
                };
                Some((place, case, fails_alike(posed, &finding)?))
            });
            let Some(simpler) = simpler else { break };
            (resume, case, finding) = simpler;
        }
        (case, finding)
    }
}

fn fails_alike(posed: Result<Posed, Finding>, known: &Finding) -> Option<Finding> {
    let finding = posed.and_then(|posed| capabilities::test(posed, &mut Counts::default())).err()?;
    let kind = |one: &Finding| (one.capability, one.mistake, one.measure.is_some());
    (kind(&finding) == kind(known)).then_some(finding)
}

//! The `search` engine: good solutions on graphs of any width, and no proof.
//!
//! It takes turns among the tactics that an instance's capabilities allow, and favours those that have
//! found better solutions. All that they propose goes through the plain checks, in [`scene`].

mod beam;
mod flips;
mod moves;
mod parts;
mod scene;
mod windows;

use frontis_sdk::{Capability, Error, Result, Universe};
use tracing::subscriber::NoSubscriber;

use super::interface::{Plan, Question, Role, Solver, Task, only_optimises};
use crate::model::{Engine, Instance, Run};
use scene::{Scene, Tactic};

/// Each tactic first runs once those before it have had this much work, over their weights.
const STAGGER: f64 = 5e4;
const STAGGER_PER_ITEM: f64 = 30.0;
/// A tactic's weight halves after about this much work in vain, and never falls below this share.
const PATIENCE: f64 = 3e5;
const LEAST_SHARE: f64 = 0.15;

pub(crate) struct Search;

impl Solver for Search {
    fn engine(&self) -> Engine {
        Engine::Search
    }

    fn role(&self) -> Role {
        Role::Finder
    }

    fn applies(&self, question: Question, instance: &Instance) -> Result<()> {
        match (question, &instance.base, instance.selection()) {
            (Question::Family, ..) => Err(only_optimises(Engine::Search)),
            (_, Some(_), _) => Err(Error::input("the search engine cannot start from a saved diagram")),
            (_, _, Some(one)) => Err(Error::input(format!(
                "the search engine cannot judge {}, which compares all solutions",
                one.name()
            ))),
            _ => Ok(()),
        }
    }

    fn plan(&self, _: &Instance, _: &Run) -> Result<Box<dyn Plan>> {
        Ok(Box::new(Self))
    }
}

type Start<'a> = Box<dyn FnOnce(&mut Scene<'a>) -> Result<Box<dyn Tactic + 'a>> + 'a>;

/// A tactic with its record. It is set up only when it first runs.
struct Entry<'a> {
    name: String,
    start: Option<Start<'a>>,
    tactic: Option<Box<dyn Tactic + 'a>>,
    wins: u64,
    work_in_vain: f64,
    /// Its work over its weight: the one with the least is next.
    lead: f64,
}

/// The most promising come first.
fn tactics<'a>(Task { instance, aids, .. }: Task<'a>) -> Result<Vec<(String, Start<'a>)>> {
    let mut all: Vec<(String, Start<'a>)> = Vec::new();
    let mut add = |name: &str, start: Start<'a>| all.push((name.to_owned(), start));
    if instance.item_count() > 0 {
        for constraint in instance.offering(Capability::Moves) {
            add(
                &format!("the moves of {}", constraint.name()),
                Box::new(|scene| moves::OwnMoves::start(constraint, scene)),
            );
        }
        let mut is_about_parts =
            instance.shape.parts.is_some() || instance.offering(Capability::PartBounds).next().is_some();
        let mut moves_its_parts = false;
        for constraint in instance.offering(Capability::Steps) {
            let labels_parts = constraint.watched()?.labels_parts;
            is_about_parts |= labels_parts;
            moves_its_parts |= labels_parts && constraint.offers(Capability::Moves);
        }
        // A plugin that moves its own parts knows which shapes they may have.
        is_about_parts &= !moves_its_parts;
        if is_about_parts && instance.universe == Universe::Edges {
            add("annealing", Box::new(|scene| parts::Evolution::start(scene)));
            add("a contracted map", Box::new(|scene| parts::Contraction::start(scene)));
        } else if is_about_parts {
            add("annealing", Box::new(|scene| parts::Separation::start(scene)));
        }
        if instance.offering(Capability::Steps).next().is_some() {
            add("a beam", Box::new(|scene| beam::Beams::start(scene)));
        }
    }
    add("flips", Box::new(|_| Ok(Box::new(flips::Flips::default()))));
    for aid in aids.iter().filter(|aid| aid.role() != Role::Reserve && instance.item_count() > 0) {
        let start = |scene: &mut Scene<'a>| -> Result<Box<dyn Tactic + 'a>> {
            let windows = aid.windows(scene.task.instance, scene.task.costs, scene.run)?;
            Ok(Box::new(windows::Resolving::new(windows.ok_or_else(|| Error::input("it has none"))?)))
        };
        add(&format!("a window by {}", aid.engine()), Box::new(start));
    }
    Ok(all)
}

impl<'a> Entry<'a> {
    fn attempt(&mut self, scene: &mut Scene<'a>) -> Result<bool> {
        if let Some(start) = self.start.take() {
            self.tactic = Some(start(scene)?);
        }
        self.tactic.as_mut().map_or(Ok(false), |tactic| tactic.attempt(scene))
    }

    fn weight(&self) -> f64 {
        let fading = LEAST_SHARE + (1.0 - LEAST_SHARE) / (1.0 + self.work_in_vain / PATIENCE);
        (0.3 + self.wins.min(10) as f64) * fading
    }
}

impl Plan for Search {
    fn engine(&self) -> Engine {
        Engine::Search
    }

    /// It ends only when the run stops it.
    fn optimize(&mut self, task: Task, run: &Run) -> Result<()> {
        let stagger = STAGGER.max(STAGGER_PER_ITEM * task.instance.item_count() as f64);
        let entry = |((name, start), place)| Entry {
            name,
            start: Some(start),
            tactic: None,
            wins: 0,
            work_in_vain: 0.0,
            lead: stagger * f64::from(place),
        };
        let mut entries: Vec<Entry> = tactics(task)?.into_iter().zip(0..).map(entry).collect();
        // The many small problems that it has solved are nothing for the log.
        let (mut scene, quiet) = (Scene::new(task, run), tracing::Dispatch::new(NoSubscriber::new()));
        while let Some(next) = (0..entries.len()).min_by(|&a, &b| entries[a].lead.total_cmp(&entries[b].lead))
        {
            let (entry, spent, wins) = (&mut entries[next], run.spent(), scene.wins);
            run.report("searching", 0, 0, &entry.name);
            let attempted = tracing::dispatcher::with_default(&quiet, || entry.attempt(&mut scene))
                .inspect_err(|cause| tracing::debug!("not {}, as {cause}", entry.name));
            let Some(had_work) = scene.unless_spent(attempted)? else {
                entries.remove(next);
                continue;
            };
            let work = if had_work { (run.spent() - spent + 1) as f64 } else { STAGGER / 10.0 };
            entry.work_in_vain += if had_work { work } else { 0.0 };
            if scene.wins > wins {
                tracing::debug!("{} found a better solution", entry.name);
                (entry.wins, entry.work_in_vain) = (entry.wins + 1, 0.0);
            }
            entry.lead += work / entry.weight();
        }
        Ok(())
    }
}

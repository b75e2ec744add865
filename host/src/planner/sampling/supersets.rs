//! Which superset to draw from. It starts with what the steps allow, without the weights; leaves out
//! constraints where even that is too wide; and adds coarse tallies, ever finer, while they pay.

use frontis_sdk::client::ConstraintHandle;
use frontis_sdk::{Capability, ErrorKind, Result};

use super::rejection::{Rate, Rejection};
use crate::engines::zdd::{Loosened, Superset};
use crate::model::circuit::Circuit;
use crate::model::{Instance, Memory, Run};

/// The effort for an order that only has to show whether some steps fit, in states.
const QUICK_ORDER: f64 = 2e6;
/// About how many tallies are made and traced in one unit of a run's work.
const TALLIES_PER_UNIT: f64 = 10.0;
const MOST_COARSE_TALLIES: f64 = 1e8;
/// Less work than this is not worth saving.
const SLIGHT_WORK: f64 = 1e6;

/// A superset, and how its pilot went.
pub(super) struct Tried {
    pub rejection: Rejection,
    pub rate: Rate,
    /// What it was narrowed from, if that has labelled parts.
    pub labelled: Option<Superset>,
}

/// How much may be spent, and on what.
#[derive(Clone, Copy)]
pub(super) struct Needs {
    /// The solutions that are to be drawn.
    pub wanted: f64,
    /// The most states that the steps may be forecast to take.
    pub most_states: f64,
    /// The work of one pilot, and the most of one round of coarse tallies, in a run's units.
    pub pilot: f64,
    pub most_tightening: f64,
}

/// `None` where `work` reached a limit of its own, or of memory, and the run itself can go on.
pub(super) fn if_in_reach<T>(run: &Run, work: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    match work() {
        Err(limit) if limit.kind() == ErrorKind::Limit => {
            Memory::release_freed();
            run.check().map_err(|_| limit.clone())?;
            tracing::info!("out of reach: {limit}");
            Ok(None)
        }
        done => done.map(Some),
    }
}

impl Tried {
    fn new(superset: Circuit, instance: &Instance, needs: Needs, run: &Run) -> Result<Self> {
        let rejection = Rejection::from_superset(superset, instance, run)?;
        Ok(Self { rate: rejection.pilot(needs.pilot, run)?, rejection, labelled: None })
    }

    /// The likely work of drawing so many solutions, in a run's units.
    pub fn work_for(&self, wanted: f64) -> f64 {
        wanted * self.rate.draws_for_one() * self.rejection.work_of_a_draw()
    }
}

/// The whole of a superset with labelled parts, or the tightest part of it that pays.
pub(super) fn tightened(superset: &Superset, instance: &Instance, needs: Needs, run: &Run) -> Result<Tried> {
    let mut best = Tried::new(superset.whole(run)?, instance, needs, run)?;
    // With fewer classes, the errors of rounding add up to as much as a part weighs.
    let mut classes = instance.graph.vertex_count().max(8) as u64;
    while best.work_for(needs.wanted) > SLIGHT_WORK && best.rate.draws_for_one() > 2.0 && classes < 1 << 20 {
        let most = (best.work_for(needs.wanted) / 4.0).min(needs.most_tightening) * TALLIES_PER_UNIT;
        let most = most.min(MOST_COARSE_TALLIES) as usize;
        if most < 8 * superset.arc_count() {
            break;
        }
        let Some(Some(coarse)) = if_in_reach(run, || superset.coarse(classes, most, run))? else { break };
        tracing::info!("weights in {classes} classes");
        let tried = Tried::new(coarse, instance, needs, run)?;
        if tried.rejection.ln_size() <= best.rejection.ln_size() {
            best = tried;
        }
        classes *= 3;
    }
    Ok(best)
}

/// What the steps of these constraints allow, if that fits.
fn of_steps(
    instance: &Instance,
    kept: &[ConstraintHandle],
    needs: Needs,
    run: &Run,
) -> Result<Option<Circuit>> {
    let built = if_in_reach(run, || {
        let loosened =
            Loosened::new(&Instance { constraints: kept.to_vec(), ..instance.clone() }, QUICK_ORDER, run)?;
        (kept.is_empty() || loosened.forecast() <= needs.most_states)
            .then(|| loosened.circuit(run))
            .transpose()
    });
    Ok(built?.flatten())
}

/// The steps of as many constraints as fit together, the most telling first.
fn of_fewer(instance: &Instance, needs: Needs, run: &Run) -> Result<Option<Circuit>> {
    let stepping = instance.offering(Capability::Steps).filter(|one| !one.offers(Capability::PartBounds));
    let mut alone = Vec::new();
    for one in stepping.filter(|_| instance.constraints.len() > 1) {
        if let Some(circuit) = of_steps(instance, std::slice::from_ref(one), needs, run)? {
            alone.push((circuit.count(run)?, one.clone(), circuit));
        }
    }
    alone.sort_by(|a, b| a.0.cmp(&b.0));
    let mut alone = alone.into_iter();
    let Some((_, first, mut best)) = alone.next() else { return of_steps(instance, &[], needs, run) };
    let mut kept = vec![first];
    for one in alone.map(|(_, one, _)| one).collect::<Vec<_>>() {
        kept.push(one);
        match of_steps(instance, &kept, needs, run)? {
            Some(circuit) => best = circuit,
            None => _ = kept.pop(),
        }
    }
    Ok(Some(best))
}

/// The best superset that fits. `loosened` has the instance's steps, unless they are too wide to lay out.
pub(super) fn choose(
    instance: &Instance,
    loosened: Option<&Loosened>,
    needs: Needs,
    run: &Run,
) -> Result<Option<Tried>> {
    let fitting = loosened.filter(|loosened| loosened.forecast() <= needs.most_states);
    let mut circuit = None;
    if let Some(loosened) = fitting.filter(|loosened| loosened.has_bounds()) {
        if let Some(superset) = if_in_reach(run, || loosened.superset(run))? {
            let tried = tightened(&superset, instance, needs, run)?;
            return Ok(Some(Tried { labelled: Some(superset), ..tried }));
        }
    } else if let Some(loosened) = fitting {
        circuit = if_in_reach(run, || loosened.circuit(run))?;
    }
    if circuit.is_none() {
        circuit = of_fewer(instance, needs, run)?;
    }
    circuit.map(|circuit| Tried::new(circuit, instance, needs, run)).transpose()
}

/// The steps of an instance in an order that is quick to find; `None` if they cannot be laid out.
pub(super) fn loosen(instance: &Instance, run: &Run) -> Result<Option<Loosened>> {
    if_in_reach(run, || Loosened::new(instance, QUICK_ORDER, run))
}

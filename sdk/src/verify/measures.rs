//! A plugin's measures: each of their capabilities against the plain definition, on the solutions.

use std::collections::{BTreeMap, BTreeSet};

use super::counts::Counts;
use super::feasible::{Answer, complete};
use super::layers::Layers;
use super::sets::{Finding, Halt, Set, Sets, members};
use super::trial::Trial;
use super::{Mistake, diagram, follow};
use crate::client::MeasureHandle;
use crate::mip::Pressure;
use crate::{Capability, Result};

/// On how many solutions a measure is tested, and its model.
const MOST_SOLUTIONS: usize = 200;
const MOST_MODELLED: usize = 3;

/// One measure on some solutions.
struct Valued<'a> {
    trial: &'a Trial,
    measure: &'a MeasureHandle,
    /// By the plain definition, the smallest sets first.
    units: Vec<(Set, i128)>,
}

pub(super) fn test(trial: &Trial, counts: &mut Counts) -> Result<(), Finding> {
    for (name, measure) in trial.posed.measures.iter().filter(|_| !trial.solutions.is_empty()) {
        let of_measure = |finding| Finding { measure: Some(measure.text().to_owned()), ..finding };
        let valued = Valued::new(trial, measure).map_err(|halt| of_measure(halt.into_finding()))?;
        let mut test =
            |capability, test: &dyn Fn(&mut Counts) -> Result<(), Halt>| match measure.offers(capability) {
                true => counts.run(Some(name), capability, test).map_err(of_measure).map(drop),
                false => Ok(()),
            };
        test(Capability::ItemCosts, &|_| valued.item_costs())?;
        test(Capability::Steps, &|_| valued.steps())?;
        test(Capability::FollowsParts, &|_| valued.follows_parts())?;
        test(Capability::PartBounds, &|_| valued.part_bounds())?;
        test(Capability::Model, &|counts| valued.model(counts))?;
        if valued.units.iter().any(|&(_, units)| units != valued.units[0].1) {
            counts.varying.insert(name.clone());
        }
    }
    Ok(())
}

impl<'a> Valued<'a> {
    fn new(trial: &'a Trial, measure: &'a MeasureHandle) -> Result<Self, Halt> {
        let mut sets = trial.posed.random().choose_multiple(trial.solutions.iter().copied(), MOST_SOLUTIONS);
        sets.sort_by_key(|set| set.count_ones());
        let units_of = |set: Set| measure.units(&members(set).collect::<Vec<_>>());
        // A budget's check also meets sets that are no solutions.
        for other in trial.posed.random().choose_multiple(trial.scope.iter().copied(), 16) {
            if units_of(other)? != units_of(other)? {
                return Err(Halt::fault(Mistake::Nondeterministic, other, "it gives one set two values"));
            }
        }
        let units = sets.into_iter().map(|set| Ok((set, units_of(set)?))).collect::<Result<_>>()?;
        let valued = Self { trial, measure, units };
        if let Some(groups) = measure.split_groups() {
            valued.demand("its groups give", |set| {
                let of_part =
                    |part: Vec<_>| part.iter().filter_map(|v: &crate::VertexId| groups[v.index()]).collect();
                let held = trial.posed.parts(set).into_iter().flat_map::<BTreeSet<u32>, _>(of_part);
                let mut seen = BTreeSet::new();
                let split: BTreeSet<u32> = held.filter(|&group| !seen.insert(group)).collect();
                Some(split.len() as i128 * measure.scale().per_one())
            })?;
        }
        Ok(valued)
    }

    fn sets(&self) -> Sets {
        self.units.iter().map(|&(set, _)| set).collect()
    }

    fn wrong(&self, (set, units): (Set, i128), claim: String) -> Halt {
        let value = self.measure.scale().number(units);
        Halt::fault(Mistake::WrongValue, set, format!("{claim}, where the plain definition gives {value}"))
    }

    /// A fault unless every solution gets its value.
    fn demand(&self, what: &str, units_of: impl Fn(Set) -> Option<i128>) -> Result<(), Halt> {
        self.units.iter().try_for_each(|&(set, units)| match units_of(set) {
            None => {
                Err(Halt::fault(Mistake::Missing, set, "it rejects a solution, which a measure must not"))
            }
            Some(own) if own != units => {
                Err(self.wrong((set, units), format!("{what} {}", self.measure.scale().number(own))))
            }
            Some(_) => Ok(()),
        })
    }

    fn item_costs(&self) -> Result<(), Halt> {
        self.demand("its costs add up to", |set| {
            Some(self.measure.item_sum()?.of(&members(set).collect::<Vec<_>>()))
        })
    }

    fn steps(&self) -> Result<(), Halt> {
        let (posed, mut sums) = (&self.trial.posed, BTreeMap::new());
        let machine = self.measure.steps(&posed.order)?;
        let constant = machine.costs(None, &[0])?[0];
        Layers::build(&machine, posed, Some(&self.sets()))?.each_path(&mut |path| {
            let costs = path
                .links
                .iter()
                .enumerate()
                .map(|(level, link)| Ok(machine.costs(Some(level), &[link.code])?[0]));
            sums.insert(path.taken, constant + costs.sum::<Result<i128>>()?);
            Ok(())
        })?;
        self.demand("its costs add up to", |set| sums.get(&set).copied())
    }

    fn follows_parts(&self) -> Result<(), Halt> {
        let costs = follow::costs(self.measure.served()?, &self.trial.posed, &self.sets())?;
        self.demand("its costs add up to", |set| Some(costs.get(&set)?.iter().sum()))?;
        let falls =
            costs.iter().find(|(_, costs)| self.measure.only_rises() && costs.iter().any(|&cost| cost < 0));
        falls.map_or(Ok(()), |(&set, _)| {
            Err(Halt::fault(Mistake::WrongValue, set, "its cost falls, despite ONLY_RISES"))
        })
    }

    fn part_bounds(&self) -> Result<(), Halt> {
        let (_, met) = self.units[self.trial.posed.random().usize(..self.units.len())];
        for most in [met, met - 1] {
            let bounds = self.measure.at_most(most)?;
            for &(set, units) in &self.units {
                let parts = self.trial.posed.parts(set);
                if bounds.iter().all(|bound| diagram::holds(bound, &parts)) != (units <= most) {
                    let verdict = if units <= most { "fail" } else { "hold" };
                    let most = self.measure.scale().number(most);
                    return Err(self.wrong((set, units), format!("its bounds for at most {most} {verdict}")));
                }
            }
        }
        Ok(())
    }

    fn model(&self, counts: &mut Counts) -> Result<(), Halt> {
        let mut random = self.trial.posed.random();
        let pressure = [Pressure::Down, Pressure::Up, Pressure::Both][random.usize(..3)];
        let model = self.measure.model(pressure, &Default::default())?;
        for (set, units) in random.choose_multiple(self.units.iter().copied(), MOST_MODELLED) {
            let ranges = [
                (Some(units), Some(units), "its model cannot reach the value", true),
                (None, Some(units - 1), "its model allows less", pressure != Pressure::Up),
                (Some(units + 1), None, "its model allows more", pressure != Pressure::Down),
            ];
            for (min, max, claim, _) in ranges.into_iter().filter(|range| range.3) {
                match complete(&model.clone().within(min, max), self.trial.posed.order.len(), set) {
                    Answer::Undecided => counts.undecided += 1,
                    answer if matches!(answer, Answer::Feasible(_)) == (min == max) => {}
                    _ => {
                        return Err(
                            self.wrong((set, units), format!("{claim} under the pressure {pressure:?}"))
                        );
                    }
                }
            }
        }
        Ok(())
    }
}

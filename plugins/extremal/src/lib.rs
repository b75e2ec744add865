//! The minimal and the maximal solutions.
//!
//! Of the solutions of all other constraints, `minimal` keeps those with no proper subset among them,
//! and `maximal` those with no proper superset.

use frontis_sdk::{Algebra, Constraint, Family, Plugin, Result, Selection, Setup, Solution, Universe};

frontis_sdk::export!(Extremal<true> as minimal: selection, arcs);
frontis_sdk::export!(Extremal<false> as maximal: selection, arcs);

struct Extremal<const LEAST: bool>;

impl<const LEAST: bool> Plugin for Extremal<LEAST> {
    const NAME: &'static str = if LEAST { "minimal" } else { "maximal" };
    const ABOUT: &'static str = match LEAST {
        true => "Of the other constraints' solutions, those that contain no other",
        false => "Of the other constraints' solutions, those that lie within no other",
    };
    const UNIVERSE: Option<Universe> = None;
    type Params = ();

    fn configure((): (), _: &Setup) -> Result<Self> {
        Ok(Self)
    }
}

impl<const LEAST: bool> Constraint for Extremal<LEAST> {
    fn check(&self, _: &Solution) -> Result<(), String> {
        Ok(())
    }
}

impl<const LEAST: bool> Selection for Extremal<LEAST> {
    fn check_among(&self, solution: &Solution, all: &[Solution]) -> Result<(), String> {
        let beats = |other: &Solution| {
            let (inner, outer) = if LEAST { (other, solution) } else { (solution, other) };
            inner.items().all(|item| outer.contains(item)) && inner != outer
        };
        // Lists tend to run from small sets to large ones.
        match if LEAST { all.iter().any(beats) } else { all.iter().rev().any(beats) } {
            true => Err(format!("a proper {} is a solution too", if LEAST { "subset" } else { "superset" })),
            false => Ok(()),
        }
    }

    fn select(&self, algebra: &mut Algebra, family: Family) -> Result<Family> {
        if LEAST { algebra.minimal(family) } else { algebra.maximal(family) }
    }
}

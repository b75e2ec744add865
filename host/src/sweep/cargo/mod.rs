//! What the states of a sweep can carry. Each file adds the method of `Search` that sweeps with it.

mod arcs;
mod capped;
pub(super) mod cheapest;
mod choices;
mod counts;
mod lengths;

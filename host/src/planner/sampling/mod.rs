//! Samples and estimates where the diagram of all solutions may be out of reach.
//!
//! [`supersets`] finds a family that holds all solutions and fits, and [`rejection`] draws from it. Where
//! none is tight enough, [`sweeps`] runs weighted sweeps. [`uniform`](mod@uniform) and
//! [`weighted`](mod@weighted) give samples. [`estimate`](mod@estimate) gathers [`evidence`] by [`draws`] or in
//! [`rounds`] of sweeps, from which [`intervals`] follow. Among ranks, a [`crew`] pools it.

mod crew;
mod draws;
mod estimate;
mod evidence;
mod intervals;
mod rejection;
mod rounds;
mod supersets;
mod sweeps;
mod uniform;
mod weighted;

pub(crate) use estimate::{Estimated, Quantity, estimate};
pub(crate) use evidence::{Evidence, Range};
pub(crate) use rejection::{Rate, Rejection};
pub(crate) use uniform::{Uniform, uniform};
pub(crate) use weighted::weighted;

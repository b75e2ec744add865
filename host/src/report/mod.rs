//! Pages, figures and tables of solutions.

mod save;

pub(crate) use save::save;

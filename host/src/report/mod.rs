//! Pages, figures and tables of solutions.

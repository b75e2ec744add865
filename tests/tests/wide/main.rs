//! Optimising where no diagram fits: the engines side by side, the search, and the bounds.

mod commands;
mod searches;
mod stops;

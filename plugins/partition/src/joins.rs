//! Joins along a vtree.

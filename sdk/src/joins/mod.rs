//! Joins of states along a vtree, for the `dnnf` engine.

//! Questions that take several runs, or more than a count or an optimum.

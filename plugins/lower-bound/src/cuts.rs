//! Rows for the MIP engines.

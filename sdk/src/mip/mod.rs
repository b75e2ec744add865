//! Rows and models for the `cuts` and `compact` engines.

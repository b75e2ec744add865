//! Saved diagrams.

//! Generated instances.

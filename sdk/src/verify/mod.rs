//! The conformance kit: each capability against the plain check.

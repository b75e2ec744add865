//! Runs every engine and method that applies, and compares their answers.

//! Dependency parsers.

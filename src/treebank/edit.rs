//! Invertible edits to annotations.

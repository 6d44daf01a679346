//! Tregex patterns and Tsurgeon rewrites.

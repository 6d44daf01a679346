//! Empty nodes and function tags.

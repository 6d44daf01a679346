//! Drawing and keys.

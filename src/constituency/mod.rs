//! Phrase-structure parsers.

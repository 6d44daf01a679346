//! Files and their journals.

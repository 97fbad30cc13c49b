//! The MOOT compiler.

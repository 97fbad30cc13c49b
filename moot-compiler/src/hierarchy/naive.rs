//! The naive fixed point.

//! Types statements and expressions forwards.
//!
//! This walk is the one judge of a body. Where it meets an open operand it only adds to the syntax
//! graph, and it is repeated once `infer` has made the choices.

mod access;
mod braces;
mod branches;
mod casts;
mod convert;
mod expressions;
mod function;
mod operators;
mod overloaded;
mod range;
mod restrictions;
mod statements;
mod strengthen;
mod variables;

//! Picks definitions and keeps their instances.

mod builtins;
mod call;
mod choose;
mod definitions;
mod failure;
mod instances;
mod rivals;
mod schedule;
mod sets;
mod signature;

pub use choose::{Argument, Fit, Selection};
pub use instances::{Instance, InstanceId, InstanceIds, Instances};
pub use sets::{OverloadSets, View};
pub use signature::{Passing, Position, Signature};

//! Settles what the forward pass leaves open.

crate::ids::ids!(NodeId);
#[derive(Clone, Copy)]
pub struct Bound;
#[derive(Default)]
pub struct Flow;
#[derive(Default)]
pub struct Probes;
#[derive(Default)]
pub struct Graph;

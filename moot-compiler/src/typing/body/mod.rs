//! Types statements and expressions forwards.
#![allow(unused_variables)]

use super::value::Value;
use super::*;
use crate::source::FileId;
use crate::symbol::Symbol;
use crate::syntax::ast::*;
use crate::types::OverloadsId;
use std::sync::Arc;

impl Checker<'_> {
    pub(super) fn signature(&mut self, id: FunctionId) -> Arc<Signature> {
        todo!()
    }
    pub(super) fn is_generic(&self, id: FunctionId) -> bool {
        todo!()
    }
    pub(super) fn is_callable(&mut self, id: FunctionId) -> bool {
        todo!()
    }
    pub(super) fn definition_of(&mut self, id: FunctionId) -> Option<FunctionId> {
        todo!()
    }
    pub(super) fn plain_instance(&mut self, id: FunctionId) -> InstanceId {
        todo!()
    }
    pub(super) fn overload_set(&mut self, symbol: Symbol, file: Option<FileId>) -> OverloadsId {
        todo!()
    }
    pub(super) fn functions_named(&mut self, symbol: Symbol, span: Span) -> Option<OverloadsId> {
        todo!()
    }
    pub(super) fn instance_with_result(
        &mut self,
        set: OverloadsId,
        arguments: &[Value],
        result: TypeId,
        span: Span,
    ) -> Option<InstanceId> {
        todo!()
    }
    pub(super) fn show_instance(&self, id: InstanceId) -> String {
        todo!()
    }
    pub(super) fn type_all(
        &mut self,
        main: Option<InstanceId>,
        exports: &[Export],
    ) -> Vec<(InstanceId, Span)> {
        todo!()
    }
    pub(super) fn warn_of_rivals(&mut self) {
        todo!()
    }
    pub(super) fn check_definitions(&mut self) {
        todo!()
    }
    pub(super) fn infer(&mut self, walk: &mut dyn FnMut(&mut Self)) {
        todo!()
    }
    pub(super) fn current(&self, value: Value) -> Value {
        todo!()
    }
    pub(super) fn expr(&mut self, id: ExprId) -> Value {
        todo!()
    }
    pub(super) fn type_operand(&mut self, id: ExprId) -> Value {
        todo!()
    }
    pub(super) fn measure(&mut self, id: ExprId, is_size: bool) -> Value {
        todo!()
    }
    pub(super) fn integer(&mut self, id: ExprId, what: &str) -> Value {
        todo!()
    }
    pub(super) fn integer_constant(&mut self, id: ExprId, what: &str) -> Value {
        todo!()
    }
    pub(super) fn check_hoistable(&mut self, local: LocalId, span: Span) {
        todo!()
    }
    pub(super) fn declare_variables(&mut self, variables: &[Variable]) -> (TypeId, Value) {
        todo!()
    }
}

//! Describes the exported constants.

use super::{Describer, identifier};
use crate::bindings::{Constant, ConstantValue, Type};
use moot_checker::types::{Kind, TypeId, Types};
use moot_syntax::ast::{ExprId, ExprKind, GlobalId, Primitive};
use moot_syntax::operator::Unary;

impl Describer<'_> {
    pub(super) fn exported_constants(&mut self) {
        for &id in &self.exports.constants {
            let global = &self.ast.globals[id];
            let Some(&(ty, _)) = self.declarations.globals[id].done() else { continue };
            let name = self.claim(&identifier(&self.symbols[global.name.symbol]));
            self.field_name = format!("{name}_type");
            let described = self.describe(ty, self.written(global.ty));
            let value = self.known_value(id, self.types.bare(ty)).unwrap_or_else(|| ConstantValue::Linked {
                global: id,
                symbol: format!(
                    "{}constant_{name}",
                    if self.prefix.is_empty() { "moot_" } else { self.prefix }
                ),
                is_address: !self.types.is_scalar(self.types.bare(ty)),
            });
            let ty = if matches!(value, ConstantValue::Text(_)) { Type::Void } else { described };
            let comments = self.comments(self.ast.specifier_of(global.ty).span.to(global.span));
            self.interface.constants.push(Constant { name, ty, value, comments, span: global.name.span });
        }
    }

    fn known_value(&self, id: GlobalId, ty: TypeId) -> Option<ConstantValue> {
        if let Some(bits) =
            self.declarations.globals[id].done()?.1.constant.filter(|_| self.types.is_integer(ty))
        {
            return Some(ConstantValue::Integer(self.types.wrap(bits.into(), ty)));
        }
        let initialiser = self.ast.bare(self.ast.globals[id].initialiser?);
        let value = match self.types.kind(ty) {
            Kind::Primitive(Primitive::Float) => f64::from(self.floating(initialiser)? as f32),
            Kind::Primitive(Primitive::Double) => self.floating(initialiser)?,
            Kind::Pointer(to) | Kind::Array(to, _) if self.types.bare(to) == Types::CHAR => {
                return self.text(initialiser).map(ConstantValue::Text);
            }
            _ => return None,
        };
        value.is_finite().then_some(ConstantValue::Floating(value))
    }

    /// The value of a decimal literal, which may have a sign.
    fn floating(&self, expr: ExprId) -> Option<f64> {
        let expr = &self.ast.exprs[self.ast.bare(expr)];
        let digits = || self.sources.text(expr.span).trim_end_matches(['f', 'F']);
        match expr.kind {
            ExprKind::Floating(Primitive::Float) => digits().parse::<f32>().ok().map(f64::from),
            ExprKind::Floating(Primitive::Double) => digits().parse().ok(),
            ExprKind::Integer(literal) => u32::try_from(literal.value).ok().map(f64::from),
            ExprKind::Unary(Unary::Negate, operand) => match self.ast.exprs[operand].kind {
                ExprKind::Floating(_) => self.floating(operand).map(|it| -it),
                _ => None,
            },
            _ => None,
        }
    }

    /// One string literal with nothing in it that C and Rust could read differently.
    fn text(&self, expr: ExprId) -> Option<String> {
        let literal = self.sources.text(self.ast.exprs[expr].span);
        let inside = literal.strip_prefix('"')?.strip_suffix('"')?;
        let unescaped =
            ["\\\\", "\\\"", "\\n", "\\t"].iter().fold(inside.to_string(), |text, it| text.replace(it, " "));
        let is_plain =
            |it: char| it.is_alphanumeric() || (matches!(it, ' '..='~') && !matches!(it, '"' | '\\'));
        (unescaped.chars().all(is_plain) && !inside.contains("??")).then(|| literal.into())
    }
}

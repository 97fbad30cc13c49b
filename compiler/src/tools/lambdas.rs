//! Lambdas as their author sees them, without the closure that the checker passes to each.

use super::Inspector;
use moot_checker::instances::InstanceId;
use moot_checker::types::{TypeId, Types};
use moot_syntax::ast::{CaptureMode, Function, LambdaId, LocalId};

impl Inspector<'_> {
    /// If the type is a closure: its lambda's header, a line for each capture, and its instances among `used`.
    pub(super) fn describe_closure(&self, ty: TypeId, used: &[InstanceId]) -> Vec<String> {
        let (ast, types) = (self.ast, &self.model.types);
        let Some(closure) = self.model.declarations.closures.get(&ty) else { return Vec::new() };
        let lambda = &ast.lambdas[closure.lambda];
        let mut lines = vec![self.header(lambda.function)];
        for (capture, captured) in lambda.captures.iter().zip(&closure.captured) {
            let how = match capture.mode {
                CaptureMode::Type => continue,
                CaptureMode::Copy => "a copy of",
                CaptureMode::Reference => "a reference to",
            };
            let name = &self.symbols[ast.locals[capture.local].name.symbol];
            lines.push(format!("// captures {how} {}", types.show_declaration(captured.ty, name)));
        }
        let own = used.iter().filter(|&&id| {
            let instance = &self.model.instances[id];
            instance.function == lambda.function && types.bare(instance.parameters[0]) == ty
        });
        lines.extend(own.map(|&id| self.show_instance(id)));
        lines
    }

    /// Such as `[&](int, double) -> bool`.
    pub(super) fn show_lambda_instance(&self, id: InstanceId) -> String {
        let instance = &self.model.instances[id];
        let parameters: Vec<String> = instance.parameters[1..].iter().map(|&it| self.show(it)).collect();
        let result = instance.result.filter(|&it| it != Types::ERROR).unwrap_or(Types::ANY);
        let introducer = self.spelling(self.ast.functions[instance.function].name.span);
        format!("{introducer}({}) -> {}", parameters.join(", "), self.show(result))
    }

    /// Whether a lambda's types can differ between its instances, through its own `+` or a function around it.
    pub(super) fn is_generic_lambda(&self, lambda: &Function) -> bool {
        let (ast, signatures) = (self.ast, &self.model.declarations.signatures);
        let mut around = ast.functions.iter().zip(signatures).filter(|(it, _)| it.span.contains(lambda.span));
        around.any(|(function, signature)| match function.lambda() {
            Some(_) => function.parameters[1..].iter().any(|it| ast.specifier_of(it.ty).strengthened),
            None => signature.done().is_some_and(|it| it.is_generic),
        })
    }

    /// The locals that captures such as `[n = 3]` declare.
    pub(super) fn own_captures(&self, id: LambdaId) -> impl Iterator<Item = LocalId> {
        self.ast.lambdas[id].captures.iter().filter(|capture| capture.is_own).map(|capture| capture.local)
    }
}

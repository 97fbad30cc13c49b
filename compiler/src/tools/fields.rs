//! Which declaration a field's name stands for.

use super::Inspector;
use super::tokens::tokens;
use moot_checker::types::TypeId;
use moot_syntax::ast::{Designator, ExprId, ExprKind, Name};
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbol;

impl Inspector<'_> {
    /// A dynamic value's field is that of each member. Where the owner's type is unknown, it is every field of that
    /// name.
    pub(super) fn fields_named(&mut self, symbol: Symbol, owners: Vec<TypeId>) -> Vec<Span> {
        let fields = self.ast.records.iter().flat_map(|it| &it.fields).filter_map(|it| it.name);
        let names: Vec<Span> = fields.filter(|it| it.symbol == symbol).map(|it| it.span).collect();
        let mut found = Vec::new();
        for owner in owners {
            for ty in [owner].into_iter().chain(self.model.types.dynamic_members(owner)) {
                found.extend(self.field_of(ty, symbol, &names));
            }
        }
        if found.is_empty() { names } else { found }
    }

    /// Which of `names` declares the type's field, in the type itself or in a base.
    pub(super) fn field_of(&mut self, ty: TypeId, symbol: Symbol, names: &[Span]) -> Option<Span> {
        let types = &mut self.model.types;
        let record = types.as_record(types.whole(ty))?;
        let field = types.member(record, symbol)?;
        let own = names.iter().copied().find(|&name| field.span.contains(name));
        own.or_else(|| {
            self.model.types.bases(record).into_iter().find_map(|base| self.field_of(base, symbol, names))
        })
    }

    /// The part of a `ty` that the designators lead to.
    pub(super) fn designated(&mut self, ty: TypeId, designators: &[Designator]) -> Option<TypeId> {
        designators.iter().try_fold(self.model.types.bare(ty), |ty, designator| match designator {
            Designator::Index(_) => self.target_of(ty),
            Designator::Field(name) => {
                let types = &mut self.model.types;
                let field = types.member(types.as_record(ty)?, name.symbol)?;
                Some(types.bare(field.ty))
            }
        })
    }

    /// Where the path of an `offsetof(T, a.b[1].c)` names this field, and whose field it is there.
    pub(super) fn steps_of_offset(
        &mut self,
        arguments: &[ExprId],
        symbol: Symbol,
    ) -> Vec<(Span, Option<TypeId>)> {
        let (ast, mut found) = (self.ast, Vec::new());
        let &[written, path] = arguments else { return found };
        let ExprKind::Type(written) = ast.exprs[written].kind else { return found };
        let (Span { file, start, .. }, mut ty, mut depth) =
            (ast.exprs[path].span, self.written_type(written), 0);
        for (lexeme, token) in tokens(self.sources.text(ast.exprs[path].span)) {
            let span = Span::new(file, start + lexeme.start as u32, start + lexeme.end as u32);
            depth += i32::from(token == "[") - i32::from(token == "]");
            match (token, self.symbols.find(token)) {
                _ if depth > 0 => {}
                (".", _) => {}
                ("]", _) => ty = ty.and_then(|array| self.target_of(array)),
                (_, step) => {
                    found.extend((step == Some(symbol)).then_some((span, ty)));
                    let step = step.map(|symbol| Designator::Field(Name { symbol, span }));
                    ty = ty.zip(step).and_then(|(owner, step)| self.designated(owner, &[step]));
                }
            }
        }
        found
    }
}

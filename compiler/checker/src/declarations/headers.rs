//! Where the program meets its headers: how C++ names their types, what the program defines for them, and which
//! names none of them declares.

use super::Declarer;
use crate::types::{Kind, Reply, Spelt, Types};
use moot_syntax::ast::*;
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic, nearest};
use moot_syntax::headers::Digest;
use moot_syntax::headers::questions::Kind as Asked;
use moot_syntax::source::{Origin, Span};

/// The program's definitions of what a header declares. The C++ has them outside its namespace, where they get the
/// header's linkage.
#[derive(Default)]
pub struct Adopted {
    /// Each with the header's prototype.
    pub functions: Map<FunctionId, FunctionId>,
    pub globals: Set<GlobalId>,
    pub records: Set<RecordDeclId>,
}

/// Tells `Types` what C++ calls each struct and enum of the headers.
pub(super) fn name_outside_types(declarer: &mut Declarer) {
    let (ast, sources, symbols) = (declarer.ast, declarer.sources, declarer.symbols);
    let Some(digest) = sources.digest() else { return };
    let mut typedefs = Map::default();
    for typedef in ast
        .typedefs
        .iter()
        .filter(|it| sources.origin(it.span).is_outside() && ast.type_names[it.ty].layers.is_empty())
    {
        typedefs.entry(ast.specifier_of(typedef.ty).type_span).or_insert(&symbols[typedef.name.symbol]);
    }
    let typedef_of = |span: Span| {
        typedefs
            .iter()
            .find(|(own, _)| own.file == span.file && own.start == span.start)
            .map(|(_, name)| *name)
    };
    let mut unnamed = Vec::new();
    for id in RecordDeclId::all(&ast.records).filter(|&id| ast.records[id].body.is_some()) {
        let record = &ast.records[id];
        let tag = record.name.map(|name| &symbols[name.symbol]);
        let is_adopted = sources.origin(record.span) == Origin::User
            && !record.in_function
            && !record.is_extern
            && tag.is_some_and(|tag| digest.only_mentions(tag))
            && !declarer.session.names.is_contested(record.name);
        if is_adopted
            && let ty = declarer.record_type(id)
            && !declarer.session.types.has_holes(ty)
        {
            declarer.session.declarations.adopted.records.insert(id);
            // In a question it is incomplete, as it is to the headers.
            declarer.session.types.set_outside(
                ty,
                tag.unwrap_or_default(),
                format!("struct {}", tag.unwrap_or_default()),
            );
        } else if record.is_extern || sources.origin(record.span).is_outside() {
            let (ty, keyword) = (declarer.record_type(id), if record.is_union { "union" } else { "struct" });
            match tag.or_else(|| typedef_of(record.span)) {
                Some(name) => declarer.session.types.set_outside(
                    ty,
                    name,
                    spelling(digest, keyword, name, tag.is_some()),
                ),
                None => unnamed.push((id, ty)),
            }
        }
    }
    // An inner struct comes before the one that holds it.
    for (id, ty) in unnamed.into_iter().rev() {
        let spelling = holder_of(declarer, id);
        declarer.session.types.foreigners.outside.extend(spelling.map(|it| (ty, it)));
    }
    for id in EnumId::all(&ast.enums).filter(|&id| sources.origin(ast.enums[id].span) == Origin::Header) {
        let (declaration, ty) = (&ast.enums[id], declarer.session.types.intern(Kind::Enum(id)));
        let (tag, first) =
            (declaration.name.map(|name| &symbols[name.symbol]), declaration.enumerators.clone().next());
        match (tag.or_else(|| typedef_of(declaration.span)), first) {
            (Some(name), _) => {
                declarer.session.types.set_outside(ty, name, spelling(digest, "enum", name, tag.is_some()))
            }
            (None, Some(first)) => {
                let spelling = format!("decltype({})", &symbols[ast.enumerators[first as usize].name.symbol]);
                declarer.session.types.foreigners.outside.insert(ty, spelling);
            }
            (None, None) => {}
        }
    }
}

/// A function may have the name of a tag, as `stat` has.
fn spelling(digest: &Digest, keyword: &str, name: &str, is_tag: bool) -> String {
    let is_hidden = digest.declaring(name).iter().any(|&at| digest.declarations[at].awaits_definition());
    if is_tag && is_hidden { format!("{keyword} {name}") } else { name.into() }
}

/// The type of the field or variable that a struct with no name is declared with.
fn holder_of(declarer: &mut Declarer, id: RecordDeclId) -> Option<String> {
    let ast = declarer.ast;
    let path_to = |name: Name, ty: TypeNameId| {
        let steps = ast.type_names[ty].layers.iter().map(|_| "[0]");
        matches!(ast.specifier_of(ty).base, Base::Record(own) if own == id)
            .then(|| [&declarer.symbols[name.symbol]].into_iter().chain(steps).collect::<String>())
    };
    let path = ast.globals.iter().find_map(|it| path_to(it.name, it.ty)).or_else(|| {
        RecordDeclId::all(&ast.records).find_map(|outer| {
            let path = ast.records[outer].fields.iter().find_map(|it| path_to(it.name?, it.ty))?;
            let outer = declarer
                .session
                .types
                .foreigners
                .outside
                .get(&declarer.session.declarations.records[outer]?)?;
            Some(format!("(({outer} *)0)->{path}"))
        })
    });
    path.map(|path| format!("__typeof__({path})"))
}

/// Finds the functions and variables that a header declares and the program defines.
pub(super) fn adopt_definitions(declarer: &mut Declarer) {
    let (ast, sources) = (declarer.ast, declarer.sources);
    let is_awaited = |span| sources.header_declaration(span).is_some_and(|it| it.awaits_definition());
    for prototype in FunctionId::all(&ast.functions).filter(|&id| is_awaited(ast.functions[id].name.span)) {
        let (wanted, twins) = (declarer.signature(prototype), declarer.twins(prototype));
        // An export has its own entry, with the same symbol.
        if twins.iter().any(|&it| ast.functions[it].storage.export || ast.functions[it].storage.extern_c) {
            continue;
        }
        for id in twins {
            let (function, own) = (&ast.functions[id], declarer.signature(id));
            let mut pairs =
                own.parameters.iter().zip(&wanted.parameters).chain([(&own.result, &wanted.result)]);
            if function.body.is_some()
                && sources.origin(function.span) == Origin::User
                && &declarer.symbols[function.name.symbol] != "main"
                && declarer.home(id).is_none()
                && pairs.all(|(own, wanted)| {
                    own.ty == wanted.ty && own.passing == wanted.passing && !own.is_open()
                })
            {
                declarer.session.declarations.adopted.functions.insert(id, prototype);
            }
        }
    }
    let own: Map<_, _> = GlobalId::all(&ast.globals)
        .filter(|&id| {
            sources.origin(ast.globals[id].span) == Origin::User && !declarer.session.is_only_declared(id)
        })
        .filter(|&id| !ast.specifier_of(ast.globals[id].ty).storage.is_static)
        .map(|id| (ast.globals[id].name.symbol, id))
        .collect();
    for declared in GlobalId::all(&ast.globals).filter(|&id| is_awaited(ast.globals[id].name.span)) {
        let Some(&id) = own.get(&ast.globals[declared].name.symbol) else { continue };
        let [a, b] = [declared, id].map(|it| {
            let value = declarer.global(it);
            (declarer.session.types.decayed_type(&value), value.qualifiers)
        });
        if a == b && !ast.specifier_of(ast.globals[id].ty).storage.extern_c {
            declarer.session.declarations.adopted.globals.insert(id);
        }
    }
}

/// Whether a header may declare a name that MOOT does not know. One that is called may be in the namespace of an
/// argument.
pub(super) fn may_declare(types: &mut Types, digest: &Digest, name: &str, is_called: bool) -> bool {
    digest.declares(name)
        || (digest.has_word(name) && (is_called || types.ask(Asked::Name, Spelt::of(name)) != Reply::None))
}

/// Reports each part of a qualified name that stands in no header.
pub(super) fn check_qualified_names(declarer: &mut Declarer) {
    let (ast, sources) = (declarer.ast, declarer.sources);
    let Some(digest) = sources.digest() else { return };
    let exprs = ast.exprs.iter().filter(|it| matches!(it.kind, ExprKind::Foreign(_))).map(|it| it.span);
    let types = ast.specifiers.iter().filter(|it| matches!(it.base, Base::Foreign(_))).map(|it| it.type_span);
    for span in exprs.chain(types).filter(|&it| sources.origin(it) == Origin::User) {
        let text = sources.text(span).split('<').next().unwrap_or_default();
        let is_own = |word: &str| {
            let symbol = declarer.symbols.find(word);
            symbol.is_some_and(|it| declarer.session.names.has_type_or_value(it))
        };
        let mut words =
            text.split("::").map(str::trim).filter(|word| !word.is_empty() && !word.contains(' '));
        if let Some(word) =
            words.find(|word| !digest.has_word(word) && !is_own(word) && !word.starts_with("__"))
            && !declarer.session.names.is_in_foreign_macro(span)
        {
            let start = span.start + (word.as_ptr() as usize - text.as_ptr() as usize) as u32;
            let span = Span::new(span.file, start, start + word.len() as u32);
            declarer.session.diagnostics.push(undeclared(digest, word, span));
        }
    }
}

/// The error for a word that stands in no header.
pub fn undeclared(digest: &Digest, word: &str, span: Span) -> Diagnostic {
    let diagnostic =
        Diagnostic::new(Code::UnknownName, span, format!("no included header declares `{word}`"));
    nearest(word, digest.words()).into_iter().fold(diagnostic, Diagnostic::did_you_mean)
}

/// The calls of the macros and built-ins that are left to the C++ compiler, in order. Their arguments may be any
/// words.
pub(super) fn foreign_macro_uses(
    ast: &Ast,
    symbols: &moot_syntax::symbol::Symbols,
    digest: &Digest,
) -> Vec<Span> {
    let uses = ast.exprs.iter().filter_map(|expr| {
        let ExprKind::Call { callee, .. } = expr.kind else { return None };
        let ExprKind::Name(name) = ast.exprs[callee].kind else { return None };
        let is_macro = digest.macro_named(&symbols[name]).is_some()
            && !moot_syntax::preprocess::prelude::declares(&symbols[name]);
        (is_macro || matches!(&symbols[name], "__builtin_offsetof" | "__has_feature"))
            .then(|| ast.exprs[callee].span.between(expr.span.at_end()))
    });
    let mut uses: Vec<Span> = uses.collect();
    uses.sort();
    uses.dedup_by(|inner, outer| outer.contains(*inner));
    uses
}

//! From tree-sitter's tree to our own.
//!
//! The grammar guesses whether a name is a type or a value. Lowering knows, by scope. Where a guess
//! was wrong it marks the name and has the declaration parsed again, until every name stands in the
//! role that its scope gives it. So no reading depends on a guess, and precedence stays the grammar's.

mod declarations;
mod declarators;
mod defaults;
mod dynamic;
mod expressions;
mod fields;
mod jumps;
mod lambdas;
mod marks;
mod openmp;
mod records;
mod scope;
mod specifiers;
mod statements;

use super::parse::{Piece, intern};
use super::parser::Parser;
use super::tree::{Node, Tree};
use moot_syntax::ast::*;
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::preprocess::Sources;
use moot_syntax::preprocess::lexer::Lexer;
use moot_syntax::source::{FileId, Span};
use moot_syntax::symbol::Symbols;
use scope::{Role, Scopes};

/// One round nearly always settles a declaration. A wrong reading can hide a local, which takes another,
/// and so does each name that is misused.
const ROUNDS: usize = 12;

/// `field_counts` says how many rounds each `for fields` is known to need.
pub fn lower(
    pieces: Vec<Piece>,
    sources: &Sources,
    symbols: &mut Symbols,
    field_counts: &Map<Span, usize>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Ast {
    let mut lowerer = Lowerer {
        scopes: Scopes::of_program(&pieces, sources, symbols),
        sources,
        symbols,
        diagnostics,
        ast: Ast::default(),
        file: FileId(0),
        text: "",
        parser: Parser::new(None),
        marks: Map::default(),
        refused: Set::default(),
        misread: false,
        strict: false,
        previous_end: 0,
        function: jumps::ControlFlow::default(),
        in_function: false,
        local_uses: 0,
        void_parameters: Vec::new(),
        in_parameter: false,
        pragmas: Map::default(),
        field_counts,
        field_variables: Vec::new(),
        enclosing: Vec::new(),
        demand: Default::default(),
    };
    for piece in pieces {
        if piece.span.file != lowerer.file || lowerer.text.is_empty() {
            lowerer.pragmas = openmp::pragmas_in(piece.span.file, &sources.expanded[piece.span.file]);
        }
        (lowerer.file, lowerer.previous_end) = (piece.span.file, piece.span.start);
        lowerer.text = &sources.expanded[piece.span.file].text;
        lowerer.scopes.file = piece.span.file;
        let is_whole = !piece.is_lost && piece.patches.is_empty() && piece.tree.too_deep.is_empty();
        lowerer.ast.damaged.extend((!is_whole).then_some(piece.span));
        for item in piece.tree.items() {
            lowerer.settle(&piece, item);
        }
    }
    dynamic::label_candidates(&lowerer.ast, lowerer.symbols);
    lowerer.ast.hole_mentions.sort_by_key(|name| name.span);
    lowerer.ast
}

struct Lowerer<'a> {
    sources: &'a Sources,
    symbols: &'a mut Symbols,
    diagnostics: &'a mut Vec<Diagnostic>,
    ast: Ast,
    scopes: Scopes,
    file: FileId,
    text: &'a str,
    parser: Parser,
    /// The names of this declaration whose role is forced, by their start: their end and their role.
    marks: Map<u32, (u32, Role)>,
    /// The starts of the names that cannot be read in their role, and so are errors.
    refused: Set<u32>,
    /// This round found a name in the wrong role.
    misread: bool,
    /// The rounds are used up, so every name in the wrong role is an error.
    strict: bool,
    /// Where the declaration before this one ends.
    previous_end: u32,
    function: jumps::ControlFlow,
    in_function: bool,
    /// Counts the uses of locals, to tell whether a type has any.
    local_uses: usize,
    /// Parameter lists that are one typedef of `void`, until the type that has them is lowered.
    void_parameters: Vec<Span>,
    /// The next declarator is a parameter's.
    in_parameter: bool,
    /// The file's OpenMP pragmas, by the offset of the statement that follows them.
    pragmas: Map<u32, Vec<Span>>,
    field_counts: &'a Map<Span, usize>,
    /// Those of each `for fields` that is open.
    field_variables: Vec<LocalId>,
    /// The lambdas that are open, the outermost first.
    enclosing: Vec<lambdas::Open>,
    demand: lambdas::Demand,
}

impl<'a> Lowerer<'a> {
    /// Lowers a top-level item in the one reading that its names allow.
    fn settle(&mut self, piece: &Piece, item: Node) {
        self.marks.clear();
        self.refused.clear();
        self.strict = false;
        let mut settled = self.attempt(item);
        for _ in 0..ROUNDS {
            if settled {
                break;
            }
            let Some(mut tree) = self.parse_marked(piece, item) else { continue };
            intern(&mut tree, self.text, self.symbols);
            settled = tree.items().find(|it| it.start == item.start).is_some_and(|it| self.attempt(it));
        }
        if !settled {
            self.strict = true;
            self.attempt(item);
        }
        self.previous_end = item.end;
    }

    /// Takes back all that it added, if the item was misread.
    fn attempt(&mut self, item: Node) -> bool {
        macro_rules! undoing {
            ($($table:ident),*) => {{
                $(let $table = self.ast.$table.len();)*
                self.item(item, declarations::Linkage::Own);
                if self.misread {
                    $(self.ast.$table.truncate($table);)*
                }
            }};
        }
        let reported = self.diagnostics.len();
        self.misread = false;
        undoing!(
            exprs,
            statements,
            specifiers,
            type_names,
            locals,
            functions,
            globals,
            typedefs,
            records,
            enums,
            enumerators,
            abstracts,
            lambdas,
            hole_mentions,
            directives,
            parallel
        );
        if self.misread || item.has_error {
            self.diagnostics.truncate(reported);
        } else if self.diagnostics.len() > reported {
            let span = self.span(item);
            self.ast
                .functions
                .iter_mut()
                .rev()
                .take_while(|it| span.contains(it.name.span))
                .for_each(|it| it.damaged = true);
        }
        !self.misread
    }

    /// Parses the item with its marks. If that fails, the mark at which it fails is refused.
    fn parse_marked(&mut self, piece: &Piece, item: Node) -> Option<Tree> {
        // A name that was read as a macro's may start a declaration, whose `;` is not part of the item.
        let next = Lexer::new(self.text, item.end as usize).next_on_any_line();
        let end = if &self.text[next.start..next.end] == ";" { next.end } else { item.end as usize };
        let range = if piece.patches.is_empty() { item.start as usize..end } else { piece.span.range() };
        let (base, mut text) = (range.start as u32, self.text.as_bytes()[range].to_vec());
        for (&start, &(end, role)) in &self.marks {
            text[(start - base) as usize..(end - base) as usize].fill(if role == Role::Type { 1 } else { 2 });
        }
        let (tree, stop) = if piece.patches.is_empty() {
            let tree = self.parser.parse(&text, base);
            let stop = tree.is_none().then(|| self.parser.first_stop(&text)).flatten();
            (tree, stop.map(|it| Lexer::new(self.text, base as usize + it.offset).next_on_any_line().start))
        } else {
            (piece.patches.parse(&mut self.parser, text, base), None)
        };
        if tree.is_none() {
            let start =
                *self.marks.keys().filter(|&&it| stop.is_none_or(|stop| it as usize <= stop)).max()?;
            self.marks.remove(&start);
            self.refused.insert(start);
        }
        tree
    }

    /// Notes that the name at `span`, which has the role `role`, was read in the other.
    fn misread(&mut self, span: Span, role: Role) {
        if self.strict || self.refused.contains(&span.start) {
            let (is, is_not) = if role == Role::Type { ("type", "value") } else { ("value", "type") };
            self.error(
                Code::Syntax,
                span,
                format!("expected a {is_not}, but `{}` is a {is} here", &self.text[span.range()]),
            );
        } else {
            self.marks.insert(span.start, (span.end, role));
            self.misread = true;
        }
    }

    /// Has the text parsed again with this name marked as a type, unless that has been tried.
    fn guess_again(&mut self, name: Node) {
        if !self.strict && !self.marks.contains_key(&name.start) && !self.refused.contains(&name.start) {
            self.misread(self.span(name), Role::Type);
        }
    }

    fn span(&self, node: Node) -> Span {
        Span::new(self.file, node.start, node.end)
    }

    fn text(&self, node: Node) -> &'a str {
        self.text.get(node.start as usize..node.end as usize).unwrap_or_default()
    }

    fn error(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::new(code, span, message));
    }

    /// The comments and pragmas that stand right above `start`, with no blank line below them.
    fn comments_before(&self, start: u32) -> Span {
        let from = self.previous_end.min(start) as usize;
        let gap = &self.text[from..start as usize];
        let mut lexer = Lexer::new(gap, 0);
        // What stands on the line of the declaration before belongs to that one.
        let (mut first, mut line_start) = ((from == 0).then_some(0), 0);
        while lexer.at < gap.len() {
            let lexeme = lexer.next_lexeme();
            if lexer.text_of(lexeme) == "\n" {
                if first.is_none() || gap[line_start..lexeme.start].trim().is_empty() {
                    first = Some(lexeme.end);
                }
                line_start = lexeme.end;
            }
        }
        Span::new(self.file, first.map_or(start, |first| (from + first) as u32), start)
    }
}

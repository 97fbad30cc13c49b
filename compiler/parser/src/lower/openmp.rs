//! The clauses of OpenMP's pragmas. The grammar passes over a pragma, so each operand is parsed on its own.

use super::Lowerer;
use crate::parse::intern;
use crate::tree::{Kind, Node};
use moot_syntax::ast::{ExprId, ExprKind, Parallel, StatementId};
use moot_syntax::collections::Map;
use moot_syntax::operator::Binary;
use moot_syntax::preprocess::Expanded;
use moot_syntax::preprocess::lexer::{self, Lexer};
use moot_syntax::source::{FileId, Span};

const START: &str = "#pragma omp ";

/// The clauses whose operands are expressions or variables, perhaps after a word and a colon.
const WITH_OPERANDS: &str = "if num_threads collapse ordered final priority grainsize num_tasks safelen simdlen \
    num_teams thread_limit device hint private firstprivate lastprivate shared copyin copyprivate flush reduction \
    in_reduction task_reduction depend map";

/// The pragmas in a file's functions, by the offset of the code that follows them.
pub fn pragmas_in(file: FileId, expanded: &Expanded) -> Map<u32, Vec<Span>> {
    let mut found = Map::<u32, Vec<Span>>::default();
    for range in expanded
        .expansions
        .iter()
        .map(|it| &it.expanded)
        .filter(|it| expanded.text[it.start as usize..].starts_with(START))
    {
        let mut lexer = Lexer::new(&expanded.text, range.end as usize);
        let next = loop {
            let lexeme = lexer.next_on_any_line();
            if lexer.text_of(lexeme) != "#" {
                break lexeme.start;
            }
            lexer.finish_line();
        };
        found.entry(next as u32).or_default().push(Span::new(file, range.start, range.end));
    }
    found
}

impl Lowerer<'_> {
    /// The pragmas before the statement. Their `statement` is still to be filled in.
    pub(super) fn pragmas_before(&mut self, statement: Node) -> Vec<Parallel> {
        let spans = self.pragmas.get(&statement.start).cloned().unwrap_or_default();
        spans.into_iter().map(|span| self.pragma(span)).collect()
    }

    fn pragma(&mut self, span: Span) -> Parallel {
        let mut pragma = Parallel {
            statement: StatementId(0),
            span,
            shares_loop: false,
            operands: Vec::new(),
            reductions: Vec::new(),
        };
        let mut lexer = Lexer::new(&self.text[..span.end as usize], span.start as usize + START.len());
        while let word = lexer.next_lexeme()
            && word.kind != lexer::Kind::End
        {
            let name = &self.text[word.start..word.end];
            pragma.shares_loop |= matches!(name, "for" | "simd" | "taskloop" | "distribute" | "loop");
            let Some(parts) = parts_in_parentheses(&mut lexer) else { continue };
            let after_colon = parts.iter().position(|part| part.2 == ":").map_or(0, |at| at + 1);
            let operands = match name {
                "declare" | "reduction" if self.text[span.range()].contains("declare") => break,
                "schedule" | "dist_schedule" => parts.get(after_colon + 1..).unwrap_or_default(),
                "aligned" | "linear" => &parts[..],
                _ if WITH_OPERANDS.split(' ').any(|it| it == name) => &parts[after_colon..],
                _ => &[],
            };
            let operator = after_colon
                .checked_sub(1)
                .and_then(|at| Binary::named(self.text[parts[at].0..parts[at].1].trim()));
            for &(start, end, _) in operands {
                let lowered = self.operand_of_clause(start, end);
                if let (Some(operator), &[variable]) =
                    (operator.filter(|_| name == "reduction"), &lowered[..])
                {
                    pragma.reductions.push((operator, variable));
                }
                pragma.operands.extend(lowered);
            }
        }
        pragma
    }

    /// An array section, such as `a[0:n]`, is no expression, so it gives its parts.
    fn operand_of_clause(&mut self, start: usize, end: usize) -> Vec<ExprId> {
        let text = &self.text[start..end];
        if !(text.contains('[') && text.contains(':') && !text.contains(['?', '('])) {
            return self.expression_at(start, end).into_iter().collect();
        }
        let parts = text.split(['[', ':', ']']).filter(|part| !part.trim().is_empty());
        let ranges: Vec<_> = parts
            .map(|part| (start + (part.as_ptr() as usize - text.as_ptr() as usize), part.len()))
            .collect();
        ranges.into_iter().filter_map(|(start, length)| self.expression_at(start, start + length)).collect()
    }

    /// `None` for what is left to the C++ compiler: text that is no expression, and unknown names while OpenMP is off.
    fn expression_at(&mut self, start: usize, end: usize) -> Option<ExprId> {
        let mut tree =
            self.parser.parse(format!("f({})", &self.text[start..end]).as_bytes(), start as u32 - 2)?;
        intern(&mut tree, self.text, self.symbols);
        let node = tree.items().next()?.children().find(|it| it.kind == Kind::Arguments)?.first()?;
        let mut names = node.descendants().filter(|it| it.kind == Kind::Identifier);
        if !self.sources.has_openmp && names.any(|name| self.role(name.symbol).is_none()) {
            return None;
        }
        let was_strict = std::mem::replace(&mut self.strict, true);
        let id = self.expr(node);
        self.strict = was_strict;
        (!matches!(self.ast.exprs[id].kind, ExprKind::Error)).then_some(id)
    }
}

/// If parentheses come next: the range of each part between their commas and their first colon, and what ends it.
fn parts_in_parentheses<'t>(lexer: &mut Lexer<'t>) -> Option<Vec<(usize, usize, &'t str)>> {
    let mut ahead = lexer.clone();
    let open = ahead.next_lexeme();
    if ahead.text_of(open) != "(" {
        return None;
    }
    let (mut parts, mut start, mut depth, mut is_conditional) = (Vec::new(), open.end, 0, false);
    loop {
        let lexeme = ahead.next_lexeme();
        match &ahead.text[lexeme.start..lexeme.end] {
            "" => return None,
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" if depth > 0 => depth -= 1,
            "?" => is_conditional = true,
            ":" if is_conditional => {}
            end @ ("," | ":" | ")") if depth == 0 => {
                parts.push((std::mem::replace(&mut start, lexeme.end), lexeme.start, end));
                if end == ")" {
                    *lexer = ahead;
                    return Some(parts);
                }
            }
            _ => {}
        }
    }
}

//! The passes, in order.

use crate::foreign::Rounds;
use moot_backend::{Checked, EmitOptions, ExportedSymbol, Unit};
use moot_checker::Model;
use moot_parser::ParseCache;
use moot_syntax::Options;
use moot_syntax::ast::Ast;
use moot_syntax::collections::Map;
use moot_syntax::diagnostics::{self, Diagnostic, Format, Severity};
use moot_syntax::limits;
use moot_syntax::preprocess::{self, Sources};
use moot_syntax::source::{Host, Origin};
use moot_syntax::symbol::Symbols;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// A program that has been read and typed, with or without faults.
pub struct Program {
    pub(crate) sources: Sources,
    pub(crate) symbols: Symbols,
    pub(crate) ast: Ast,
    pub(crate) model: Model,
    diagnostics: Vec<Diagnostic>,
    timings: Vec<(&'static str, Duration)>,
}

/// Reads and types the program that `paths` and their includes make up. Every pass goes on after a fault.
pub fn analyse(paths: &[PathBuf], options: &Options, host: &mut dyn Host) -> Program {
    analyse_with(None, paths, options, host)
}

/// The same, without parsing again what `cache` has seen. It changes no result.
pub fn analyse_with(
    cache: Option<&ParseCache>,
    paths: &[PathBuf],
    options: &Options,
    host: &mut dyn Host,
) -> Program {
    limits::on_deep_stack(|| {
        let (mut timings, mut last) = (Vec::<(_, Duration)>::new(), Instant::now());
        let mut lap = |stage| {
            let time = std::mem::replace(&mut last, Instant::now()).elapsed();
            match timings.iter_mut().find(|(earlier, _)| *earlier == stage) {
                Some((_, total)) => *total += time,
                None => timings.push((stage, time)),
            }
        };
        // Afterwards every file is read, and has no directive or macro left.
        let (mut sources, mut diagnostics) = preprocess::load(paths, options, moot_library::FILES, host);
        lap("preprocessing");
        let (mut rounds, own_files) = (Rounds::new(&sources, host), sources.files.len());
        let own_cache = sources.reading.as_ref().map(|_| ParseCache::default());
        let cache = cache.or(own_cache.as_ref());
        let mut field_counts = Map::default();
        let (symbols, ast, model, mut later) = 'reading: loop {
            sources.files.truncate(own_files);
            sources.expanded.truncate(own_files);
            let (mut symbols, mut earlier) = (Symbols::default(), Vec::new());
            let pieces = moot_parser::parse(
                &mut sources,
                &mut symbols,
                &options.target,
                cache,
                &rounds.refused,
                &mut earlier,
            );
            lap("parsing");
            // Afterwards every name is known to be a type or a value, and every local is resolved.
            let ast = moot_parser::lower(pieces, &sources, &mut symbols, &field_counts, &mut earlier);
            lap("lowering");
            let mut later = earlier.clone();
            while !rounds.refuse_faulty(&sources, &later) {
                later.clone_from(&earlier);
                // Afterwards every instance has a typed body.
                let model = moot_checker::check(
                    &ast,
                    &sources,
                    &symbols,
                    options,
                    rounds.answers.as_ref(),
                    &mut later,
                    &mut lap,
                );
                let has_more =
                    |(span, count): (&_, &usize)| field_counts.get(span).is_none_or(|known| known < count);
                if rounds.refuse_faulty(&sources, &later) || model.field_counts.iter().any(has_more) {
                    field_counts.extend(model.field_counts);
                    continue 'reading;
                } else if !rounds.ask(&sources, &model, host) {
                    break 'reading (symbols, ast, model, later);
                }
                lap("asking C++");
            }
        };
        later.retain(|it| it.span.is_none_or(|span| sources.origin(span) != Origin::Header));
        for it in later.iter_mut() {
            it.fixes.retain(|fix| fix.is_outside_macros(&sources));
            it.map_spans(|span| (sources.origin(span) != Origin::Prelude).then(|| sources.written(span)))
        }
        diagnostics.extend(rounds.failure);
        diagnostics.append(&mut later);
        moot_parser::name_cpp(&mut diagnostics, &sources, &ast, &symbols);
        diagnostics::arrange(&mut diagnostics);
        Program { sources, symbols, ast, model, diagnostics, timings }
    })
}

impl Program {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|it| it.severity() == Severity::Error)
    }

    /// Makes errors of the warnings so far.
    pub fn deny_warnings(&mut self) {
        self.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.is_denied = true);
    }

    /// Errors first.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub fn render(&self, format: Format) -> String {
        diagnostics::render(&self.diagnostics, &self.sources.files, format)
    }

    pub fn has_main(&self) -> bool {
        self.model.main.is_some()
    }

    /// Every file that was read.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.sources.inputs
    }

    /// Whether the C++ may need the C++ run-time library.
    pub fn uses_foreign_headers(&self) -> bool {
        self.sources.has_foreign_headers(Origin::User)
    }

    pub fn timings(&self) -> &[(&'static str, Duration)] {
        &self.timings
    }

    /// The C++, as one file. The program must have no errors.
    pub fn emit(&mut self, options: &EmitOptions) -> String {
        self.timed("emitting", |checked| moot_backend::whole(checked, options))
    }

    /// The C++, as files that compile on their own. The program must have no errors.
    pub fn emit_units(&mut self, options: &EmitOptions) -> Vec<Unit> {
        self.timed("emitting", |checked| moot_backend::units(checked, options))
    }

    /// The header through which C and C++ call the exports. The program must have no errors.
    pub fn header(&mut self, options: &EmitOptions) -> String {
        self.timed("header", |checked| moot_backend::header(checked, options))
    }

    /// What a shared library must offer. The program must have no errors.
    pub fn exported_symbols(&mut self, options: &EmitOptions) -> Vec<ExportedSymbol> {
        self.timed("symbols", |checked| moot_backend::exported_symbols(checked, options))
    }

    /// The Rust bindings. Each export that Rust cannot have adds a warning. The program must have no errors.
    pub fn rust_bindings(&mut self, options: &EmitOptions) -> String {
        let (text, mut refusals) =
            self.timed("bindings", |checked| moot_backend::rust_bindings(checked, options));
        for refusal in &mut refusals {
            refusal.map_spans(|span| Some(self.sources.written(span)));
        }
        self.diagnostics.append(&mut refusals);
        text
    }

    /// Runs a part of the back end.
    fn timed<T: Send>(&mut self, stage: &'static str, work: impl FnOnce(Checked) -> T + Send) -> T {
        let (start, Self { sources, symbols, ast, model, .. }) = (Instant::now(), &*self);
        let result = limits::on_deep_stack(|| work(Checked { sources, symbols, ast, model }));
        self.timings.push((stage, start.elapsed()));
        result
    }
}

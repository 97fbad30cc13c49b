//! `moot hierarchy`.

mod dot;
mod json;
mod mermaid;
mod tree;

use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, ValueEnum};
use moot_compiler::tools::{Class, Diagram, Shown};

use crate::input::Input;
use crate::question;
use crate::report::Reporter;
use crate::toolchain::Toolchain;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,

    /// How to draw the order
    #[arg(long, default_value = "tree")]
    format: Format,

    /// Show each type's fields and operations, and which types hold which
    #[arg(long)]
    fields: bool,

    /// Show only this type, and those above and below it
    #[arg(long, value_name = "TYPE")]
    around: Option<String>,

    /// Show the library's own types too
    #[arg(long, conflicts_with = "around")]
    all: bool,

    #[command(flatten)]
    toolchain: Toolchain,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Indented text
    Tree,
    /// For Graphviz
    Dot,
    /// A Mermaid class diagram
    Mermaid,
    /// For other tools
    Json,
}

pub fn run(arguments: &Arguments, reporter: &mut Reporter) -> Result<ExitCode> {
    question::answer(
        &arguments.input,
        &arguments.toolchain,
        arguments.around.as_deref().as_slice(),
        reporter,
        |inspector, types| {
            let mut diagram = inspector.diagram(match types.first() {
                Some(&centre) => Shown::Around(centre),
                None if arguments.all => Shown::All,
                None => Shown::Own,
            });
            for member in
                diagram.classes.iter_mut().flat_map(|it| &mut it.members).filter(|_| !arguments.fields)
            {
                (member.fields, member.operations) = Default::default();
            }
            match arguments.format {
                Format::Tree => tree::write(&diagram),
                Format::Dot => dot::write(&diagram),
                Format::Mermaid => mermaid::write(&diagram),
                Format::Json => json::write(&diagram, arguments.fields),
            }
        },
    )
}

fn title(class: &Class) -> String {
    class.members.iter().map(|it| &*it.name).collect::<Vec<_>>().join(" = ")
}

/// The members of a class's dynamic types, and the fields and the operations of all its types, each once.
fn compartments(class: &Class) -> [Vec<String>; 3] {
    let members = class.members.iter().filter(|it| !it.members.is_empty()).map(|it| {
        let subject = if class.members.len() > 1 { format!("{} holds ", it.name) } else { String::new() };
        format!("{subject}one of {}", it.members.join(", "))
    });
    let fields = class.members.iter().flat_map(|it| &it.fields).map(|it| &*it.declaration);
    let operations = class.members.iter().flat_map(|it| &it.operations).map(String::as_str);
    let owned = |lines: Vec<&str>| lines.into_iter().map(String::from).collect();
    [members.collect(), owned(without_repeats(fields)), owned(without_repeats(operations))]
}

/// Each class whose fields hold another, that other, and the fields' names.
fn aggregations(diagram: &Diagram) -> Vec<(usize, usize, String)> {
    let mut edges = Vec::new();
    for (whole, class) in diagram.classes.iter().enumerate() {
        let fields = || class.members.iter().flat_map(|it| &it.fields);
        for part in without_repeats(fields().filter_map(|it| it.holds)) {
            let names = without_repeats(fields().filter(|it| it.holds == Some(part)).map(|it| &*it.name));
            edges.push((whole, part, names.join(", ")));
        }
    }
    edges
}

fn is_abstract(class: &Class) -> bool {
    class.members.iter().any(|it| it.name == "any" || it.kind.ends_with("type"))
}

fn without_repeats<T: Copy + Eq + std::hash::Hash>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = std::collections::HashSet::new();
    items.filter(|&it| seen.insert(it)).collect()
}

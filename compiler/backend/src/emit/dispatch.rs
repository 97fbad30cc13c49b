//! A dispatcher becomes a `switch` on the tag of each dynamic argument.

use super::dynamic::labels;
use super::items::Emitter;
use crate::lower::Temporary;
use moot_checker::instances::{Case, Dispatch, InstanceId};
use moot_checker::types::{TypeId, Types};
use moot_syntax::collections::Map;
use std::rc::Rc;

/// With more callees than this, each inner `switch` is a function of its own. An optimiser would otherwise inline
/// them all into one, on which it needs far more than linear time.
const MOST_IN_ONE_FUNCTION: usize = 100;

struct Dispatcher<'d> {
    dispatch: &'d Dispatch,
    parameters: &'d [TypeId],
    names: Vec<Rc<str>>,
    /// How many parameters at the start the C++ does without: a closure with nothing in it.
    skipped: usize,
    /// The result's type, if inner choices are functions of their own.
    apart: Option<String>,
    /// For each dynamic argument, those of its members.
    labels: Vec<Vec<&'d str>>,
}

pub fn write(emitter: &mut Emitter, id: InstanceId, with_body: bool) {
    let (instance, function) = (&emitter.instances[id], emitter.function_of(id));
    let (Some(dispatch), parameters) = (&instance.dispatch, &instance.parameters[..]) else { return };
    let result = instance.result.unwrap_or(Types::VOID);
    let is_empty = emitter.types.is_empty_closure(emitter.types.bare(parameters[0]));
    let dispatcher = Dispatcher {
        dispatch,
        parameters,
        names: (1..=parameters.len() as u32)
            .map(|at| emitter.temporary_name(Temporary("argument", at)))
            .collect(),
        skipped: usize::from(function.lambda().is_some() && is_empty),
        apart: (instance.body.calls.len() > MOST_IN_ONE_FUNCTION).then(|| emitter.declaration(result, "")),
        labels: dispatch
            .positions
            .iter()
            .map(|&at| labels(emitter, emitter.types.bare(parameters[at])))
            .collect(),
    };
    emitter.out.only_points = !with_body;
    let declared = parameters.iter().zip(&dispatcher.names).skip(dispatcher.skipped);
    let declared: Vec<String> = declared.map(|(&ty, name)| emitter.declaration(ty, name)).collect();
    let declarator = format!("{}({})", emitter.function_name(id), declared.join(", "));
    let header = emitter.declaration(result, &declarator);
    let body = with_body.then(|| dispatcher.choice(emitter, &dispatch.cases, 0));
    let dynamic = emitter.types.as_record(emitter.types.bare(parameters[dispatch.positions[0]]));
    dynamic.into_iter().for_each(|record| emitter.go_to(emitter.types.generic_of(record).span));
    let start = emitter.out.chunk.text.len();
    emitter.out.push(&header);
    emitter.out.push(&body.map_or(";".into(), |body| format!(" {{\n  {}\n}}", indented(&body))));
    emitter.out.mark_linkage(start);
}

impl Dispatcher<'_> {
    /// The statement that chooses among `cases`, which agree in the first `level` dynamic arguments.
    fn choice(&self, emitter: &mut Emitter, cases: &[Case], level: usize) -> String {
        let Some(members) = self.labels.get(level) else { return self.call(emitter, &cases[0]) };
        let (mut branches, mut places) = (Vec::<(String, Vec<usize>)>::new(), Map::default());
        for (tag, own) in cases.chunks(cases.len() / members.len()).enumerate() {
            let statement = self.choice(emitter, own, level + 1);
            let place = *places.entry(statement.clone()).or_insert(branches.len());
            branches.extend((place == branches.len()).then(|| (statement, Vec::new())));
            branches[place].1.push(tag);
        }
        // The commonest branch is the default, which spares a test for a tag that no member has.
        let commonest = (0..branches.len()).max_by_key(|&at| branches[at].1.len()).unwrap_or_default();
        let (default, _) = branches.remove(commonest);
        if branches.is_empty() {
            return default;
        }
        let mut text = format!("switch ({}.tag) {{\n", self.names[self.dispatch.positions[level]]);
        for (statement, tags) in branches {
            let labels: String = tags.iter().map(|tag| format!("case {tag}: ")).collect();
            text += &format!("  {labels}{}\n", indented(&statement));
        }
        text += &format!("  default: {}\n}}", indented(&default));
        match self.apart.as_ref().filter(|_| level > 0) {
            Some(result) => format!("return [&]() __attribute__((noinline)) -> {result} {{ {text} }}();"),
            None => text,
        }
    }

    fn call(&self, emitter: &mut Emitter, case: &Case) -> String {
        let taken = &emitter.instances[case.callee].parameters;
        let mut arguments: Vec<String> = self.names.iter().map(|name| name.to_string()).collect();
        let mut given: Vec<TypeId> = self.parameters.iter().map(|&ty| emitter.types.bare(ty)).collect();
        for ((&at, &member), labels) in self.dispatch.positions.iter().zip(&case.given).zip(&self.labels) {
            let is_whole = taken.get(at).is_some_and(|&ty| emitter.types.bare(ty) == given[at]);
            if let Some(tag) =
                emitter.types.dynamic_members(given[at]).iter().position(|&own| own == member && !is_whole)
            {
                (arguments[at], given[at]) = (format!("{}.{}", arguments[at], labels[tag]), member);
            }
        }
        // C++ converts `void *` only by a cast, and would choose anew among the C library's overloads.
        for (at, &taken) in taken.iter().enumerate() {
            let taken = emitter.types.bare(taken);
            if taken != given[at] && emitter.types.is_scalar(taken) && emitter.types.is_scalar(given[at]) {
                arguments[at] = format!("({}){}", emitter.declaration(taken, ""), arguments[at]);
            }
        }
        format!("return {}({});", emitter.mention_function(case.callee), arguments[self.skipped..].join(", "))
    }
}

fn indented(statement: &str) -> String {
    statement.replace('\n', "\n  ")
}

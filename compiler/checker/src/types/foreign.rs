//! Foreign types: which of them are one type, and what the C++ compiler says of them.
//!
//! A question that has no answer yet is noted, and typing goes on as if the compiler could not tell. The program
//! is typed again once the host has fetched the answers.

use super::{ForeignType, FunctionType, Kind, Length, PRIMITIVES, TypeId, Types};
use moot_syntax::ast::Qualifiers;
use moot_syntax::collections::{Map, Set};
use moot_syntax::headers::questions::{self, Kind as Asked};
use moot_syntax::headers::{Answers, Question};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::sync::Arc;

/// Starts the name that one of the program's types has in questions. Sixteen hexadecimal digits follow.
const STAND_IN: &str = "moot_type_";

#[derive(Clone, Default)]
pub struct Foreigners {
    /// `None` if no C++ compiler has read the headers.
    pub answers: Option<Arc<Answers>>,
    /// The questions that still need one.
    pub wanted: Vec<Question>,
    /// The headers may have classes whose values are computed only by their `eval()`.
    pub may_be_lazy: bool,
    /// How C++ names each struct and enum that a header defines.
    pub outside: Map<TypeId, String>,
    /// By the C++ compiler's own spelling.
    pub(super) identities: Map<String, TypeId>,
    pub(super) numbers: Map<TypeId, super::Compound>,
    written: Map<ForeignType, TypeId>,
    noted: Set<String>,
    stand_ins: Map<TypeId, String>,
}

/// C++ text, and the types whose stand-ins it may need.
#[derive(Clone, Default)]
pub struct Spelt {
    pub text: String,
    pub types: Vec<TypeId>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reply {
    /// With `&` for an lvalue.
    Type(TypeId),
    /// It is ill-formed, or nobody can be asked.
    None,
    Pending,
}

impl Reply {
    pub fn ty(self) -> Option<TypeId> {
        if let Self::Type(ty) = self { Some(ty) } else { None }
    }
}

impl Types {
    /// The type that is written so. It may be any type, as `std::size_t` is.
    pub fn foreign_type(&mut self, written: ForeignType) -> TypeId {
        if let Some(&known) = self.foreigners.written.get(&written) {
            return known;
        }
        let plain = self.as_written(written.clone());
        let spelt =
            (!written.arguments.iter().any(|&ty| self.has_holes(ty))).then(|| self.spelt(plain)).flatten();
        let answer = spelt.and_then(|spelt| self.answer(Asked::Type, spelt)?);
        let ty = answer.and_then(|answer| self.decode(&answer, Some(plain))).unwrap_or(plain);
        *self.foreigners.written.entry(written).or_insert(ty)
    }

    pub(super) fn as_written(&mut self, written: ForeignType) -> TypeId {
        let id = self.foreign_id(written);
        self.intern(Kind::Foreign(id))
    }

    /// A struct that the headers mention and do not define. No question is needed to know it.
    pub fn opaque_struct(&mut self, keyword: &str, tag: &str) -> TypeId {
        let written = self.as_written(ForeignType::named(&format!("{keyword} {tag}")));
        *self.foreigners.identities.entry(tag.into()).or_insert(written)
    }

    /// Makes known that the C++ compiler calls the type `identity`, and takes `spelling` for it.
    pub fn set_outside(&mut self, ty: TypeId, identity: &str, spelling: String) {
        self.foreigners.identities.insert(identity.into(), ty);
        self.foreigners.outside.insert(ty, spelling);
    }

    pub fn ask(&mut self, kind: Asked, spelt: Spelt) -> Reply {
        match self.answer(kind, spelt) {
            Some(answer) => answer.and_then(|it| self.decode(&it, None)).map_or(Reply::None, Reply::Type),
            None => Reply::Pending,
        }
    }

    /// Asks for the type of `pattern`, in which each `@` stands for a value of the next of `operands`.
    pub fn ask_with(&mut self, pattern: &str, operands: &[TypeId]) -> Reply {
        let (mut parts, mut spelt) = (pattern.split('@'), Spelt::default());
        spelt.text += parts.next().unwrap_or_default();
        for (&operand, after) in operands.iter().zip(parts) {
            let Some(value) = self.spelt_value(operand) else { return Reply::None };
            spelt.push(value, after);
        }
        self.ask(Asked::Expression, spelt)
    }

    /// `None` while it is pending.
    fn answer(&mut self, kind: Asked, spelt: Spelt) -> Option<Option<String>> {
        let Some(answers) = self.foreigners.answers.clone() else { return Some(None) };
        let needs_fields = kind != Asked::Type || spelt.text.contains(">::");
        let question =
            Question { declarations: self.stand_ins(&spelt.types, needs_fields), kind, text: spelt.text };
        let key = question.key();
        let answer = answers.get(&key).cloned();
        if answer.is_none() && self.foreigners.noted.insert(key) {
            self.foreigners.wanted.push(question);
        }
        answer
    }

    /// A value of the type, which has `&` if it is an lvalue.
    pub fn spelt_value(&mut self, ty: TypeId) -> Option<Spelt> {
        self.spelt(ty).map(|spelt| Spelt { text: format!("moot_value<D, {}>()", spelt.text), ..spelt })
    }

    /// `None` for a type that C++ does not have.
    pub fn spelt(&mut self, ty: TypeId) -> Option<Spelt> {
        Some(Spelt { text: self.declared_in_question(ty, "")?, types: vec![ty] })
    }

    fn declared_in_question(&mut self, ty: TypeId, name: &str) -> Option<String> {
        let (mut waiting, mut names) = (vec![ty], Map::default());
        while let Some(part) = waiting.pop() {
            match self.kind(part) {
                Kind::Record(_) | Kind::Enum(_) if !self.has_holes(part) => {
                    _ = names.insert(part, self.name_in_question(part))
                }
                Kind::Foreign(_) if self.foreigners.numbers.contains_key(&part) => {
                    names.insert(part, self.compound_spelling(self.foreigners.numbers[&part]));
                }
                Kind::Array(_, Length::Opaque(_)) => return None,
                kind @ (Kind::Primitive(_)
                | Kind::Foreign(_)
                | Kind::Pointer(_)
                | Kind::Array(..)
                | Kind::Function(_)
                | Kind::Qualified(..)
                | Kind::Reference(_)) => waiting.extend(self.parts(kind)),
                _ => return None,
            }
        }
        Some(self.declare_with(ty, name, &mut |part| names.get(&part).cloned()))
    }

    fn is_external(&self, ty: TypeId) -> bool {
        self.foreigners.outside.contains_key(&ty)
            || self.as_record(ty).is_some_and(|it| self.generic_of(it).is_external)
    }

    /// It stays the same when the program is edited, so that answers can be kept.
    fn name_in_question(&mut self, ty: TypeId) -> String {
        if let Some(known) = self.foreigners.outside.get(&ty).or(self.foreigners.stand_ins.get(&ty)) {
            return known.clone();
        } else if self.is_external(ty) {
            return self.show(ty);
        }
        let shown = self.show(ty);
        let mut names =
            (0..).map(|namesake| format!("{STAND_IN}{:016x}", FxBuildHasher.hash_one((&shown, namesake))));
        let name = names.find(|name| !self.foreigners.identities.contains_key(name)).unwrap_or_default();
        self.foreigners.identities.insert(name.clone(), ty);
        self.foreigners.stand_ins.entry(ty).or_insert(name).clone()
    }

    /// The declarations of the program's own structs and enums that the types reach.
    fn stand_ins(&mut self, types: &[TypeId], with_fields: bool) -> Vec<String> {
        let (mut heads, mut definitions, mut seen) = (Vec::new(), Vec::new(), Set::default());
        let mut waiting = types.to_vec();
        while let Some(ty) = waiting.pop() {
            self.declare_stand_in(ty, with_fields, &mut seen, &mut waiting, [&mut heads, &mut definitions]);
        }
        heads.append(&mut definitions);
        heads
    }

    /// What a struct holds is defined before it. What it only points at goes to `later`.
    fn declare_stand_in(
        &mut self,
        ty: TypeId,
        with_fields: bool,
        seen: &mut Set<TypeId>,
        later: &mut Vec<TypeId>,
        [heads, definitions]: [&mut Vec<String>; 2],
    ) {
        if !seen.insert(ty) || self.is_external(ty) {
            return;
        }
        match self.kind(ty) {
            Kind::Enum(id) => {
                let underlying = self.show(self.enums[id].underlying);
                heads.push(format!("enum {} : {underlying} {{}};", self.name_in_question(ty)));
            }
            Kind::Record(id) => {
                let head = format!("struct {}", self.name_in_question(ty));
                heads.push(format!("{head};"));
                if with_fields && self.generic_of(id).fields.is_some() {
                    let mut fields = String::new();
                    for (at, field) in self.members(id).iter().enumerate() {
                        self.declare_stand_in(field.ty, true, seen, later, [heads, definitions]);
                        let name = field.name.and_then(|it| self.field_names.get(&it).cloned());
                        let declared =
                            self.declared_in_question(field.ty, &name.unwrap_or(format!("field_{at}")));
                        fields.extend(declared.map(|it| it + "; "));
                    }
                    definitions.push(format!("{head} {{ {fields}}};"));
                }
            }
            kind @ (Kind::Pointer(_) | Kind::Reference(_) | Kind::Function(_)) => {
                later.extend(self.parts(kind))
            }
            kind => {
                for part in self.parts(kind) {
                    self.declare_stand_in(part, with_fields, seen, later, [heads, definitions]);
                }
            }
        }
    }

    /// `written` is how the program spells the whole, if it does.
    fn decode(&mut self, answer: &str, written: Option<TypeId>) -> Option<TypeId> {
        let (wrapper, rest) = answer.split_once('<')?;
        let arguments = questions::arguments(rest);
        if wrapper == "moot_leaf" {
            return self.leaf(arguments.first()?, written);
        }
        let first = self.decode(arguments.first()?, None)?;
        Some(match wrapper {
            "moot_pointer" => self.pointer(first),
            "moot_reference" => self.intern(Kind::Reference(first)),
            "moot_const" => self.qualified(first, Qualifiers::CONST),
            "moot_volatile" => self.qualified(first, Qualifiers { constant: false, volatile: true }),
            "moot_array" => {
                let length = arguments.get(1)?.trim_end_matches(char::is_alphabetic).parse().ok()?;
                self.intern(Kind::Array(first, Length::Known(length)))
            }
            _ => {
                let parameters =
                    arguments[1..].iter().map(|it| self.decode(it, None)).collect::<Option<_>>()?;
                self.function(FunctionType { result: first, parameters, variadic: false })
            }
        })
    }

    fn leaf(&mut self, identity: &str, written: Option<TypeId>) -> Option<TypeId> {
        if let Some(known) =
            self.foreigners.identities.get(identity).copied().or_else(|| primitive_named(identity))
        {
            return Some(known);
        } else if let Some(compound) = self.compound_named(identity) {
            return Some(self.compound(compound, written));
        }
        let ty = written.or_else(|| self.discovered(identity))?;
        self.mark_written(ty);
        Some(*self.foreigners.identities.entry(identity.into()).or_insert(ty))
    }

    /// The type with the compiler's spelling, unless that is no C++, as a lambda's is not.
    fn discovered(&mut self, identity: &str) -> Option<TypeId> {
        let is_nameless = ["lambda", "anonymous", "unnamed", ")::", "__vector(", "[]"]
            .iter()
            .any(|it| identity.contains(it));
        let (mut parts, mut foreign) = (identity.split(STAND_IN), ForeignType::named(""));
        foreign.texts[0] = parts.next().filter(|_| !is_nameless)?.into();
        for part in parts {
            let (digits, after) = part.split_at_checked(16)?;
            foreign.arguments.push(*self.foreigners.identities.get(&format!("{STAND_IN}{digits}"))?);
            foreign.texts.push(after.into());
        }
        Some(self.as_written(foreign))
    }

    /// The type in which a value is kept. An expression template, such as Eigen's `a + b`, refers to its operands,
    /// so it is kept as what its `eval()` gives. A view that can be assigned to stays a view.
    pub fn evaluated(&mut self, ty: TypeId) -> TypeId {
        if !self.foreigners.may_be_lazy || !matches!(self.kind(ty), Kind::Foreign(_)) {
            return ty;
        }
        let place = self.intern(Kind::Reference(ty));
        match (self.ask_with("moot_evaluated(@)", &[ty]), self.ask_with("@ = @.eval()", &[place, ty])) {
            (Reply::Type(plain), Reply::None) if self.is_foreign(plain) => plain,
            _ => ty,
        }
    }

    /// Whether C++ converts the foreign type to the struct, or cannot say.
    pub fn may_convert(&mut self, foreign: TypeId, to: TypeId) -> bool {
        let (Some(mut asked), Some(value)) = (self.spelt(to), self.spelt_value(foreign)) else { return true };
        let is_known = self.foreigners.identities.values().any(|&known| known == foreign);
        asked.text = format!("moot_copy<{}>(", asked.text);
        asked.push(value, ")");
        !is_known || self.ask(Asked::Expression, asked) != Reply::None
    }

    /// The type of a variable that is given both a number and a foreign value.
    pub fn with_number(&mut self, number: TypeId, foreign: TypeId) -> TypeId {
        if let Some(common) = self.compound_arithmetic(number, foreign) {
            return common;
        }
        let place = self.intern(Kind::Reference(number));
        match (self.ask_with("@ = @", &[place, foreign]), self.ask_with("@ + @", &[number, foreign])) {
            // Few classes convert to a number. To expect that meanwhile brings the next questions a round earlier.
            (Reply::None | Reply::Pending, _) if self.foreigners.answers.is_some() => self.evaluated(foreign),
            (_, Reply::Type(sum)) if self.is_number(sum) => sum,
            _ => number,
        }
    }
}

impl ForeignType {
    pub fn named(name: &str) -> Self {
        Self { texts: vec![name.into()], arguments: Vec::new() }
    }
}

impl Spelt {
    pub fn of(text: &str) -> Self {
        Self { text: text.into(), types: Vec::new() }
    }

    pub fn push(&mut self, more: Self, after: &str) {
        self.text.extend([&more.text[..], after]);
        self.types.extend(more.types);
    }
}

/// The words may come in any order, as in g++'s `long unsigned int`.
pub fn primitive_named(name: &str) -> Option<TypeId> {
    let sorted = |name: &str| {
        let mut words: Vec<String> = name.split(' ').map(String::from).collect();
        let has_size = words.len() > 1;
        words.retain(|word| word != "int" || !has_size);
        words.sort();
        words
    };
    let wanted = sorted(name);
    let found = PRIMITIVES.iter().find(|(_, own)| sorted(own) == wanted).map(|&(it, _)| Types::primitive(it));
    found.or(name.ends_with("nullptr_t").then_some(Types::NULL).filter(|_| !name.contains('<')))
}

//! A dynamic type becomes a tag and a union, with a constructor for each member.

use super::items::Emitter;
use super::rows::{INLINE, copy};
use moot_checker::types::{Field, Kind, RecordId, TypeId, Types};
use moot_syntax::ast::Qualifiers;

/// The name of each member in the union.
pub fn labels<'a>(emitter: &mut Emitter<'a>, ty: TypeId) -> Vec<&'a str> {
    let members =
        emitter.types.as_record(ty).and_then(|record| emitter.types.fields(record)).unwrap_or_default();
    members.iter().filter_map(|member| Some(&emitter.symbols[member.name?])).collect()
}

/// The method that gives a field which all members have.
pub fn accessor(field: &str) -> String {
    format!("field_{field}")
}

/// The function that points at the member if a dynamic value holds that.
pub fn mention_test(emitter: &mut Emitter, ty: TypeId, member: TypeId) -> String {
    let tag = emitter.types.dynamic_members(ty).iter().position(|&own| own == member).unwrap_or_default();
    format!("{}::{}", emitter.declaration(ty, ""), test_name(labels(emitter, ty)[tag]))
}

fn test_name(label: &str) -> String {
    label.replacen("as_", "if_", 1)
}

pub fn write(emitter: &mut Emitter, id: RecordId) {
    let (ty, name) = (emitter.types.intern(Kind::Record(id)), emitter.record_names(id).tag);
    let (members, labels) = (emitter.types.dynamic_members(ty), labels(emitter, ty));
    emitter.out.hiding = emitter.symbols.find("tag").into_iter().collect();
    let [mut union, mut methods] = [const { String::new() }; 2];
    for (tag, (&member, label)) in members.iter().zip(&labels).enumerate() {
        union += &format!(" {};", emitter.declaration(member, label));
        let given = emitter.types.reference_to(member, Qualifiers::CONST);
        let parameter = emitter.declaration(given, "value");
        let constexpr = if emitter.types.layout(ty).is_some() { "constexpr " } else { "" };
        methods += &format!("  {INLINE} {constexpr}{name}({parameter}) : tag({tag}), {label}(value) {{}}\n");
        for constant in ["", "const "] {
            let (test, address) =
                (test_name(label), format!("of && of->tag == {tag} ? &of->{label} : nullptr"));
            methods +=
                &format!("  {INLINE} static auto {test}({constant}{name} *of) {{ return {address}; }}\n");
        }
    }
    for field in emitter.types.members(id).iter() {
        methods += &accessors(emitter, field, &labels);
    }
    // A C++ member may have a constructor of its own, and must do without any other special function.
    let start = match emitter.types.layout(ty) {
        Some(_) => "= default;".into(),
        None => format!(": tag(0), {}() {{}}", labels[0]),
    };
    let tag = emitter.declaration(Types::tag_type(members.len()), "tag");
    if let Some(declaration) = emitter.types.generic_of(id).declaration {
        emitter.comments(emitter.ast.records[declaration].comments);
    }
    emitter.go_to(emitter.types.generic_of(id).span);
    emitter.out.push(&format!("struct {name} {{"));
    for &member in
        members.iter().filter(|&&member| emitter.types.layout(member).is_none()).collect::<Vec<_>>()
    {
        let (spelt, shown) = (emitter.declaration(member, ""), emitter.types.show(member));
        let why = format!("{shown} cannot be a member of a dynamic type: C++ does not copy it as bytes");
        emitter.out.push(&format!(" static_assert(__is_trivially_copyable({spelt}), {why:?});"));
    }
    emitter.out.push(&format!("\n  {tag};\n  union {{{union} }};\n  {name}() {start}\n{methods}}};"));
}

fn accessors(emitter: &mut Emitter, field: &Field, labels: &[&str]) -> String {
    let name = field.name.map_or("", |name| &emitter.symbols[name]);
    let cases = labels.iter().enumerate().map(|(tag, label)| match tag + 1 == labels.len() {
        true => format!("default: return {label}.{name};"),
        false => format!("case {tag}: return {label}.{name}; "),
    });
    let (name, body) = (accessor(name), format!("{{ switch (tag) {{ {} }} }}", cases.collect::<String>()));
    let mut text = format!("  {INLINE} auto &{name}() & {body}\n  {INLINE} auto &{name}() const & {body}\n");
    if !matches!(emitter.types.kind(field.ty), Kind::Array(..)) {
        text += &format!("  {INLINE} auto {name}() && {{ return {name}(); }}\n");
    }
    text
}

/// Gives a struct `<<=`, an assignment that spares its padding, if a `dynamic_cast` may put other fields there.
pub fn write_sparing_assignment(emitter: &mut Emitter, id: RecordId) {
    let ty = emitter.types.intern(Kind::Record(id));
    if emitter.types.has_borrowed_padding(ty) {
        let (name, mut body) = (emitter.declaration(ty, ""), String::new());
        for field in emitter.types.members(id).iter() {
            let word = field.name.map_or("", |name| &emitter.symbols[name]);
            body += &copy(emitter.types, field.ty, &format!("this->{word}"), &format!("from.{word}"));
        }
        emitter.out.push("\n  // Assigns the fields alone: the padding may be another struct's.\n");
        emitter
            .out
            .push(&format!("  {INLINE} {name} &operator<<=(const {name} &from) {{ {body}return *this; }}\n"));
    }
}

//! Random statements on dynamic values and rows. The variables that they declare are left to all other statements.

use crate::generator::{Generator, STRENGTHENED};

/// Top-level declarations that every program has.
pub const FIXED: [&str; 9] = [
    "dynamic Figure { Flat, Deep, Twin };",
    "dynamic Scalar { int, double, const char * };",
    "dynamic AnyFlat : Flat;",
    "Figure figure = {}; Scalar scalar = {}; AnyFlat any_flat = {};",
    "int rank(const any+ &, const any+ &) { return 0; }",
    "long rank(const Deep+ &deep, any+) { return deep.bits; }",
    "double rank(double number, const any+ &) { return number; }",
    "parametertype Lane; [[moot_spread]] struct Lanes { Lane each[2]; };",
    "Lanes<Flat> flats = {}; Lanes<Twin> twins = {};",
];

/// Each is named in the comment of the lines that have it.
pub const FORMS: [&str; 4] = ["dynamic value", "dispatch", "dynamic_cast", "row"];

impl Generator {
    /// A statement of the form. It may declare `name`.
    pub fn dynamic_statement(&mut self, form: &str, name: String) -> String {
        let (held, value) = (self.pick(&["figure", "figure", "scalar", "any_flat"]), self.expression(1));
        let row = self.pick(&["flats[0]", "flats[rand() % 2]", "twins[1]"]);
        let declaration = match (form, self.rng.u8(..4)) {
            ("dynamic value", 0) => return format!("{held} = {value};"),
            ("dynamic value", 1) => {
                format!("{} {name} = {value};", self.pick(&["Figure", "Scalar", "AnyFlat"]))
            }
            ("dynamic value", _) => format!("{} {name} = {held};", self.pick(&STRENGTHENED[..12])),
            ("dispatch", 0) => return self.call_with(held),
            ("dispatch", 1) => format!("any+ {name} = rank({value}, {held});"),
            ("dispatch", _) => format!("any+ {name} = rank({held}, {value});"),
            ("dynamic_cast", kind) => {
                let subject = if kind == 0 { self.place(1) } else { held.into() };
                let target = self.pick(&["Flat", "Flat", "const Deep", "Twin", "double"]);
                format!("any+ {name} = dynamic_cast<{target} *>(&{subject});")
            }
            (_, 0) => return format!("{row}{} = {value};", self.pick(&["", ".x", ".y"])),
            (_, 1) => return self.call_with(row),
            _ => format!("{} {name} = {row};", self.pick(&STRENGTHENED[2..12])),
        };
        self.variables.push(name);
        declaration
    }
}

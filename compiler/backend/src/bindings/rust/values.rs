//! Enums and constants.

use super::Writer;
use super::docs::docs;
use super::spelling::{Spelt, identifier, qualify};
use crate::bindings::{Constant, ConstantValue, Enumerator, Named, Number, Shape, Type};

impl Writer<'_> {
    /// A C enum may hold a value that it does not list, and a Rust enum may not. So it is a struct.
    pub(super) fn enumeration(&mut self, named: &Named, underlying: Number, values: &[Enumerator]) {
        let (name, inner) = (identifier(&named.name), underlying.rust.unwrap_or_default());
        let (mut constants, mut arms) = (String::new(), String::new());
        for Enumerator { name: written, value, comments, .. } in values {
            let (constant, value) = (identifier(written), literal(*value, underlying));
            constants +=
                &format!("{}    pub const {constant}: Self = Self({value});\n", docs(comments, "    "));
            arms += &format!("            Self::{constant} => moot_result.write_str({written:?}),\n");
        }
        self.values += &qualify(&format!(
            "\n{}#[repr(transparent)]
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct {name}(pub {inner});
impl {name} {{\n{constants}}}
impl @Debug for {name} {{
    fn fmt(&self, moot_result: &mut @Formatter<'_>) -> ::core::fmt::Result {{
        match *self {{\n{}            _ => moot_result.debug_tuple({:?}).field(&self.0).finish(),
        }}
    }}
}}\n{}",
            docs(&named.comments, ""),
            arms,
            named.name,
            self.layout_assertions(named, &name),
        ));
    }

    pub(super) fn constant(&mut self, constant: &Constant) {
        match self.constant_item(constant) {
            Ok(item) => self.values += &qualify(&format!("\n{item}")),
            Err(why) => self.refuse(&constant.name, constant.span, &why),
        }
    }

    fn constant_item(&self, constant: &Constant) -> Spelt {
        let (name, ty) = (identifier(&constant.name), self.spell(&constant.ty)?);
        let value = match (&constant.value, &constant.ty) {
            (ConstantValue::Integer(value), Type::Number(number)) => literal(*value, *number),
            (ConstantValue::Integer(value), enumeration) => {
                match self.interface.named(enumeration).map(|it| &it.shape) {
                    Some(Shape::Enum { underlying, .. }) => format!("{ty}({})", literal(*value, *underlying)),
                    _ => value.to_string(),
                }
            }
            (ConstantValue::Floating(value), _) if ty == "f32" => format!("{:?}", *value as f32),
            (ConstantValue::Floating(value), _) => format!("{value:?}"),
            (ConstantValue::Text(text), _) => {
                let text = text.replace('@', "\\x40");
                // Edition 2018 has no `c""`.
                return Ok(format!(
                    "{}pub const {name}: &@CStr =\n    \
                     unsafe {{ @CStr::from_bytes_with_nul_unchecked(concat!({text}, \"\\0\").as_bytes()) }};\n",
                    docs(&constant.comments, "")
                ));
            }
            (ConstantValue::Linked { symbol, is_address, .. }, _) => {
                if !name.is_ascii() {
                    return Err(
                        "only the C++ compiler knows its value, and Rust links only to ASCII names".into()
                    );
                } else if *is_address && constant.ty == Type::Void {
                    return Err("only the C++ compiler knows its length".into());
                }
                let (docs, borrow) =
                    (docs(&constant.comments, "    "), if *is_address { "&'static " } else { "" });
                return Ok(format!(
                    "unsafe extern \"C\" {{\n{docs}    #[link_name = {symbol:?}]\n    \
                     pub safe static {name}: {borrow}{ty};\n}}\n"
                ));
            }
        };
        Ok(format!("{}pub const {name}: {ty} = {value};\n", docs(&constant.comments, "")))
    }
}

fn literal(value: i128, number: Number) -> String {
    if number.rust == Some("bool") { (value != 0).to_string() } else { value.to_string() }
}

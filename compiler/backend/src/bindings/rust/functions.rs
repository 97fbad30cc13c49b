//! Functions: the declaration of each symbol, and the Rust function that calls it.

use super::Writer;
use super::docs::docs;
use super::spelling::{Spelt, has_raw_pointer, identifier, qualify};
use crate::bindings::{Function, Length, NamedId, Parameter, Type};
use moot_syntax::operator::Binary;

const RAW: &str = "Each raw pointer must be valid for all that the MOOT code does with it.";
const MARKED: &str = "The MOOT program marks this function as unsafe.";
const GLOBAL: &str = "Nothing else may change, or use while it is changed, what the result refers to.";
const ELEMENTS: &str = "The elements must outlive the view, and nothing else may change them, or use them while \
                        they are changed.";
const PADDING: &str = "The result may be the start of another struct, which has fields in its padding. Assign \
                       its fields one by one, and never the whole.";
const VIEW: &str = "A struct that has a `View`, or pointers and no `drop`, may be left pointing into an \
                    argument, and must not outlive it.";

/// The parts of a Rust function, as its parameters add to them.
#[derive(Default)]
struct Wrapper {
    parameters: Vec<String>,
    /// Statements that find the lengths and make the views, and those that check them.
    lengths: String,
    checks: String,
    arguments: Vec<String>,
    /// The symbol's own parameters.
    raw: Vec<String>,
    /// For each reference, slice and `View`, whether it is constant.
    borrows: Vec<bool>,
    /// What the caller must see to.
    duties: Vec<&'static str>,
}

pub(super) struct Wrapped {
    item: String,
    /// Its line in the `extern` block.
    symbol: String,
    /// Safe Rust can call it, by itself or through a method.
    is_safe: bool,
}

impl Writer<'_> {
    pub(super) fn function(&mut self, function: &Function) {
        let method = function.owner.zip(function.method.as_deref().map(identifier));
        let wrapped = match &method {
            Some(method) if !self.methods.insert(method.clone()) => {
                Err(format!("its type already has a method `{}`", method.1))
            }
            _ => self.wrap(function),
        };
        match wrapped {
            Ok(Wrapped { item, symbol, is_safe }) => {
                if is_safe {
                    self.warn_of_hazards(function);
                }
                match method {
                    Some((owner, _)) => self.add_methods(owner, &item),
                    None => self.item(&item),
                }
                self.symbols += &qualify(&symbol);
            }
            // A type simply lacks the operations that Rust cannot call.
            Err(_) if function.is_operation() => {}
            Err(why) => self.refuse(&function.name, function.span, &why),
        }
    }

    pub(super) fn wrap(&self, function: &Function) -> Result<Wrapped, String> {
        let mut wrapper = Wrapper::default();
        let view = self.as_view(&function.result).filter(|_| !function.is_operation());
        let result_borrows = view.is_some() || matches!(function.result, Type::Reference { .. });
        let lifetime = if result_borrows { "'a " } else { "" };
        for position in 0..function.parameters.len() {
            self.parameter(function, position, lifetime, &mut wrapper)?;
        }
        let (name, is_indirect) = (identifier(&function.name), self.interface.is_indirect(&function.result));
        let mut raw_result = self.spell_sized(&function.result)?;
        if is_indirect {
            wrapper.raw.insert(0, format!("*mut {}", std::mem::replace(&mut raw_result, "()".into())));
            wrapper.arguments.insert(0, "moot_result.as_mut_ptr()".into());
        }
        // An `extern` block takes only ASCII names.
        let ascii = name.escape_default().to_string().replace(['\\', '{', '}'], "_");
        // Whether the function is safe, and so makes clones, is known only once its result is spelt.
        let call = format!("moot_symbols::{ascii}($arguments)");
        let (result, body) = match (&function.result, view) {
            (_, Some(view)) => {
                // What may come from a shared borrow can only be read.
                let axes = self.interface.types[view].axes.filter(|axes| axes.exclusive.is_some());
                let view = axes.filter(|_| wrapper.borrows.contains(&true)).map_or(view, |axes| axes.shared);
                wrapper.duties.extend(wrapper.borrows.is_empty().then_some(ELEMENTS));
                raw_result = self.borrowing(view, "'static");
                (self.borrowing(view, "'a"), format!("unsafe {{ {call} }}"))
            }
            (Type::Reference { to, constant }, _) => {
                let constant = *constant || wrapper.borrows.contains(&true);
                wrapper.duties.extend(wrapper.borrows.is_empty().then_some(GLOBAL));
                let has_borrowed_padding =
                    self.interface.named(to).is_some_and(|named| named.has_borrowed_padding);
                wrapper.duties.extend((has_borrowed_padding && !constant).then_some(PADDING));
                let borrow = if constant { "&" } else { "&mut " };
                (self.spell_reference(to, constant, lifetime)?, format!("unsafe {{ {borrow}*{call} }}"))
            }
            (ty, _) if is_indirect => (
                self.spell(ty)?,
                format!(
                    "let mut moot_result = @MaybeUninit::uninit();\n    \
                     unsafe {{\n        {call};\n        moot_result.assume_init()\n    }}"
                ),
            ),
            (ty, _) => (self.spell(ty)?, format!("unsafe {{ {call} }}")),
        };
        let gives_callback =
            matches!(&function.result, Type::Pointer { to, .. } if self.is_safe_callback(to));
        wrapper.duties.extend((has_raw_pointer(&function.result) && !gives_callback).then_some(RAW));
        wrapper.duties.extend(self.may_leave_view(function, wrapper.borrows.len()).then_some(VIEW));
        wrapper.duties.extend(self.reviews[&function.export].is_unsafe.then_some(MARKED));
        wrapper.duties.sort();
        wrapper.duties.dedup();
        let is_safe = wrapper.duties.is_empty() || function.is_operation();
        let arguments = &mut wrapper.arguments[usize::from(is_indirect)..];
        for position in
            (0..arguments.len()).filter(|&position| is_safe && self.clones_argument(function, position))
        {
            arguments[position] =
                format!("&mut *@ManuallyDrop::new(@Clone::clone(&*{}))", arguments[position]);
        }
        let body = body.replace("$arguments", &wrapper.arguments.join(", "));
        let body = if is_safe { self.owning_result(function, body) } else { body };

        let mut head = docs(&function.comments, "");
        if function.is_operation() {
            head += "#[inline]\nunsafe ";
        } else if wrapper.duties.is_empty() {
            head += if wrapper.checks.is_empty() {
                "#[inline]\npub "
            } else {
                "#[inline]\n#[track_caller]\npub "
            };
        } else {
            head += if head.is_empty() { "/// # Safety\n///\n" } else { "///\n/// # Safety\n///\n" };
            head.extend(wrapper.duties.iter().map(|it| format!("/// {it}\n")));
            head += &docs(&self.hazard_lines(function), "");
            head += "#[inline]\npub unsafe ";
        }
        let arrow = |ty: &str| if ty == "()" { String::new() } else { format!(" -> {ty}") };
        let Wrapper { mut parameters, mut lengths, checks, raw, .. } = wrapper;
        if function.method.is_some() {
            let receiver = &function.parameters[0];
            parameters[0] = match receiver.ty {
                Type::Reference { constant, .. } if !function.consumes => {
                    format!("&{lifetime}{}self", if constant { "" } else { "mut " })
                }
                _ => "self".into(),
            };
            lengths.insert_str(0, &format!("    let {} = self;\n", identifier(&receiver.name)));
        }
        let name = function.method.as_deref().map_or(name, identifier);
        let is_generic = result_borrows || self.takes_view(function);
        let (parameters, generics) = (parameters.join(", "), if is_generic { "<'a>" } else { "" });
        let raw = raw.iter().map(|it| format!("_: {it}")).collect::<Vec<_>>().join(", ");
        Ok(Wrapped {
            is_safe,
            item: format!(
                "\n{head}fn {name}{generics}({parameters}){} {{\n{lengths}{checks}    {body}\n}}\n",
                arrow(&result)
            ),
            symbol: format!(
                "#[link_name = {:?}]\npub fn {ascii}({raw}){};\n",
                function.symbol,
                arrow(&raw_result)
            ),
        })
    }

    fn parameter(
        &self,
        function: &Function,
        position: usize,
        lifetime: &str,
        out: &mut Wrapper,
    ) -> Result<(), String> {
        let Parameter { name: written, ty, .. } = &function.parameters[position];
        let (name, mut raw) = (identifier(written), self.spell_sized(ty)?);
        if let Some(view) = self.passed_view(function, ty) {
            self.view_parameter(&name, ty, view, lifetime, out);
            return Ok(());
        }
        let is_counted =
            |it: &&Parameter| matches!(self.slice(it), Some((Length::Parameter(at), ..)) if *at == position);
        if let Some(Parameter { name: slice, .. }) = function.parameters.iter().find(is_counted) {
            let complaint = format!("{}: `{slice}` is too long for `{written}`", function.name);
            let count = format!("<{raw} as @TryFrom<usize>>::try_from({}.len())", identifier(slice));
            out.lengths += &format!("    let {name} = {count}.expect({complaint:?});\n");
            out.raw.push(raw);
            out.arguments.push(name);
            return Ok(());
        }
        let is_used = |it: &Parameter| self.slice(it).is_some_and(|(length, ..)| mentions(length, position));
        let (declared, argument) = match (ty, self.slice(&function.parameters[position])) {
            (_, Some((length, element, constant))) => {
                out.borrows.push(constant);
                out.duties.extend(has_raw_pointer(element).then_some(RAW));
                let declared =
                    self.slice_parameter(function, position, (length, element), &mut out.checks)?;
                let (borrow, address) = if constant { ("", "as_ptr") } else { ("mut ", "as_mut_ptr") };
                (format!("&{lifetime}{borrow}{declared}"), format!("{name}.{address}()"))
            }
            // Rust must not drop it again.
            (Type::Reference { to, .. }, _) if function.consumes => {
                (self.spell_sized(to)?, format!("&mut *@ManuallyDrop::new({name})"))
            }
            (Type::Reference { to, constant }, _) => {
                out.borrows.push(*constant);
                out.duties.extend(has_raw_pointer(to).then_some(RAW));
                (self.spell_reference(to, *constant, lifetime)?, name.clone())
            }
            // It cannot be null.
            (Type::Pointer { to, .. }, _) if self.is_safe_callback(to) => {
                (self.spell(to)?, format!("Some({name})"))
            }
            _ if self.interface.is_indirect(ty) => {
                let declared = std::mem::replace(&mut raw, format!("*const {}", self.spell(ty)?));
                (declared, format!("&*@ManuallyDrop::new({name})"))
            }
            _ => {
                out.duties.extend(has_raw_pointer(ty).then_some(RAW));
                if function.parameters.iter().any(is_used) {
                    out.checks += &format!(
                        "    assert!({name} >= 0, \"{}: `{written}` is negative\");\n",
                        function.name
                    );
                }
                (raw.clone(), name.clone())
            }
        };
        out.parameters.push(format!("{name}: {declared}"));
        out.raw.push(raw);
        out.arguments.push(argument);
        Ok(())
    }

    /// The `View` that a parameter is or refers to. A container's operations see their elements as they are stored.
    fn passed_view(&self, function: &Function, ty: &Type) -> Option<NamedId> {
        self.as_view(ty.referent()).filter(|_| !function.is_operation())
    }

    fn takes_view(&self, function: &Function) -> bool {
        function.parameters.iter().any(|parameter| self.passed_view(function, &parameter.ty).is_some())
    }

    /// `const` on a view does not protect its elements, so only their own type says whether the borrow is shared.
    fn view_parameter(&self, name: &str, ty: &Type, view: NamedId, lifetime: &str, out: &mut Wrapper) {
        let named = &self.interface.types[view];
        out.borrows.push(named.axes.is_some_and(|axes| axes.exclusive.is_none()));
        out.duties.extend(has_raw_pointer(&named.items[0]).then_some(RAW));
        let (borrowing, any) = (self.borrowing(view, "'a"), self.borrowing(view, "'_"));
        if let Type::Reference { constant: false, .. } = ty {
            out.parameters.push(format!("{name}: &{lifetime}mut {any}"));
            out.raw.push(format!("&mut {any}"));
            out.arguments.push(name.into());
            return;
        }
        let borrow = if matches!(ty, Type::Reference { .. }) { "&" } else { "" };
        out.parameters.push(format!("{name}: impl @Into<{borrowing}>"));
        out.lengths += &format!("    let {name}: {borrowing} = @Into::into({name});\n");
        out.raw.push(format!("{borrow}{any}"));
        out.arguments.push(format!("{borrow}{name}"));
    }

    /// The length and element of an `x[n]`, and whether it is constant.
    fn slice<'p>(&self, parameter: &'p Parameter) -> Option<(&'p Length, &'p Type, bool)> {
        let Type::Pointer { to, constant } = &parameter.ty else { return None };
        let is_sized = **to != Type::Void && self.spell_sized(to).is_ok();
        Some((parameter.length.as_ref().filter(|_| is_sized)?, to, *constant))
    }

    /// What follows the `&`. An array needs no check.
    fn slice_parameter(
        &self,
        function: &Function,
        position: usize,
        slice: (&Length, &Type),
        checks: &mut String,
    ) -> Spelt {
        let (written, element) = (&function.parameters[position].name, self.spell(slice.1)?);
        if let Length::Constant(length) = slice.0 {
            return Ok(format!("[{element}; {length}]"));
        }
        *checks += &format!(
            "    assert_eq!({}.len() as i128, {}, \"{}: the length of `{written}` must be `{}`\");\n",
            identifier(written),
            evaluated(slice.0, function),
            function.name,
            shown(slice.0, function),
        );
        Ok(format!("[{element}]"))
    }

    /// Whether the function gives or changes a view, and borrows something else for it to point into.
    fn may_leave_view(&self, function: &Function, borrows: usize) -> bool {
        let gives_view = match &function.result {
            // Rust could exchange it for a view of something that ends sooner.
            Type::Reference { to, constant: false } => {
                self.interface.is_view(to) && self.takes_view(function)
            }
            // A `View` has a lifetime.
            ty => self.interface.is_view(ty) && self.as_view(ty).is_none(),
        };
        (borrows > 0 && gives_view)
            || (borrows > 1 && function.parameters.iter().any(|it| self.changes_view(&it.ty)))
    }

    /// Whether a parameter of this type lets the callee change a view.
    fn changes_view(&self, ty: &Type) -> bool {
        let lent = self.as_view(ty.referent()).map(|view| &self.interface.types[view]);
        let changes_elements = lent.is_some_and(|view| {
            view.axes.is_some_and(|axes| axes.exclusive.is_some()) && self.interface.is_view(&view.items[0])
        });
        match ty {
            Type::Reference { to, constant: false } | Type::Pointer { to, constant: false } => {
                self.interface.is_view(to)
            }
            _ => changes_elements,
        }
    }
}

fn mentions(length: &Length, position: usize) -> bool {
    match length {
        Length::Constant(_) => false,
        Length::Parameter(at) => *at == position,
        Length::Binary(_, operands) => operands.iter().any(|it| mentions(it, position)),
    }
}

/// As an `i128` that cannot wrap round to a length.
fn evaluated(length: &Length, function: &Function) -> String {
    match length {
        Length::Constant(value) => format!("({value}i128)"),
        Length::Parameter(at) => format!("({} as i128)", identifier(&function.parameters[*at].name)),
        Length::Binary(operator, operands) => {
            let method = match operator {
                Binary::Add => "add",
                Binary::Subtract => "sub",
                Binary::Multiply => "mul",
                _ => "div",
            };
            format!(
                "{}.saturating_{method}({})",
                evaluated(&operands[0], function),
                evaluated(&operands[1], function)
            )
        }
    }
}

fn shown(length: &Length, function: &Function) -> String {
    let operand = |it: &Length| match it {
        Length::Binary(..) => format!("({})", shown(it, function)),
        _ => shown(it, function),
    };
    match length {
        Length::Constant(value) => value.to_string(),
        Length::Parameter(at) => function.parameters[*at].name.clone(),
        Length::Binary(operator, operands) => {
            format!("{} {} {}", operand(&operands[0]), operator.text(), operand(&operands[1]))
        }
    }
}

//! How the model's types are written in STAL.

use super::types::{Access, Field, Item, Register, Shape, Stack, State, Type, Variable, Variables};
use std::fmt::{Display, Formatter, Result};

pub fn commas(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// A list in square brackets, or nothing if it is empty.
pub fn bracketed(items: impl IntoIterator<Item = impl Display>) -> String {
    let list = commas(items);
    if list.is_empty() { list } else { format!("[{list}]") }
}

pub fn binder(variable: &Variable) -> String {
    if matches!(variable, Variable::Stack(_)) { format!("{variable}: stack") } else { variable.to_string() }
}

pub fn code_type<'a>(binders: impl IntoIterator<Item = &'a Variable>, precondition: &State) -> String {
    let registers = precondition.registers.iter().map(|(register, ty)| format!("{register}: {ty}"));
    let entries = commas(registers.chain([format!("sp: {}", precondition.stack)]));
    format!("code{}{{{entries}}}", bracketed(binders.into_iter().map(binder)))
}

fn lifetime(variables: &Variables) -> String {
    match variables.len() {
        0 => String::new(),
        1 => format!("@{}", commas(variables)),
        _ => format!("@({})", commas(variables)),
    }
}

impl Display for Register {
    fn fmt(&self, out: &mut Formatter) -> Result {
        out.write_str(self.0)
    }
}

impl Display for Variable {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Variable::Word(number) => write!(out, "a{number}"),
            Variable::Stack(number) => write!(out, "s{number}"),
            Variable::Hidden => write!(out, "e"),
        }
    }
}

impl Display for Type {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Type::Int => write!(out, "int"),
            Type::Float => write!(out, "float"),
            Type::Ns => write!(out, "ns"),
            Type::Abstract(variable, variables) => write!(out, "{variable}{}", lifetime(variables)),
            Type::Object(shape, variables) => write!(out, "{shape}{}", lifetime(variables)),
            Type::Package(body) => write!(out, "exists {}. {body}", Variable::Hidden),
            Type::Pointer(stack) => write!(out, "ptr({stack})"),
            Type::Code(state) => write!(out, "{}", code_type([], state)),
            Type::Routine(argument) => write!(out, "routine({argument})"),
            Type::Return(number, arguments) => write!(out, "back{number}({})", commas(arguments)),
        }
    }
}

impl Display for Shape {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Shape::Tuple(fields) => write!(out, "<{}>", commas(fields)),
            Shape::Array(element) => write!(out, "array({element})"),
            Shape::Bytes => write!(out, "bytes"),
            Shape::Chain(element) => write!(out, "chain({element})"),
        }
    }
}

impl Display for Field {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Field(Access::Plain, ty) => write!(out, "{ty}"),
            Field(Access::Uninitialised, ty) => write!(out, "{ty}^0"),
            Field(Access::Deep, ty) => write!(out, "deep {ty}"),
        }
    }
}

impl Display for Stack {
    fn fmt(&self, out: &mut Formatter) -> Result {
        for (index, item) in self.0.iter().enumerate().rev() {
            match item {
                Item::Slot(ty) => write!(out, "{ty} :: ")?,
                Item::Stretch(variable) if index == 0 => return write!(out, "{variable}"),
                Item::Stretch(variable) => write!(out, "{variable} ++ ")?,
            }
        }
        write!(out, "nil")
    }
}

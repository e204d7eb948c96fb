//! The built-in C functions.

use stal_rt::report::Fixed;
use stal_syntax::builtins::Builtin;

use crate::machine::Machine;
use crate::program::Cell;
use crate::value::{Body, Value};
use crate::{Console, Stepped, Stop};

pub fn print(console: &mut dyn Console, bytes: &[u8]) -> Stepped<Value> {
    printed(console.write(bytes))
}

fn printed(result: std::io::Result<()>) -> Stepped<Value> {
    result.map(|()| Value::Ns).map_err(|error| Box::new(Stop::Output(error)))
}

impl Machine<'_> {
    pub(crate) fn builtin(
        &mut self,
        builtin: Builtin,
        [first, second]: [Cell; 2],
        console: &mut dyn Console,
    ) -> Stepped<Value> {
        let unary = |function: fn(f64) -> f64| Ok(Value::Float(function(self.float(first)?)));
        let binary = |function: fn(f64, f64) -> f64| {
            Ok(Value::Float(function(self.float(first)?, self.float(second)?)))
        };
        match builtin {
            Builtin::PrintInt => print(console, self.int(first)?.to_string().as_bytes()),
            Builtin::PrintChar => print(console, &[self.int(first)? as u8]),
            Builtin::PrintBytes | Builtin::EprintBytes => match self.body(first) {
                Body::Bytes(bytes) if builtin == Builtin::EprintBytes => printed(console.write_error(bytes)),
                Body::Bytes(bytes) => print(console, bytes),
                _ => Err(self.cannot_look_inside("`bytes`", first)),
            },
            Builtin::PrintFloat => print(
                console,
                Fixed { value: self.float(first)?, decimals: self.int(second)? }.to_string().as_bytes(),
            ),
            Builtin::ReadChar => {
                // As in C, the end of the input lasts.
                let byte = self.bytes_read.and_then(|index| console.read(index));
                self.bytes_read = self.bytes_read.zip(byte).map(|(index, _)| index + 1);
                Ok(Value::Int(byte.map_or(-1, i64::from)))
            }
            Builtin::Exit => Err(Box::new(Stop::Exited(self.int(first)? as u8))),
            Builtin::Sin => unary(libm::sin),
            Builtin::Cos => unary(libm::cos),
            Builtin::Tan => unary(libm::tan),
            Builtin::Atan => unary(libm::atan),
            Builtin::Exp => unary(libm::exp),
            Builtin::Log => unary(libm::log),
            Builtin::Floor => unary(libm::floor),
            Builtin::Atan2 => binary(libm::atan2),
            Builtin::Pow => binary(libm::pow),
            Builtin::Asin => unary(libm::asin),
            Builtin::Acos => unary(libm::acos),
            Builtin::Sinh => unary(libm::sinh),
            Builtin::Cosh => unary(libm::cosh),
            Builtin::Tanh => unary(libm::tanh),
            Builtin::Log10 => unary(libm::log10),
            Builtin::Log1p => unary(libm::log1p),
            Builtin::Expm1 => unary(libm::expm1),
            Builtin::Hypot => binary(libm::hypot),
            Builtin::Fmod => binary(libm::fmod),
        }
    }
}

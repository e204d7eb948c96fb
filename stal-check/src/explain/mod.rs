//! The wording of errors. All of it is off the fast path, and none of it decides whether a program passes.

mod advice;
mod difference;
mod history;
mod jumps;
pub mod linking;
mod operands;
mod print;
pub mod written;

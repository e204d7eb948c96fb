//! ML text, and the tree that it parses to.

pub mod ast;
mod expressions;
mod items;
mod lexer;
mod parser;
mod patterns;
mod types;

pub use items::parse;
pub use parser::unsupported;

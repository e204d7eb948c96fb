//! Keeps the source's names, and tells equal ones apart.

use hashbrown::HashMap;
use stal_syntax::text::spelled;

/// One name space.
#[derive(Default)]
pub struct Names {
    /// For each name in use, how many have asked for it.
    taken: HashMap<String, usize>,
}

impl Names {
    pub fn reserving(names: &[&str]) -> Self {
        Self { taken: names.iter().map(|&name| (name.into(), 1)).collect() }
    }

    /// `wanted`, or else `wanted'2` and so on, as STAL spells it.
    pub fn unique(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while let Some(count) = self.taken.contains_key(&name).then(|| self.taken.get_mut(wanted)).flatten() {
            *count += 1;
            name = format!("{wanted}'{count}");
        }
        let spelling = spelled(&name).into_owned();
        self.taken.insert(name, 1);
        spelling
    }

    /// A name that starts with `$`, as none of the source's does. `fallback` is for a value with no plain name.
    pub fn local(&mut self, wanted: &str, fallback: &str) -> String {
        let word = wanted.rsplit('.').next().filter(|word| word.starts_with(char::is_alphabetic));
        self.unique(&format!("${}", word.unwrap_or(fallback)))
    }
}

/// Gives the same names in the same order each time that a function is written.
#[derive(Default)]
pub struct Replay {
    names: Vec<String>,
    used: usize,
}

impl Replay {
    pub fn next(&mut self, make: impl FnOnce() -> String) -> String {
        self.names.extend((self.used == self.names.len()).then(make));
        self.used += 1;
        self.names[self.used - 1].clone()
    }

    pub fn rewound(self) -> Self {
        Self { used: 0, ..self }
    }
}

/// A name without any backquotes around it.
pub fn plain(spelling: &str) -> &str {
    spelling.trim_matches('`')
}

/// `head`, with any arguments after it between the two `brackets`.
pub fn applied(head: &str, brackets: [char; 2], arguments: &[String]) -> String {
    if arguments.is_empty() {
        head.into()
    } else {
        format!("{head}{}{}{}", brackets[0], arguments.join(", "), brackets[1])
    }
}

pub const ROUND: [char; 2] = ['(', ')'];
pub const SQUARE: [char; 2] = ['[', ']'];

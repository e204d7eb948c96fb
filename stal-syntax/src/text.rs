//! Showing users' text without letting it act on a terminal or break a line.

use std::borrow::Cow;

use crate::lexer::{Kind, Lexer};
use crate::{Diagnostic, Source, Span};

/// Characters that move the cursor, end a line or reorder the text around them.
pub fn is_disruptive(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// `text` with each disruptive character written as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_disruptive) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for character in text.chars() {
        if is_disruptive(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

/// At most `characters` of `text`, made printable, with `…` for the rest.
pub fn clipped(text: &str, characters: usize) -> Cow<'_, str> {
    match text.char_indices().nth(characters) {
        Some((end, _)) => Cow::Owned(format!("{}…", printable(&text[..end]))),
        None => printable(text),
    }
}

/// A name or a bit of source as a message quotes it.
pub fn quoted(text: &str) -> String {
    format!("`{}`", clipped(text, 80))
}

/// A name as source text spells it: in backquotes, unless it is a plain name.
pub fn spelled(name: &str) -> Cow<'_, str> {
    if crate::lexer::is_plain_name(name) { Cow::Borrowed(name) } else { Cow::Owned(format!("`{name}`")) }
}

/// `count` and `noun`, in the plural where it needs one.
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Adds a hint if a candidate is a slip of the keyboard away from `name`.
pub fn suggest<'a>(error: Diagnostic, name: &str, candidates: impl Iterator<Item = &'a str>) -> Diagnostic {
    let (allowed, lower) = (name.len() / 3, name.to_lowercase());
    let close = candidates.filter(|other| name.len() <= 40 && other.len().abs_diff(name.len()) <= allowed);
    let distances = close.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    match distances.filter(|&(distance, other)| distance <= allowed && other != name).min() {
        Some((_, other)) => error.help(format!("did you mean {}?", quoted(other))),
        None => error,
    }
}

/// Appends the tokens in `span` on one line: comments go, and each run of white space becomes a space.
pub fn push_on_one_line(out: &mut String, source: &Source, span: Span) {
    let mut lexer = Lexer::new(source, span.start as usize);
    let mut previous_end = span.start;
    loop {
        let token = lexer.next();
        if token.kind == Kind::End || token.span.start >= span.end {
            return;
        }
        if token.span.start > previous_end {
            out.push(' ');
        }
        out.push_str(&source.text()[token.span.range()]);
        previous_end = token.span.end;
    }
}

/// The tokens in `span` on one short line.
pub fn excerpt(source: &Source, span: Span) -> String {
    const CHARACTERS: usize = 100;
    let mut line = String::new();
    let end = span.end.min(span.start.saturating_add(8 * CHARACTERS as u32));
    push_on_one_line(&mut line, source, Span { end, ..span });
    clipped(&line, CHARACTERS).into_owned()
}

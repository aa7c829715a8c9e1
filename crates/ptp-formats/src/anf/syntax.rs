//! The grammar of ANF lines. It knows how names look, and nothing of what they stand for.
//!
//! ```text
//! polynomial = product { "+" product }
//! product    = factor { "*" factor }
//! factor     = "0" | "1" | name
//! name       = ( letter | "_" ) { letter | digit | "_" } { "[" indices "]" | "(" indices ")" }
//! ```

use crate::error::quote;

fn is_word(char: char) -> bool {
    char.is_alphanumeric() || char == '_'
}

/// The name that `text` starts with, and what follows it and its spaces.
pub(super) fn split_name(text: &str) -> Option<(&str, &str)> {
    if !text.starts_with(|char: char| is_word(char) && !char.is_numeric()) {
        return None;
    }
    let mut rest = text.trim_start_matches(is_word);
    while let Some(after) = skip_indices(rest, '[', ']').or_else(|| skip_indices(rest, '(', ')')) {
        rest = after;
    }
    Some((&text[..text.len() - rest.len()], rest.trim_start()))
}

fn skip_indices(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.trim_start_matches(|char| is_word(char) || ", -".contains(char)).strip_prefix(close)
}

/// The digits of a name such as `x3` or `x(3)`.
pub(super) fn index_digits(name: &str) -> Option<&str> {
    let index = name.strip_prefix(['x', 'X'])?;
    let digits = index.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(index).trim();
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

/// The names in `text`, if it is nothing but names with `separator` after each, or after all but the last.
pub(super) fn name_list<'a>(mut text: &'a str, separator: &str) -> Option<Vec<&'a str>> {
    let mut names = Vec::new();
    while !text.is_empty() {
        let (name, rest) = split_name(text)?;
        names.push(name);
        text = if rest.is_empty() { rest } else { rest.strip_prefix(separator)?.trim_start() };
    }
    Some(names)
}

/// The non-zero products of the polynomial `text`, with each name replaced by what `resolve` makes of it.
pub(super) fn products<V>(
    mut text: &str,
    mut resolve: impl FnMut(&str) -> Result<V, String>,
) -> Result<Vec<Vec<V>>, String> {
    let (mut products, mut factors, mut is_zero) = (Vec::new(), Vec::new(), false);
    loop {
        if let Some((name, rest)) = split_name(text) {
            factors.push(resolve(name)?);
            text = rest;
        } else if let Some(rest) = text.strip_prefix(['0', '1']).filter(|rest| !rest.starts_with(is_word)) {
            is_zero |= text.starts_with('0');
            text = rest.trim_start();
        } else {
            return Err(expected("a variable, 0 or 1", text));
        }
        if !text.starts_with('*') {
            let product = std::mem::take(&mut factors);
            if !is_zero {
                products.push(product);
            }
            is_zero = false;
        }
        match text.strip_prefix(['+', '*']) {
            Some(rest) => text = rest.trim_start(),
            None if text.is_empty() => return Ok(products),
            None => return Err(expected("`+`, `*` or the end of the polynomial", text)),
        }
    }
}

fn expected(what: &str, text: &str) -> String {
    format!("expected {what}, found {}", if text.is_empty() { "the end of the line".to_owned() } else { quote(text) })
}

/// Whether `text` is a polynomial with an operator, which a comment is not even if it starts like one.
pub(super) fn is_equation(text: &str) -> bool {
    text.contains(['+', '*']) && products(text, |_| Ok(())).is_ok()
}

/// Whether `text`, which DIMACS would take for a comment, is a polynomial or a list of names.
pub(crate) fn is_no_comment(text: &str) -> bool {
    is_equation(text) || name_list(text, ",").is_some_and(|names| !matches!(names[..], ["c" | "C"]))
}

/// Whether `text` is a line of ANF, or is nearer to one than to a line of DIMACS, whose `+` is a sign.
pub(crate) fn resembles(text: &str) -> bool {
    let has_operator = text.split('+').skip(1).any(|rest| !rest.starts_with(|char: char| char.is_ascii_digit()));
    has_operator || text.contains('*') || is_equation(text) || name_list(text, ",").is_some()
}

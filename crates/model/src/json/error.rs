//! Why a `.powl` file is refused.

use serde_json::Value;

/// Why a `.powl` file is refused, and where. It displays as one line with the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {}, column {}: {}: {}", .0.line, .0.column, shortened(&.0.path), .0.message)]
pub struct JsonError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    path: String,
    message: String,
    line: usize,
    column: usize,
    text: String,
    hint: &'static str,
}

impl JsonError {
    /// The JSON path of the fault, such as `$.model.nodes[2].label`.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column, in characters from 1.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// The start of the offending text, on one line.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// A way on.
    pub fn hint(&self) -> &str {
        self.0.hint
    }
}

/// A fault on its way out. Each level that it passes puts its step before the path.
#[derive(Debug)]
pub(super) struct Fault {
    at: usize,
    path: String,
    message: String,
    hint: &'static str,
}

impl Fault {
    #[cold]
    pub(super) fn new(at: usize, message: impl Into<String>, hint: &'static str) -> Self {
        Self {
            at,
            path: String::new(),
            message: message.into(),
            hint,
        }
    }

    #[cold]
    pub(super) fn under(mut self, step: &str) -> Self {
        self.path.insert_str(0, step);
        self
    }

    #[cold]
    pub(super) fn in_field(self, key: &str) -> Self {
        let is_plain = |b: u8| b.is_ascii_alphanumeric() || b == b'_';
        if (1..100).contains(&key.len()) && key.bytes().all(is_plain) {
            self.under(&format!(".{key}"))
        } else {
            self.under(&format!("[{}]", quoted(key)))
        }
    }

    #[cold]
    pub(super) fn in_item(self, key: &str, index: usize) -> Self {
        self.under(&format!(".{key}[{index}]"))
    }

    pub(super) fn locate(self, source: &str) -> JsonError {
        let (before, after) = source.split_at(source.floor_char_boundary(self.at));
        let line_start = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let text = after.chars().take_while(|c| !c.is_control()).take(80);
        JsonError(Box::new(Details {
            path: format!("${}", self.path),
            message: self.message,
            line: breaks + 1,
            column: before[line_start..].chars().count() + 1,
            text: text.collect(),
            hint: self.hint,
        }))
    }
}

/// Text from the file as a message shows it.
pub(super) fn quoted(text: &str) -> String {
    let shown = Value::from(&text[..text.floor_char_boundary(100)]).to_string();
    shown.replace(char::is_control, "\u{fffd}")
}

fn shortened(path: &str) -> String {
    match path.len() {
        ..=200 => path.to_owned(),
        n => {
            let (head, tail) = (
                path.floor_char_boundary(80),
                path.floor_char_boundary(n - 80),
            );
            format!("{}…{}", &path[..head], &path[tail..])
        }
    }
}

//! Writing a JSON string.

use serde_json::Value;

#[inline]
pub(super) fn push_string(text: &mut String, value: &str) {
    if value.bytes().any(|b| b < b' ' || b == b'"' || b == b'\\') {
        return text.push_str(&Value::from(value).to_string());
    }
    text.push('"');
    text.push_str(value);
    text.push('"');
}

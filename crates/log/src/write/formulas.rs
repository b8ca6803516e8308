//! Text in CSV that a spreadsheet would compute. Quotes keep a cell whole, but only an apostrophe
//! before it keeps it from being a formula.

const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// Text as a cell of a CSV file: in quotes, and with a `'` before it if a spreadsheet would take
/// it for a formula. The readers of this crate take that away again.
///
/// ```
/// assert_eq!(wf2powl_log::csv_cell("=1+1"), r#""'=1+1""#);
/// ```
pub fn csv_cell(text: &str) -> String {
    let guard = if needs_guard(text) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

/// The text that [`csv_cell`] was given.
#[inline]
pub(crate) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'')
        .filter(|text| needs_guard(text))
        .unwrap_or(cell)
}

/// Text that looks guarded gets a guard too, so that it reads back as it was.
fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.trim_start().starts_with(FORMULA_STARTS) || text.starts_with(char::is_control)
}

//! A file as its author drew it, with what a check has found marked on it.
//!
//! `file` reads the elements and their coordinates, `arrange` makes up for missing ones, `planes`
//! picks what to show, and `copy` writes the marks into the file's own text.

mod arrange;
mod copy;
mod element;
mod file;
mod planes;
mod stack;

use wf2powl_layout::diagram::{Marks, Plane};
use wf2powl_xml::{Document, Error};

use self::file::File;

/// The id of the annotation in a copy. One from an earlier check is neither drawn nor copied.
const NOTE: &str = "wf2powl_diagnosis";

/// The canvases of a file that hold what is marked. What has no coordinates is laid out.
///
/// ```
/// let file = br#"<definitions><process id="p"><task id="pay" name="Pay"/></process></definitions>"#;
/// let planes = wf2powl_bpmn::planes(file, &Default::default())?;
/// assert!(planes[0].is_laid_out && planes[0].symbols[0].name == "Pay");
/// # Ok::<(), wf2powl_bpmn::Error>(())
/// ```
///
/// # Errors
/// The bytes are not XML.
pub fn planes(bytes: &[u8], marks: &Marks) -> Result<Vec<Plane>, Error> {
    let document = Document::decode(bytes)?;
    let file = File::read(&document)?;
    let views = planes::views(&file, marks);
    Ok(views.into_iter().map(|view| view.plane).collect())
}

/// A copy of a file, in UTF-8, that bpmn-js shows with the marks as colours and the cause as an
/// annotation. It has no other colours, and gets coordinates where it had none. All else stays as
/// it is, byte for byte.
///
/// # Errors
/// The bytes are not XML.
pub fn coloured(bytes: &[u8], marks: &Marks) -> Result<String, Error> {
    let document = Document::decode(bytes)?;
    let file = File::read(&document)?;
    let views = planes::views(&file, marks);
    Ok(copy::write(document.as_str(), &file, &views, marks))
}

//! A file as its author drew it, with what a check has found marked on it.
//!
//! `file` reads the elements and their coordinates, `arrange` makes up for missing ones, `planes`
//! picks what to show, and `copy` writes the marks into the file's own text.

mod arrange;
mod copy;
mod element;
mod file;
mod nearest;
mod planes;
mod stack;

use std::fmt::{self, Debug, Formatter};

use wf2powl_layout::diagram::{Marks, Plane};
use wf2powl_xml::{Document, Error};

use self::file::File;
pub(crate) use self::nearest::Coordinates;

/// The id of the annotation in a copy. One from an earlier check is neither drawn nor copied.
const NOTE: &str = "wf2powl_diagnosis";

/// The text of a file, with its shapes and where each stands in it.
pub(crate) struct Drawing {
    text: String,
    file: File,
}

impl Drawing {
    /// A shape whose attributes cannot be read has no coordinates, and is laid out like any such.
    pub(crate) fn read(document: &Document<'_>) -> Result<Self, Error> {
        Ok(Self {
            file: File::read(document)?,
            text: document.as_str().to_owned(),
        })
    }

    pub(crate) fn coordinates(&self) -> Coordinates<'_> {
        Coordinates::of(&self.file)
    }

    pub(crate) fn planes(&self, marks: &Marks) -> Vec<Plane> {
        let views = planes::views(&self.file, marks);
        views.into_iter().map(|view| view.plane).collect()
    }

    pub(crate) fn coloured(&self, marks: &Marks) -> String {
        let views = planes::views(&self.file, marks);
        copy::write(&self.text, &self.file, &views, marks)
    }
}

impl Debug for Drawing {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Drawing").finish_non_exhaustive()
    }
}

/// As [`Diagram::planes`](crate::Diagram::planes), for any file that is XML.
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
    Ok(Drawing::read(&Document::decode(bytes)?)?.planes(marks))
}

/// As [`Diagram::coloured`](crate::Diagram::coloured), for any file that is XML.
///
/// # Errors
/// The bytes are not XML.
pub fn coloured(bytes: &[u8], marks: &Marks) -> Result<String, Error> {
    Ok(Drawing::read(&Document::decode(bytes)?)?.coloured(marks))
}

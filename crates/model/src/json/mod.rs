//! `.powl` files: powl-json 1.0, and our own format for hybrid models.
//!
//! serde recurses on nesting, so the structure is walked here and `serde_json` does the scalars.

mod composite;
mod error;
mod ids;
mod marks;
mod read;
mod string;
mod tokens;
mod write;

use std::io::{self, Write};

pub use error::JsonError;

use crate::Model;

const FORMAT: &str = "powl-json";
const HYBRID_FORMAT: &str = "wf2powl-hybrid-json";
const VERSION: &str = "1.0";

const START: &str = "@start";
const END: &str = "@end";

impl Model {
    /// Reads a `.powl` file of up to 2 GiB. A leaf's id becomes its origin, and labels are trimmed.
    ///
    /// The nets of a hybrid model are checked to be workflow nets, but not to be safe and sound.
    ///
    /// ```
    /// use wf2powl_model::Model;
    ///
    /// let model = Model::from_json(br#"{"format": "powl-json", "format_version": "1.0",
    ///     "model": {"type": "activity", "label": "Pay", "repeatable": true}}"#)?;
    /// assert_eq!(model.to_string(), "Pay  [repeatable]\n");
    /// assert_eq!(Model::from_json(model.to_json().as_bytes())?, model);
    /// # Ok::<(), wf2powl_model::JsonError>(())
    /// ```
    ///
    /// # Errors
    /// The first rule of JSON or of the format that the file breaks, with its JSON path.
    pub fn from_json(bytes: &[u8]) -> Result<Self, JsonError> {
        let _span = tracing::info_span!("read_json").entered();
        read::read(&tokens::decode(bytes)?)
    }

    /// Writes a `.powl` file, in space linear in the model. It buffers its output.
    ///
    /// A leaf's id is its origin, unless a sibling has that id. The marks for copies and
    /// approximations go into descriptions, as the format has no field for them. A hybrid model
    /// gets the `format` `wf2powl-hybrid-json`, which other readers refuse.
    ///
    /// # Errors
    /// `out` fails.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        write::write(self, |text| out.write_all(text.as_bytes()))?;
        out.flush()
    }

    /// What [`write_json`](Self::write_json) writes.
    pub fn to_json(&self) -> String {
        let mut json = String::new();
        let Ok(()) = write::write::<std::convert::Infallible>(self, |text| {
            json.push_str(text);
            Ok(())
        });
        json
    }
}

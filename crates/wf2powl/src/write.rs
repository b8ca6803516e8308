//! From a model to bytes, in any format.

use std::borrow::Cow;
use std::io::{self, BufWriter, ErrorKind, Write};

use wf2powl_model::Model;

use crate::{Cause, Error, Format};

/// The shape in which a model is written. By default it is written as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Whether a `.powl` file gets the fewest nodes, by [`Model::flatten`]. The other formats are
    /// for people, and always keep the blocks.
    pub flatten: bool,
}

impl WriteOptions {
    /// The model to hand to [`write()`] or [`save`](crate::save) for this format.
    pub fn shape(self, model: &Model, format: Format) -> Cow<'_, Model> {
        if self.flatten && format == Format::Powl {
            Cow::Owned(model.flatten())
        } else {
            Cow::Borrowed(model)
        }
    }
}

/// Writes a model. The same model gives the same bytes every time.
///
/// # Errors
/// `out` fails, or the model does not fit the format; then nothing is written.
pub fn write(model: &Model, format: Format, mut out: impl Write) -> Result<(), Error> {
    let _span = tracing::debug_span!("write").entered();
    write_as(model, format, &mut out).map_err(|cause| Error::new("", cause))
}

fn write_as(model: &Model, format: Format, out: &mut dyn Write) -> Result<(), Cause> {
    let mut written = match format {
        Format::Text => outline(model, &mut *out),
        Format::Powl => model.write_json(&mut *out),
        #[cfg(feature = "pnml")]
        Format::Pnml => wf2powl_pnml::write(&labelled(model).to_net(), &mut *out),
        #[cfg(feature = "bpmn")]
        Format::Bpmn => wf2powl_bpmn::write(&labelled(model), &mut *out),
        #[cfg(feature = "ptml")]
        Format::Ptml => match wf2powl_ptml::write(&labelled(model), &mut *out) {
            Ok(()) => Ok(()),
            Err(wf2powl_ptml::WriteError::Io(error)) => Err(error),
            Err(misfit) => return Err(Cause::NotExpressible(misfit.to_string())),
        },
        #[cfg(feature = "draw")]
        Format::Dot => out.write_all(wf2powl_draw::dot(model).as_bytes()),
        #[cfg(feature = "draw")]
        Format::Svg => out.write_all(wf2powl_draw::svg(model).as_bytes()),
        #[cfg(feature = "draw")]
        Format::Html => out.write_all(wf2powl_draw::html(model).as_bytes()),
        #[allow(
            unreachable_patterns,
            reason = "it is reachable with some features off"
        )]
        _ => return Err(Cause::Disabled(format)),
    };
    if let Format::Pnml | Format::Ptml = format {
        written = written.and_then(|()| comment_caveats(model, out));
    }
    written.map_err(|error| match error.kind() {
        ErrorKind::InvalidData => Cause::NotExpressible(error.to_string()),
        _ => Cause::Io(error),
    })
}

fn outline(model: &Model, out: impl Write) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    write!(out, "{model}")?;
    for caveat in &model.metadata().caveats {
        writeln!(out, "# {}", caveat.as_note())?;
    }
    out.flush()
}

/// These formats have no place for caveats, so they follow the document as comments.
fn comment_caveats(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    for caveat in &model.metadata().caveats {
        // A comment can hold no two hyphens in a row.
        writeln!(
            out,
            "<!-- {} -->",
            caveat.as_note().replace("--", "-\u{2010}")
        )?;
    }
    out.flush()
}

/// The XML formats have no mark for an approximation, so its name says it.
#[cfg(any(feature = "pnml", feature = "bpmn", feature = "ptml"))]
fn labelled(model: &Model) -> Cow<'_, Model> {
    let mut model = Cow::Borrowed(model);
    if model.is_approximate() {
        let name = model
            .to_mut()
            .metadata_mut()
            .name
            .get_or_insert_with(|| "process".to_owned());
        name.push_str(" (approximation)");
    }
    model
}

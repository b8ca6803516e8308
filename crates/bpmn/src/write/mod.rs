//! Writing a model as BPMN 2.0, with a diagram.

mod process;
#[cfg(test)]
mod tests;
mod translate;
mod xml;

use std::io::{self, BufWriter, Write};

use wf2powl_model::{Model, Node};
use wf2powl_xml::{check_label, quote_attribute};

const APPROXIMATION: &str = "An approximation: this process may allow more than the original net.";

/// Writes a process of tasks and exclusive and parallel gateways that has exactly the model's
/// language, with a left-to-right diagram. It takes about linear time, and buffers its output.
///
/// ```
/// let mut builder = wf2powl_model::ModelBuilder::new();
/// let pay = builder.activity("Pay");
/// builder.make_skippable(pay);
///
/// let mut file = Vec::new();
/// wf2powl_bpmn::write(&builder.finish(pay)?, &mut file)?;
/// assert_eq!(String::from_utf8(file)?.matches("<bpmn:exclusiveGateway").count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// `out` fails. Or, as [`io::ErrorKind::InvalidData`] and before anything is written: a label is
/// blank, is padded or holds a character that XML cannot carry, or a hybrid model holds a net that
/// is not free-choice.
pub fn write(model: &Model, out: impl Write) -> io::Result<()> {
    let _span = tracing::info_span!("write_bpmn").entered();
    model
        .nodes()
        .filter_map(Node::label)
        .try_for_each(check_label)?;
    let name = model
        .metadata()
        .name
        .as_deref()
        .map(quote_attribute)
        .transpose()?;
    let approximation = model.is_approximate().then(|| APPROXIMATION.to_owned());
    let caveats = model.metadata().caveats.iter().map(|it| it.as_note());
    let notes = Vec::from_iter(approximation.into_iter().chain(caveats));
    let process = translate::process(model)?;
    let mut out = BufWriter::with_capacity(1 << 16, out);
    xml::write(&mut out, &process, name.as_deref(), &notes)?;
    out.flush()
}

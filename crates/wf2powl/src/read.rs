//! From bytes to a process, whatever the format.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use wf2powl_model::Model;
use wf2powl_net::{Caveat, CaveatKind, list_some};
use wf2powl_xml::{Document, ErrorKind, MAX_INPUT, quoted};

#[cfg(any(feature = "pnml", feature = "bpmn", feature = "ptml"))]
use crate::source::Content;
use crate::{Cause, Error, Format, Process, Remedy, Warning};

/// From this many bytes on, a net is not held whole while it is read.
#[cfg(feature = "pnml")]
const LARGE_FILE: u64 = 1 << 20;
/// How many bytes of such a file tell its format.
#[cfg(feature = "pnml")]
const HEAD: u64 = 4 << 10;

/// How a file is read. Start from [`ReadOptions::default`] and change the fields that matter.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What a transition or task without a name is.
    pub unnamed: crate::Unnamed,
    /// Activities whose labels match become silent.
    pub silent: Option<LabelPattern>,
    /// The id or name of the net or pool to read, for a file that holds several.
    pub select: Option<String>,
    /// Whether a net may have weights, several tokens, inhibitor or reset arcs, or be no workflow
    /// net; and whether a net or diagram with a fault is converted by its complete runs. See
    /// [`Process::keep_complete_runs`].
    pub complete_runs: bool,
    /// What the message flows of a diagram do.
    #[cfg(feature = "bpmn")]
    pub messages: crate::Messages,
    /// Whether the named events of a diagram are activities.
    #[cfg(feature = "bpmn")]
    pub events: bool,
}

/// A regular expression, parsed from a string. Like `grep`, it matches anywhere in a label.
#[derive(Clone, Debug)]
pub struct LabelPattern(regex::Regex);

#[cfg(feature = "log")]
impl LabelPattern {
    pub(crate) fn matches(&self, label: &str) -> bool {
        self.0.is_match(label)
    }

    pub(crate) fn as_str(&self) -> &str {
        self.0.as_str()
    }
}

impl FromStr for LabelPattern {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self, Error> {
        let regex = regex::Regex::new(pattern);
        regex
            .map(Self)
            .map_err(|error| Error::new("", Cause::Pattern(error.to_string())))
    }
}

/// The format is recognised by content. Each fails if the input cannot be read, is refused by its
/// format's reader, or is larger than 2 GiB.
impl Process {
    /// Reads a file.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let opened = File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (size, file) = opened.map_err(|error| Error::new(&name, error))?;
        #[cfg(feature = "pnml")]
        if (LARGE_FILE..=MAX_INPUT as u64).contains(&size) {
            let reading =
                read_large_net(&file, options).map_err(|error| Error::new(&name, error))?;
            if let Some(reading) = reading {
                return Self::finish(take_net(reading, options), &name, options);
            }
        }
        Self::load(file, size, &name, options)
    }

    /// Reads a stream that messages call `name`.
    pub fn from_reader(
        reader: impl Read,
        name: &str,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        Self::load(reader, 0, name, options)
    }

    /// Reads bytes that messages call `name`.
    pub fn from_bytes(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<Self, Error> {
        Self::finish(parse(bytes, options), name, options)
    }

    fn finish(
        parsed: Result<Process, Error>,
        name: &str,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let mut process = parsed.map_err(|error| error.about(name))?;
        let source = process.source_mut();
        source.complete_runs = options.complete_runs;
        name.clone_into(&mut source.name);
        let caveats = source.model().map(Model::caveats).unwrap_or_default();
        let approximation = caveats
            .into_iter()
            .find(|it| it.kind() == CaveatKind::Approximation);
        source
            .warnings
            .extend(approximation.map(|it| Warning::of(name, it, None)));
        source.warnings.iter_mut().for_each(|it| it.set_file(name));
        match &options.silent {
            Some(pattern) => process.hide(pattern),
            None => process.point_out_silent_names(),
        }
        Ok(process)
    }

    /// Makes the activities silent whose labels match, and warns if none does.
    pub fn hide(&mut self, pattern: &LabelPattern) {
        let mut found = false;
        let source = self.source_mut();
        source.hide(|label| {
            let matches = pattern.0.is_match(label);
            found |= matches;
            matches
        });
        if !found {
            let text = format!("no label matches {}", quoted(pattern.0.as_str()));
            let warning = Warning::new(&source.name, text, None);
            source.warnings.push(warning.with_caveats([]));
        }
    }

    fn load(
        reader: impl Read,
        size: u64,
        name: &str,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let _span = tracing::debug_span!("read").entered();
        let mut bytes = Vec::new();
        if size <= MAX_INPUT as u64 {
            bytes.reserve_exact(size as usize + 1);
            let read = reader.take(MAX_INPUT as u64 + 1).read_to_end(&mut bytes);
            read.map_err(|error| Error::new(name, error))?;
        }
        if size.max(bytes.len() as u64) > MAX_INPUT as u64 {
            let message = format!(
                "the input is larger than the limit of {} GiB",
                MAX_INPUT >> 30
            );
            return Err(Error::new(
                name,
                wf2powl_xml::Error::new(ErrorKind::Limit, message),
            ));
        }
        Self::from_bytes(&bytes, name, options)
    }

    fn point_out_silent_names(&mut self) {
        let names: BTreeSet<&str> = self
            .source()
            .labels()
            .filter(|label| looks_silent(label))
            .collect();
        if !names.is_empty() {
            let names = list_some(&Vec::from_iter(names), |name| quoted(name));
            let text = format!("not marked as silent, so kept as visible: {names}");
            let caveat = Caveat::new(CaveatKind::Labels, text);
            let warning = Warning::of(self.name(), caveat, Some(Remedy::Hide));
            // A model that was written with this caveat has it already.
            let warnings = &mut self.source_mut().warnings;
            warnings.retain(|known| known.caveats() != warning.caveats());
            warnings.push(warning);
        }
    }
}

/// `tau`, `τ2`, `INVISIBLE` or `tau from tree`, but not `taught`.
fn looks_silent(label: &str) -> bool {
    ["tau", "τ", "invisible", "silent"].iter().any(|word| {
        label
            .split_at_checked(word.len())
            .is_some_and(|(start, rest)| {
                let may_go_on = *word == "tau" || !rest.contains(char::is_alphabetic);
                start.eq_ignore_ascii_case(word)
                    && !rest.starts_with(char::is_lowercase)
                    && may_go_on
            })
    })
}

/// The warnings of a reader that gives them no kinds of their own.
#[cfg(any(feature = "pnml", feature = "ptml"))]
fn of_reading(warnings: &[wf2powl_xml::Warning]) -> Vec<Warning> {
    let own = |warning: &wf2powl_xml::Warning| {
        let caveat = Caveat::new(CaveatKind::Reading, warning.message());
        Warning::new("", warning, None).with_caveats([caveat])
    };
    warnings.iter().map(own).collect()
}

/// Reads PNML piece by piece. `None`, with the file at its start again, if it must be read whole.
#[cfg(feature = "pnml")]
fn read_large_net(
    mut file: &File,
    options: &ReadOptions,
) -> std::io::Result<Option<wf2powl_pnml::AnyReading>> {
    use std::io::Seek;

    let _span = tracing::debug_span!("read").entered();
    let mut head = Vec::new();
    file.take(HEAD).read_to_end(&mut head)?;
    let is_net = Format::of_content(&head) == Some(Format::Pnml);
    let reading =
        is_net.then(|| wf2powl_pnml::read_in_pieces(head.chain(file), &xml_options(options)));
    file.rewind()?;
    Ok(reading.flatten())
}

fn xml_options(options: &ReadOptions) -> wf2powl_xml::ReadOptions {
    let mut own = wf2powl_xml::ReadOptions::default();
    own.unnamed = options.unnamed;
    own.select.clone_from(&options.select);
    own
}

fn parse(bytes: &[u8], options: &ReadOptions) -> Result<Process, Error> {
    #[cfg_attr(
        not(any(feature = "pnml", feature = "bpmn", feature = "ptml")),
        expect(unused_variables, reason = "no XML format is built")
    )]
    let own = xml_options(options);
    Ok(match Format::of_content(bytes) {
        Some(Format::Powl) => Model::from_json(bytes).map_err(refuse)?.into(),
        #[cfg(feature = "pnml")]
        Some(Format::Pnml) => {
            let reading = wf2powl_pnml::read_any(bytes, &own).map_err(refuse)?;
            take_net(reading, options)?
        }
        #[cfg(feature = "bpmn")]
        Some(Format::Bpmn) => {
            let mut choices = wf2powl_bpmn::DiagramOptions::default();
            choices.messages = options.messages;
            choices.events = options.events;
            let diagram = crate::Diagram::read(bytes, &own, &choices).map_err(refuse)?;
            let both = diagram
                .warnings()
                .iter()
                .zip(diagram.caveats().iter().cloned());
            let warnings =
                both.map(|(text, caveat)| Warning::new("", text, None).with_caveats([caveat]));
            let warnings = warnings.collect();
            Process::of(
                Content::Diagram(Box::new(diagram), Box::default()),
                warnings,
            )
        }
        #[cfg(feature = "ptml")]
        Some(Format::Ptml) => {
            let reading = wf2powl_ptml::read(bytes, &own).map_err(refuse)?;
            let content = Content::Model(Box::new(reading.model), Default::default());
            Process::of(content, of_reading(&reading.warnings))
        }
        Some(format) => return Err(refuse(Cause::Disabled(format))),
        None => return Err(refuse(unknown(bytes))),
    })
}

/// What is no workflow net is refused, unless its complete runs are asked for.
#[cfg(feature = "pnml")]
fn take_net(reading: wf2powl_pnml::AnyReading, options: &ReadOptions) -> Result<Process, Error> {
    let content = match (reading.net, reading.extended) {
        (net, None) => Content::Net(net.map_err(refuse)?),
        (Err(refusal), Some(extended)) if !options.complete_runs => {
            let may_help = extended.may_be_rewritten();
            return Err(refuse(refusal).with_remedy(may_help.then_some(Remedy::CompleteRuns)));
        }
        (net, Some(extended)) => Content::Extended(Box::new(extended), net.ok()),
    };
    Ok(Process::of(content, of_reading(&reading.warnings)))
}

fn refuse(cause: impl Into<Cause>) -> Error {
    Error::new("", cause)
}

/// Why no format was recognised.
fn unknown(bytes: &[u8]) -> wf2powl_xml::Error {
    let refuse = |cause: &str| wf2powl_xml::Error::new(ErrorKind::Invalid, cause);
    let hint = "the formats that can be read are PNML, BPMN 2.0, PTML and .powl";
    if let Some(error) = crate::foreign::refusal(bytes) {
        return error;
    }
    match bytes.trim_ascii_start() {
        [] => refuse("the file is empty"),
        [b'P', b'K', 3, 4, ..] | [0x1f, 0x8b, ..] => {
            refuse("the file is an archive").with_hint("unpack it first")
        }
        [b'<', ..] | [0xef, 0xbb, 0xbf, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => {
            let root = |document: Document<'_>| Ok(quoted(document.root()?.1.name()));
            match Document::decode(bytes).and_then(root) {
                Ok(name) => refuse(&format!(
                    "XML with the root element {name} is no known format"
                ))
                .with_hint(hint),
                Err(error) => error,
            }
        }
        _ => refuse("the file is neither XML nor a JSON object").with_hint(hint),
    }
}

//! The file formats, by name, extension and content.

use std::path::Path;

/// A file format. All can be written; `Powl`, `Pnml`, `Bpmn` and `Ptml` can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// An indented outline for people.
    Text,
    /// The JSON of the `powl` Python package, or our own variant for a hybrid model.
    Powl,
    /// The model's workflow net. Needs the feature `pnml`.
    Pnml,
    /// BPMN 2.0 with a diagram. Needs the feature `bpmn`.
    Bpmn,
    /// A process tree, if the model is one. Needs the feature `ptml`.
    Ptml,
    /// Input for Graphviz. Needs the feature `draw`, as do the next two.
    Dot,
    /// A picture.
    Svg,
    /// An interactive page in one file.
    Html,
}

impl Format {
    /// All formats.
    pub const ALL: &[Self] = &[
        Self::Text,
        Self::Powl,
        Self::Pnml,
        Self::Bpmn,
        Self::Ptml,
        Self::Dot,
        Self::Svg,
        Self::Html,
    ];

    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            _ => self.extension(),
        }
    }

    /// The usual extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Text => "txt",
            Self::Powl => "powl",
            Self::Pnml => "pnml",
            Self::Bpmn => "bpmn",
            Self::Ptml => "ptml",
            Self::Dot => "dot",
            Self::Svg => "svg",
            Self::Html => "html",
        }
    }

    /// The format that a path's extension names.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        match &*path.as_ref().extension()?.to_str()?.to_ascii_lowercase() {
            "json" => Some(Self::Powl),
            "gv" => Some(Self::Dot),
            "htm" => Some(Self::Html),
            other => {
                (Self::ALL.iter().copied()).find(|f| f.extension() == other || f.name() == other)
            }
        }
    }

    /// The readable format that a file is in, judged by its start.
    pub fn of_content(bytes: &[u8]) -> Option<Self> {
        match wf2powl_xml::sniff(bytes)? {
            wf2powl_xml::Format::Pnml => Some(Self::Pnml),
            wf2powl_xml::Format::Bpmn => Some(Self::Bpmn),
            wf2powl_xml::Format::Ptml => Some(Self::Ptml),
            wf2powl_xml::Format::Json => Some(Self::Powl),
            _ => None,
        }
    }
}

//! Activities as numbers.

use wf2powl_net::WorkflowNet;

use crate::flat::{Flat, Label, SILENT};
use crate::index::Id;

/// The activities of some nets. Their *letters* are the labels after [`SILENT`], in sorted order.
pub(crate) struct Alphabet<'a>(Vec<&'a str>);

impl<'a> Alphabet<'a> {
    pub(crate) fn of(nets: &[&'a WorkflowNet]) -> Self {
        let labels = |&net: &&'a WorkflowNet| net.transitions().filter_map(move |t| net.label(t));
        let mut labels: Vec<&str> = nets.iter().flat_map(labels).collect();
        labels.sort_unstable();
        labels.dedup();
        Self(labels)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn flatten(&self, net: &WorkflowNet) -> Flat {
        let letter = |label| self.letter(label).expect("the alphabet is that of the net");
        Flat::of(net, |t| net.label(t).map_or(SILENT, letter))
    }

    pub(crate) fn spell(&self, word: &[Label]) -> Vec<&'a str> {
        word.iter()
            .map(|letter| self.0[letter.index() - 1])
            .collect()
    }

    pub(crate) fn letter(&self, label: &str) -> Option<Label> {
        let position = self.0.binary_search(&label).ok()?;
        Some(Label::new(position + 1))
    }
}

//! Descriptive data that has no bearing on a model's language.

use wf2powl_net::Caveat;

#[cfg(feature = "serde")]
use crate::stored::StoredMetadata;

/// What a `.powl` file says about the model as a whole.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(from = "StoredMetadata", into = "StoredMetadata")
)]
pub struct Metadata {
    /// The name of the process.
    pub name: Option<String>,
    /// Free text.
    pub description: Option<String>,
    /// Who made the model.
    pub creator: Option<String>,
    /// When the model was made.
    pub created_at: Option<String>,
    /// What the model rests on, or leaves out. Files keep them as last lines of the description.
    pub caveats: Vec<Caveat>,
}

/// What a `.powl` file says about one node. Composites have only a name and a description.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Attributes {
    /// A name for people.
    pub name: Option<String>,
    /// Free text.
    pub description: Option<String>,
    /// Who or what performs the activity.
    pub resource: Option<String>,
    /// The role that performs the activity.
    pub role: Option<String>,
    /// The lifecycle stage that the activity stands for.
    pub lifecycle: Option<String>,
    /// The cost of the activity; finite and not negative.
    pub cost: Option<f64>,
}

impl crate::Model {
    /// Gives a node of this model descriptive data, in place of what it has.
    ///
    /// # Panics
    /// The id is out of the model's range.
    pub fn set_attributes(&mut self, id: crate::NodeId, attributes: Attributes) {
        assert!(id.index() < self.node_count(), "a node of another model");
        self.arena.attributes.insert(id, attributes);
    }
}

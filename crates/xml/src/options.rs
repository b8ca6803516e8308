//! The choices that the formats leave to the user.

/// How to read a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What a transition or a task without a name is.
    pub unnamed: Unnamed,
    /// The id, name or number of the net, pool or tree to read, for a file that holds several.
    pub select: Option<String>,
}

/// What a transition or a task is that has no name and no silent mark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unnamed {
    /// What the format's tools mean. A transition is silent, unless no transition of its net has a
    /// name or a silent mark. A task is an activity that is labelled with its id.
    #[default]
    Auto,
    /// Silent.
    Silent,
    /// An activity that is labelled with its id, as in pm4py.
    Id,
}

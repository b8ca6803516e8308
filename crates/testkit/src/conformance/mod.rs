//! Random conformance problems, and an oracle for them: a plain shortest-path search on the product
//! of a trace and the reachability graph, and precision straight from its definition.

mod generate;
mod oracle;

use std::collections::BTreeMap;

use wf2powl_model::Model;

pub use self::generate::{random_costs, random_traces};
pub use self::oracle::{Claim, Oracle};

/// For some labels, the costs of a log move and of a model move. All others are 1.
pub type Costs = BTreeMap<String, (u32, u32)>;

/// A model, a log and costs.
pub struct Problem {
    /// The model.
    pub model: Model,
    /// The trace of each case.
    pub traces: Vec<Vec<String>>,
    /// The oracle of the model, with the costs.
    pub oracle: Oracle,
}

impl Problem {
    /// A problem with these traces; `None` if the model has too many markings for the oracle.
    pub fn new(model: Model, traces: Vec<Vec<String>>) -> Option<Self> {
        Some(Self {
            oracle: Oracle::of_model(&model)?,
            model,
            traces,
        })
    }
}

//! The operators that POWL lacks, written exactly with copies of their children.

use wf2powl_model::{ModelBuilder, ModelError, NodeId, Vertex};

/// How many nodes and edges the copies in one tree may add.
pub(crate) const MAX_COPIES: usize = 1_000_000;
/// How many bytes of a copied label or id count as one more node.
const BYTES_PER_NODE: usize = 64;

/// What the copies in one tree have added so far.
#[derive(Default)]
pub(crate) struct Copies(usize);

impl Copies {
    /// One or more of the children, concurrently. With the children in two halves, that is either
    /// some of the first half beside any of the second, or some of the second alone: n log n
    /// copies. The recursion is logarithmic.
    pub(crate) fn or(
        &mut self,
        builder: &mut ModelBuilder,
        children: &[NodeId],
    ) -> Result<NodeId, ModelError> {
        if let [only] = children {
            return Ok(*only);
        }
        let (first, second) = children.split_at(children.len() / 2);
        let mut parts = Vec::with_capacity(second.len() + 1);
        for &child in second {
            let optional = self.copy(builder, child)?;
            builder.make_skippable(optional);
            parts.push(optional);
        }
        parts.insert(0, self.or(builder, first)?);
        let branches = [builder.parallel(&parts)?, self.or(builder, second)?];
        builder.choice(&branches)
    }

    /// The children in any order, one at a time. The choice graph has a node for each child and
    /// each set of the others that may be done before it, so each path runs each child once.
    pub(crate) fn interleaved(
        &mut self,
        builder: &mut ModelBuilder,
        children: &[NodeId],
    ) -> Result<NodeId, ModelError> {
        if children.len() > MAX_COPIES.ilog2() as usize {
            return Err(ModelError::TooLarge);
        }
        // A set of children is a bit mask, and a subset is the smaller number. So all the nodes
        // that complete a set are known before it is extended.
        let all = (1_usize << children.len()) - 1;
        let mut completing = vec![Vec::new(); all + 1];
        completing[0].push(Vertex::Start);
        let mut nodes = Vec::new();
        let mut edges = Vec::new();
        for done in 0..all {
            let before = std::mem::take(&mut completing[done]);
            for (i, &child) in children.iter().enumerate() {
                if done & (1 << i) != 0 {
                    continue;
                }
                let vertex = Vertex::Child(nodes.len());
                nodes.push(if done == 0 {
                    child
                } else {
                    self.copy(builder, child)?
                });
                self.add(before.len())?;
                edges.extend(before.iter().map(|&previous| (previous, vertex)));
                completing[done | (1 << i)].push(vertex);
            }
        }
        edges.extend(completing[all].iter().map(|&last| (last, Vertex::End)));
        builder.choice_graph(&nodes, &edges)
    }

    fn copy(&mut self, builder: &mut ModelBuilder, original: NodeId) -> Result<NodeId, ModelError> {
        for node in builder.node(original).descendants() {
            let text = node.label().map_or(0, str::len) + node.origin().map_or(0, str::len);
            self.add(1 + text / BYTES_PER_NODE)?;
        }
        let model = builder.node(original).to_model();
        Ok(builder.graft(model.root()))
    }

    fn add(&mut self, size: usize) -> Result<(), ModelError> {
        self.0 += size;
        if self.0 > MAX_COPIES {
            return Err(ModelError::TooLarge);
        }
        Ok(())
    }
}

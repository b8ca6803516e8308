//! Changes to a diagram whose effect on its traces is known without playing it.
//!
//! Each is drawn by a seed, and is `None` if the diagram has no place for it.

use fastrand::Rng;
use roxmltree::{Document, Node as Element};

use super::diagram::{Diagram, FlowId, Guard, Kind, NodeId, Trigger};
use crate::{pick, shuffle};

impl Diagram {
    /// With a gateway that one flow enters and one leaves.
    pub fn with_gateway(&self, seed: u64) -> Option<Self> {
        let rng = &mut Rng::with_seed(seed);
        let flow = pick(rng, &self.free_flows())?;
        let kind = pick(rng, &[Kind::Exclusive, Kind::Parallel, Kind::Inclusive])?;
        let mut changed = self.clone();
        changed.insert(flow, kind);
        Some(changed)
    }

    /// With a subprocess around a fragment that lets out one token for each that goes in. A start
    /// must reach every node.
    pub fn with_subprocess(&self, seed: u64) -> Option<Self> {
        let mut fragments = Vec::new();
        for entry in self.free_flows() {
            let (mut nodes, mut exit) = (Vec::new(), entry);
            while let Some(next) = self.block_after(exit, &mut nodes) {
                exit = next;
                // Without a task, the subprocess would be one itself.
                if nodes.iter().any(|&node| self[node].kind == Kind::Task) {
                    fragments.push((entry, nodes.clone(), exit));
                }
            }
        }
        let (entry, nodes, exit) = pick(&mut Rng::with_seed(seed), &fragments)?;
        let mut changed = self.clone();
        let subprocess = changed.add_new(Kind::Subprocess, self[self[entry].to].scope);
        let [start, end] = [Kind::Start, Kind::End].map(|it| changed.add_new(it, Some(subprocess)));
        for node in nodes {
            changed[node].scope = Some(subprocess);
        }
        changed.connect(start, self[entry].to, Guard::Always);
        changed.connect(subprocess, self[exit].to, Guard::Always);
        changed.flows[entry.0].to = subprocess;
        changed.flows[exit.0].to = end;
        Some(changed)
    }

    /// With a way back from an end of a pool to its one start, through a task with this name.
    ///
    /// An inclusive join looks at paths and not at runs. A way back changes what it waits for even
    /// in the first round, so a pool with one gets no loop.
    pub fn with_loop(&self, seed: u64, name: &str) -> Option<Self> {
        let rng = &mut Rng::with_seed(seed);
        let mut pools = self.all(|node| node.kind == Kind::Pool);
        pools.retain(|&pool| {
            let starts = self
                .all(|it| it.scope == Some(pool) && (it.kind == Kind::Start || it.instantiates));
            let mut nodes = self.node_ids().filter(|&it| self.pool(it) == pool);
            starts.len() == 1
                && !nodes.any(|it| self[it].kind == Kind::Inclusive && self[it].scope == Some(pool))
        });
        let pool = Some(pick(rng, &pools)?);
        let mut flows = self.free_flows();
        flows.retain(|&flow| self[self[flow].to].scope == pool);
        let [mut firsts, mut lasts] = [flows.clone(), flows];
        firsts.retain(|&flow| self[self[flow].from].kind == Kind::Start);
        lasts.retain(|&flow| self[self[flow].to].kind == Kind::End);
        let (first, last) = (pick(rng, &firsts)?, pick(rng, &lasts)?);
        let mut changed = self.clone();
        let (choice, _) = changed.insert(last, Kind::Exclusive);
        let (merge, _) = changed.insert(first, Kind::Exclusive);
        let again = changed.add_new(Kind::Task, pool);
        changed[again].name = name.to_owned();
        changed.connect(choice, again, Guard::Always);
        changed.connect(again, merge, Guard::Always);
        Some(changed)
    }

    /// Its file, with the children of every element in a random order.
    pub fn reordered(&self, seed: u64) -> String {
        let text = self.to_string();
        let document = Document::parse(&text).expect("a diagram displays as XML");
        reordered(document.root_element(), &text, &mut Rng::with_seed(seed))
    }

    /// The flows on which a node can be put. What follows an event-based gateway decides a race.
    fn free_flows(&self) -> Vec<FlowId> {
        let is_free = |&flow: &FlowId| self[self[flow].from].kind != Kind::EventBased;
        self.flow_ids().filter(is_free).collect()
    }

    /// The flow that leaves the block after `flow`, whose nodes are added to `nodes`. A block is a
    /// plain task or event, or a split with sequences of blocks that a join of its kind closes.
    fn block_after(&self, flow: FlowId, nodes: &mut Vec<NodeId>) -> Option<FlowId> {
        let ways_in = |node| self.flows.iter().filter(|it| it.to == node).count();
        let ways_out = |node| Vec::from_iter(self.flow_ids().filter(|&it| self[it].from == node));
        let first = self[flow].to;
        let is_plain = self[first]
            .triggers
            .iter()
            .all(|it| *it == Trigger::Message)
            && self.nodes.iter().all(|it| it.kind != Kind::Boundary(first))
            && self.nodes.iter().all(|it| {
                !it.triggers
                    .iter()
                    .any(|trigger| trigger.names(&self[first].id))
            });
        if ways_in(first) != 1 || !is_plain {
            return None;
        }
        let mut block = vec![first];
        let exit = match (self[first].kind, &ways_out(first)[..]) {
            (Kind::Task | Kind::Catch | Kind::Throw, &[exit]) => exit,
            (Kind::Exclusive | Kind::Parallel, branches) => {
                let mut joins = Vec::new();
                for &(mut last) in branches {
                    while let Some(next) = self.block_after(last, &mut block) {
                        last = next;
                    }
                    joins.push(self[last].to);
                }
                joins.dedup();
                let [join] = joins[..] else { return None };
                let [exit] = ways_out(join)[..] else {
                    return None;
                };
                if self[join].kind != self[first].kind || ways_in(join) != branches.len() {
                    return None;
                }
                block.push(join);
                exit
            }
            _ => return None,
        };
        nodes.extend(block);
        Some(exit)
    }
}

impl Trigger {
    fn names(&self, id: &str) -> bool {
        matches!(self, Self::Compensation { activity: Some(named), .. } if named == id)
    }
}

fn reordered(element: Element<'_, '_>, text: &str, rng: &mut Rng) -> String {
    let mut children = Vec::from_iter(element.children().filter(Element::is_element));
    let whole = element.range();
    let (Some(first), Some(last)) = (children.first(), children.last()) else {
        return text[whole].to_owned();
    };
    let (opening, closing) = (
        &text[whole.start..first.range().start],
        &text[last.range().end..whole.end],
    );
    shuffle(rng, &mut children);
    let content = Vec::from_iter(children.into_iter().map(|it| reordered(it, text, rng)));
    format!("{opening}{}{closing}", content.join("\n"))
}

//! What ties the pools of a grown diagram together.

use super::Grower;
use crate::bpmn::diagram::{Kind, Node, NodeId, Trigger};
use crate::{below, pick};

impl Grower {
    pub(super) fn add_messages(&mut self) {
        let pools = self.diagram.all(|node| node.kind == Kind::Pool);
        for reader in self.behind_merges.clone() {
            self.send_to(reader);
        }
        for _ in 0..(pools.len() - 1) * self.one_of(&[1, 1, 2]) {
            // A pool may have no node of the kind that is needed, and then gets no message.
            let pool = self.one_of(&pools);
            match below(&mut self.rng, 10) {
                0..=3 => self.call_service(pool),
                4 => self.event_with_several_definitions(pool),
                _ => self.plain_message(pool),
            };
        }
        self.diagram.messages.sort_unstable();
        self.diagram.messages.dedup();
    }

    fn plain_message(&mut self, pool: NodeId) -> Option<()> {
        let reader = self.node_of(pool, can_read)?;
        let sender = self.send_to(reader)?;
        // A reply, from the reader or from a node near it.
        let replier = NodeId(reader.0 + below(&mut self.rng, 3));
        if self.chance(35) && self.diagram.nodes.get(replier.0).is_some_and(can_send) {
            self.reply(replier, sender);
        }
        Some(())
    }

    /// A message that starts a pool, perhaps with a second one and a reply.
    fn call_service(&mut self, pool: NodeId) -> Option<()> {
        let starts = (self.diagram).all(|it| it.kind == Kind::Start && it.scope == Some(pool));
        let mut start = pick(&mut self.rng, &starts)?;
        if self.diagram[start].triggers.is_empty() {
            self.diagram[start].triggers.push(Trigger::Message);
        }
        let client = self.send_to(start)?;
        match below(&mut self.rng, 8) {
            0 => self.diagram[start].triggers.push(Trigger::Deadline),
            1 => {
                self.diagram[start].kind = Kind::Task;
                self.diagram[start].triggers.clear();
                self.diagram[start].instantiates = true;
                self.name(start);
            }
            2..=3 => {
                start = pick(&mut self.rng, &starts)?;
                self.send_to(start);
            }
            _ => {}
        }
        if self.diagram[client].kind == Kind::Task
            && !self.diagram[client].instantiates
            && self.chance(20)
        {
            self.diagram[client].calls = Some(self.diagram[pool].id.clone());
        }
        if self.chance(60) {
            let replier = self.node_of(pool, can_send)?;
            self.reply(replier, client);
        }
        Some(())
    }

    /// An event that needs a message or a timer, both of them, or two messages.
    fn event_with_several_definitions(&mut self, pool: NodeId) -> Option<()> {
        let diagram = &self.diagram;
        let flows = diagram
            .flow_ids()
            .filter(|&it| diagram.pool(diagram[it].to) == pool);
        let flow = pick(&mut self.rng, &Vec::from_iter(flows))?;
        let (event, _) = self.diagram.insert(flow, Kind::Catch);
        let second = if self.chance(50) {
            Trigger::Deadline
        } else {
            Trigger::Message
        };
        if second == Trigger::Message {
            self.send_to(event);
        }
        self.diagram[event].triggers = vec![Trigger::Message, second];
        self.diagram[event].needs_all = self.chance(60);
        self.send_to(event).map(drop)
    }

    /// Adds a message from any node of another pool, and gives that.
    fn send_to(&mut self, reader: NodeId) -> Option<NodeId> {
        let mut senders = self.diagram.all(can_send);
        senders.retain(|&it| self.diagram.pool(it) != self.diagram.pool(reader));
        let sender = pick(&mut self.rng, &senders)?;
        self.diagram.messages.push((sender, reader));
        Some(sender)
    }

    /// Adds a message to the node that asked, or to one right after it.
    fn reply(&mut self, replier: NodeId, asker: NodeId) {
        let onwards = self.diagram.flows.iter().filter(|flow| flow.from == asker);
        let mut readers = Vec::from_iter(onwards.map(|flow| flow.to).chain([asker]));
        readers.retain(|&it| can_read(&self.diagram[it]));
        let reader = pick(&mut self.rng, &readers);
        self.diagram
            .messages
            .extend(reader.map(|reader| (replier, reader)));
    }

    fn node_of(&mut self, pool: NodeId, test: fn(&Node) -> bool) -> Option<NodeId> {
        let mut nodes = self.diagram.all(test);
        nodes.retain(|&it| self.diagram.pool(it) == pool);
        pick(&mut self.rng, &nodes)
    }
}

fn can_send(node: &Node) -> bool {
    node.is_activity() || matches!(node.kind, Kind::Throw | Kind::End)
}

fn can_read(node: &Node) -> bool {
    let is_catch = matches!(node.kind, Kind::Start | Kind::Catch | Kind::Boundary(_));
    let has_message = node.triggers.is_empty() || node.triggers.contains(&Trigger::Message);
    (node.is_activity() && !node.is_for_compensation) || (is_catch && has_message)
}

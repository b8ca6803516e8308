//! Where messages go, and which of them a node waits for.

use super::diagram::Unjudged::{Malformed, NotPlayed};
use super::diagram::{Kind, NodeId, Trigger, Unjudged};
use super::structure::Structure;

/// Where the messages for a node wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Inbox {
    pub(super) reader: NodeId,
    /// A node that needs a message on each of its flows has an inbox for each. Any other has one.
    number: u8,
}

impl Structure<'_> {
    pub(super) fn connect_messages(&mut self) -> Result<(), Unjudged> {
        let diagram = self.diagram;
        for reader in diagram.node_ids() {
            let flows = diagram.messages.iter().filter(|flow| flow.1 == reader);
            let mut senders = Vec::from_iter(flows.map(|flow| flow.0));
            senders.retain(|&sender| diagram.pool(sender) != diagram.pool(reader));
            let needs_each = self.needs_each(reader, senders.len())?;
            for (number, sender) in (0..=u8::MAX).zip(senders) {
                let number = if needs_each { number } else { 0 };
                let inbox = Inbox { reader, number };
                self[sender].sends_to.push(inbox);
                self[reader].inboxes.push(inbox);
            }
            self[reader].inboxes.dedup();
            if let Some(original) = diagram[reader].twin_of {
                self[reader].inboxes = self[original].inboxes.clone();
            }
        }
        Ok(())
    }

    /// Whether each message for this node starts an instance of its pool.
    pub(super) fn starts_pool(&self, id: NodeId) -> bool {
        let node = &self.diagram[id];
        let is_start = node.kind == Kind::Start && node.scope == Some(self.diagram.pool(id));
        (is_start || self.instantiates(id)) && !self[id].inboxes.is_empty()
    }

    /// Whether it is a receive task that stands for a start event of its pool.
    pub(super) fn instantiates(&self, id: NodeId) -> bool {
        let node = &self.diagram[id];
        node.instantiates
            && self[id].ways_in.is_empty()
            && node.scope == Some(self.diagram.pool(id))
    }

    /// Whether a node cannot happen without a message. An event with a message and another
    /// definition can, since either is enough.
    pub(super) fn awaits_message(&self, id: NodeId) -> bool {
        let node = &self.diagram[id];
        let is_another = |it: &Trigger| *it != Trigger::Message && self.comes_unprompted(id, it);
        let has_a_choice = !node.needs_all
            && node.triggers.contains(&Trigger::Message)
            && node.triggers.iter().any(is_another);
        // A task that starts its pool has read its message by the time it gets a token.
        let has_read = self.instantiates(id);
        !self[id].inboxes.is_empty() && !has_a_choice && !has_read
    }

    /// Whether a node needs a message on each of its incoming message flows.
    fn needs_each(&self, reader: NodeId, flows: usize) -> Result<bool, Unjudged> {
        let node = &self.diagram[reader];
        if !node.needs_all || node.triggers.len() < 2 {
            return Ok(false);
        }
        if (node.triggers.iter()).any(|it| matches!(it, Trigger::Exception(..))) {
            return Err(NotPlayed("an exception that is only one of several needs"));
        }
        let definitions = node.triggers.iter().filter(|it| **it == Trigger::Message);
        match definitions.count() {
            messages if messages < 2 || flows < 2 => Ok(false),
            messages if messages < flows => Err(Malformed("more message flows than messages")),
            _ if node.kind == Kind::Start => Err(NotPlayed("a start by several messages at once")),
            _ => Ok(true),
        }
    }
}

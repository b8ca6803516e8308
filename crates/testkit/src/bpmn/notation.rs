//! A short notation for diagrams. `testdata/standard/README.md` describes it.

use super::diagram::{Diagram, Exception, Guard, Kind, NodeId, Trigger};

impl Diagram {
    /// Adds what a line with the key `pool`, `in` or `messages` says.
    pub(super) fn read_line(&mut self, key: &str, value: &str) {
        let (scope, chains) = match key {
            "pool" => {
                let number = self.all(|node| node.kind == Kind::Pool).len() + 1;
                (
                    Some(self.add(format!("pool{number}"), Kind::Pool, None)),
                    value,
                )
            }
            "in" => {
                let (scope, chains) = value.split_once(' ').expect("a subprocess and its content");
                (Some(self.named(scope)), chains)
            }
            "messages" => (None, value),
            _ => panic!("no line begins with {key:?}"),
        };
        for chain in chains.split(';') {
            let words = Vec::from_iter(chain.split_whitespace());
            let mut from = self.mention(words[0], scope);
            for step in words[1..].chunks(2) {
                let to = self.mention(step[1], scope);
                match step[0] {
                    "->" if scope.is_none() => self.messages.push((from, to)),
                    "->" => _ = self.connect(from, to, Guard::Always),
                    "?>" => _ = self.connect(from, to, Guard::Condition),
                    other => panic!("{other:?} is no arrow"),
                }
                from = to;
            }
        }
    }

    /// The node of a word. It is added to the scope if it is new.
    fn mention(&mut self, word: &str, scope: Option<NodeId>) -> NodeId {
        let mut parts = word.trim_end_matches(')').split(['(', ',']);
        let id = parts.next().unwrap_or_default();
        if scope.is_none() || self.nodes.iter().any(|node| node.id == id) {
            return self.named(word);
        }
        let stem = id.trim_end_matches(|it: char| it.is_ascii_digit());
        let kind = match stem {
            "start" => Kind::Start,
            // A boundary event gets its own kind with its host.
            "catch" | "on" => Kind::Catch,
            "throw" => Kind::Throw,
            "end" => Kind::End,
            "xor" => Kind::Exclusive,
            "and" => Kind::Parallel,
            "or" => Kind::Inclusive,
            "race" => Kind::EventBased,
            "sub" => Kind::Subprocess,
            "eventsub" => Kind::EventSubprocess,
            _ if stem.starts_with(char::is_uppercase) => Kind::Task,
            _ => panic!("{word:?} is no kind of node"),
        };
        let node = self.add(id.to_owned(), kind, scope);
        if kind == Kind::Task {
            self[node].name = stem.to_owned();
        }
        parts.for_each(|option| self.apply(node, option));
        node
    }

    fn apply(&mut self, node: NodeId, option: &str) {
        match option.split_once('=') {
            Some(("host", host)) => self[node].kind = Kind::Boundary(self.named(host)),
            Some(("name", name)) => self[node].name = name.to_owned(),
            Some(("calls", process)) => self[node].calls = Some(process.to_owned()),
            Some(("undoes", activity)) => {
                let event = self.add_new(Kind::Boundary(self.named(activity)), self[node].scope);
                self[event].triggers.push(trigger("compensate", None));
                self[node].is_for_compensation = true;
                self.associations.push((event, node));
            }
            Some((word, value)) => self[node].triggers.push(trigger(word, Some(value))),
            None => match option {
                "all" => self[node].needs_all = true,
                "beside" => self[node].interrupts = false,
                "instantiate" => self[node].instantiates = true,
                "nowait" => match self[node].triggers.last_mut() {
                    Some(Trigger::Compensation { waits, .. }) => *waits = false,
                    _ => panic!("only a compensation throw waits"),
                },
                word => self[node].triggers.push(trigger(word, None)),
            },
        }
    }

    fn named(&self, id: &str) -> NodeId {
        let found = self.node_ids().find(|&node| self[node].id == id);
        found.unwrap_or_else(|| panic!("{id:?} names no earlier node"))
    }
}

fn trigger(word: &str, value: Option<&str>) -> Trigger {
    let value = value.map(str::to_owned);
    match word {
        "message" => Trigger::Message,
        "timer" => Trigger::Deadline,
        "terminate" => Trigger::Terminate,
        "cancel" => Trigger::Exception(Exception::Cancel, None),
        "error" => Trigger::Exception(Exception::Error, value),
        "escalation" => Trigger::Exception(Exception::Escalation, value),
        "compensate" => Trigger::Compensation {
            activity: value,
            waits: true,
        },
        _ => panic!("{word:?} is no option"),
    }
}

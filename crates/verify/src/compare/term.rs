//! Blocks in a normal form, in which those that are written alike have the same number.

use super::block::Operator;
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, SILENT, Sketch};
use crate::language::Automaton;
use crate::store::{Store, scatter};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// A letter, or `SILENT`.
    Leaf,
    Operator(Operator),
    /// The net with this number, whose transitions stand for the children.
    Net(u32),
}

/// The terms of both nets, each after its children. `SILENT` and the letters come first.
pub(super) struct Terms {
    /// A code for the shape, and the children.
    keys: Store,
    facts: Vec<Facts>,
    net_keys: Store,
    nets: Vec<Flat>,
}

#[derive(Clone, Copy)]
pub(super) struct Facts {
    pub(super) shape: Shape,
    /// Whether the empty word is in the language.
    pub(super) nullable: bool,
    /// Whether two words in a row are known to make a word again, so that repeating adds nothing.
    closed: bool,
    /// A hash of the letters with their numbers of occurrences.
    pub(super) letter_sum: u64,
    /// A hash of the set of letters, which says little once there are many.
    pub(super) letter_bits: [u128; 2],
}

impl Terms {
    pub(super) fn new(letters: usize) -> Self {
        let mut keys = Store::default();
        let leaf = |letter: u32| {
            keys.insert(&[0, letter]);
            let mut letter_bits = [0; 2];
            letter_bits[letter as usize / 128 % 2] = u128::from(letter != SILENT) << (letter % 128);
            Facts {
                shape: Shape::Leaf,
                nullable: letter == SILENT,
                closed: letter == SILENT,
                letter_sum: scatter(letter) * u64::from(letter != SILENT),
                letter_bits,
            }
        };
        let facts = (0..=letters as u32).map(leaf).collect();
        Self {
            keys,
            facts,
            net_keys: Store::default(),
            nets: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> u32 {
        self.facts.len() as u32
    }

    pub(super) fn facts(&self, term: u32) -> &Facts {
        &self.facts[term as usize]
    }

    pub(super) fn children(&self, term: u32) -> &[u32] {
        match self.facts(term).shape {
            Shape::Leaf => &[],
            _ => &self.keys.get(term)[1..],
        }
    }

    pub(super) fn net(&self, number: u32) -> &Flat {
        &self.nets[number as usize]
    }

    pub(super) fn operator(
        &mut self,
        operator: Operator,
        parts: &[u32],
        meter: &mut Meter,
    ) -> Metered<u32> {
        match (operator, parts) {
            (Operator::Loop, &[body, SILENT]) if self.facts(body).closed => return Ok(body),
            (Operator::Loop, &[SILENT, redo]) if self.facts(redo).closed => {
                return self.operator(Operator::Choice, parts, meter);
            }
            _ => {}
        }
        let shape = Shape::Operator(operator);
        let mut children = Vec::with_capacity(parts.len());
        for &part in parts {
            match self.facts(part).shape == shape && operator != Operator::Loop {
                true => children.extend(self.children(part)),
                false => children.push(part),
            }
        }
        meter.work(children.len())?;
        let nullable = |&term: &u32| self.facts(term).nullable;
        let is_nullable = match operator {
            Operator::Sequence | Operator::Parallel => children.iter().all(nullable),
            Operator::Choice => children.iter().any(nullable),
            Operator::Loop => nullable(&children[0]),
        };
        if operator != Operator::Loop {
            children.retain(|&child| child != SILENT);
        }
        if matches!(operator, Operator::Parallel | Operator::Choice) {
            children.sort_unstable();
        }
        if operator == Operator::Choice {
            children.dedup();
            if is_nullable && !children.iter().any(nullable) {
                children.push(SILENT);
            }
        }
        Ok(match children[..] {
            [] => SILENT,
            [only] => only,
            _ => self.intern(shape, &children, is_nullable),
        })
    }

    /// The term of a net with these terms in place of its transitions.
    pub(super) fn of_net(
        &mut self,
        net: &Flat,
        children: &[u32],
        meter: &mut Meter,
    ) -> Metered<u32> {
        let mut key = Vec::new();
        for row in (net.transitions()).flat_map(|t| [net.inputs.row(t), net.outputs.row(t)]) {
            key.push(row.len() as u32);
            key.extend(row);
        }
        let (number, new) = self.net_keys.insert(&key);
        if new {
            self.nets.push(net.clone());
        }
        let needs_a_letter = |t: u32| u32::from(!self.facts(children[t as usize]).nullable);
        meter.release_memory();
        let mut silent_part = Automaton::new(&Sketch::relabelled(net, needs_a_letter).finish());
        let nullable = silent_part.accepts(&[], meter)?;
        Ok(self.intern(Shape::Net(number), children, nullable))
    }

    fn is_closed(&self, shape: Shape, children: &[u32]) -> bool {
        let closed = |&term: &u32| self.facts(term).closed;
        match (shape, children) {
            (Shape::Operator(Operator::Loop), [body, redo]) => {
                closed(body) || self.facts(*redo).nullable
            }
            (Shape::Operator(Operator::Choice), [only, SILENT]) => closed(only),
            (Shape::Operator(Operator::Parallel), _) => children.iter().all(closed),
            _ => false,
        }
    }

    fn intern(&mut self, shape: Shape, children: &[u32], nullable: bool) -> u32 {
        let code = match shape {
            Shape::Leaf => 0,
            Shape::Operator(operator) => 1 + operator as u32,
            Shape::Net(number) => 5 + number,
        };
        let (term, new) = self.keys.insert(&[&[code], children].concat());
        if new {
            let mut facts = Facts {
                shape,
                nullable,
                closed: self.is_closed(shape, children),
                letter_sum: 0,
                letter_bits: [0; 2],
            };
            for child in children.iter().map(|&child| self.facts(child)) {
                facts.letter_sum = facts.letter_sum.wrapping_add(child.letter_sum);
                facts.letter_bits = [0, 1].map(|i| facts.letter_bits[i] | child.letter_bits[i]);
            }
            self.facts.push(facts);
        }
        term
    }
}

//! Blocks in a normal form, in which those that are written alike have the same number.

use super::block::Operator;
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, Label, SILENT, Sketch, Transition};
use crate::index::{Id, Table, id_type};
use crate::language::Automaton;
use crate::store::{Store, scatter};

/// A term labels the transition that stands for it, and a letter is its own term.
pub(super) type Term = Label;

id_type!(
    /// The places and arcs of a net, whatever its labels.
    pub(super) Skeleton
);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// A letter, or `SILENT`.
    Leaf,
    Operator(Operator),
    /// A net whose transitions stand for the children.
    Net(Skeleton),
}

impl Shape {
    /// A different number for each shape, which leads the key of a term.
    fn code(self) -> Term {
        const LAST_OPERATOR: u32 = 1 + Operator::Loop as u32;
        Term::at(match self {
            Self::Leaf => 0,
            Self::Operator(operator) => 1 + operator as u32,
            Self::Net(skeleton) => LAST_OPERATOR + 1 + skeleton.number(),
        })
    }
}

/// The terms of both nets, each after its children. `SILENT` and the letters come first.
pub(super) struct Terms {
    /// A code for the shape, and the children.
    keys: Store<Term, Term>,
    facts: Table<Term, Facts>,
    /// For each side of each transition, the number of its places and their numbers.
    net_keys: Store<Skeleton, u32>,
    nets: Table<Skeleton, Flat>,
}

#[derive(Clone, Copy)]
pub(super) struct Facts {
    pub(super) shape: Shape,
    /// Whether the empty word is in the language.
    pub(super) nullable: bool,
    /// Whether two words in a row are known to make a word again, so that repeating adds nothing.
    is_repetition: bool,
    /// A hash of the letters with their numbers of occurrences.
    pub(super) letter_sum: u64,
    /// A hash of the set of letters, which says little once there are many.
    pub(super) letter_bits: [u128; 2],
}

impl Terms {
    pub(super) fn new(letters: usize) -> Self {
        let mut keys = Store::default();
        let leaf = |letter: Label| {
            keys.insert(&[Shape::Leaf.code(), letter]);
            let (word, bit) = (letter.number() / u128::BITS, letter.number() % u128::BITS);
            let mut letter_bits = [0; 2];
            letter_bits[word as usize % 2] = u128::from(letter != SILENT) << bit;
            Facts {
                shape: Shape::Leaf,
                nullable: letter == SILENT,
                is_repetition: letter == SILENT,
                letter_sum: scatter(letter) * u64::from(letter != SILENT),
                letter_bits,
            }
        };
        let facts = Label::first(letters + 1).map(leaf).collect();
        Self {
            keys,
            facts,
            net_keys: Store::default(),
            nets: Table::default(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.facts.len()
    }

    pub(super) fn facts(&self, term: Term) -> &Facts {
        &self.facts[term]
    }

    pub(super) fn children(&self, term: Term) -> &[Term] {
        match self.facts(term).shape {
            Shape::Leaf => &[],
            _ => &self.keys.get(term)[1..],
        }
    }

    pub(super) fn net(&self, number: Skeleton) -> &Flat {
        &self.nets[number]
    }

    pub(super) fn operator(
        &mut self,
        operator: Operator,
        parts: &[Term],
        meter: &mut Meter,
    ) -> Metered<Term> {
        match (operator, parts) {
            (Operator::Loop, &[body, SILENT]) if self.facts(body).is_repetition => return Ok(body),
            (Operator::Loop, &[SILENT, redo]) if self.facts(redo).is_repetition => {
                return self.operator(Operator::Choice, parts, meter);
            }
            _ => {}
        }
        let shape = Shape::Operator(operator);
        let mut children = Vec::with_capacity(parts.len());
        for &part in parts {
            if self.facts(part).shape == shape && operator != Operator::Loop {
                children.extend(self.children(part));
            } else {
                children.push(part);
            }
        }
        meter.work(children.len())?;
        let nullable = |&term: &Term| self.facts(term).nullable;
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
        children: &[Term],
        meter: &mut Meter,
    ) -> Metered<Term> {
        let mut key = Vec::new();
        for row in (net.transitions()).flat_map(|t| [&net.inputs[t], &net.outputs[t]]) {
            key.push(row.len() as u32);
            key.extend(row.iter().map(|p| p.number()));
        }
        let (number, new) = self.net_keys.insert(&key);
        if new {
            self.nets.push(net.clone());
        }
        // Any letter will do for a child that needs one.
        let needs_a_letter =
            |t: Transition| Label::at(u32::from(!self.facts(children[t.index()]).nullable));
        meter.release_memory();
        let mut silent_part = Automaton::new(&Sketch::relabelled(net, needs_a_letter).finish());
        let nullable = silent_part.accepts(&[], meter)?;
        Ok(self.intern(Shape::Net(number), children, nullable))
    }

    fn is_repetition(&self, shape: Shape, children: &[Term]) -> bool {
        let repeats = |&term: &Term| self.facts(term).is_repetition;
        match (shape, children) {
            (Shape::Operator(Operator::Loop), [body, redo]) => {
                repeats(body) || self.facts(*redo).nullable
            }
            (Shape::Operator(Operator::Choice), [only, SILENT]) => repeats(only),
            (Shape::Operator(Operator::Parallel), _) => children.iter().all(repeats),
            _ => false,
        }
    }

    fn intern(&mut self, shape: Shape, children: &[Term], nullable: bool) -> Term {
        let (term, new) = self.keys.insert(&[&[shape.code()], children].concat());
        if new {
            let mut facts = Facts {
                shape,
                nullable,
                is_repetition: self.is_repetition(shape, children),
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

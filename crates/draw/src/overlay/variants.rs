//! The list of variants. Each holds its alignment and its path in attributes, from which
//! `variants.js` builds the moves of the one that is picked.

use std::collections::BTreeMap;
use std::fmt::{self, Formatter};

use wf2powl_model::{Model, NodeId};

use super::data::{Move, Report, Variant};
use super::words::{counted, measure, number, percent};
use crate::escape::Escaped;
use crate::model::Drawing;
use crate::scene::Arrow;

/// Of a longer alignment, the page holds this many moves and says so.
const MOST_MOVES: usize = 1000;

pub(super) fn write(
    f: &mut Formatter<'_>,
    model: &Model,
    report: &Report,
    drawing: &Drawing,
) -> fmt::Result {
    f.write_str(r#"<section id="variants" aria-label="Variants" hidden>"#)?;
    f.write_str(r#"<div id="orders" role="group" aria-label="Order">"#)?;
    f.write_str(r#"<button data-order="cases" aria-pressed="true">By frequency</button>"#)?;
    f.write_str(r#"<button data-order="cost" aria-pressed="false">By cost</button></div>"#)?;
    writeln!(f, "<p>{}</p><ol>", Escaped(&coverage(report)))?;
    let arrows = drawing.counted.iter();
    let arrows = arrows.map(|edge| ((edge.node, edge.edge), &drawing.scene.arrows[edge.arrow]));
    let mut list = List {
        model,
        report,
        arrows: arrows.collect(),
        labels: BTreeMap::new(),
    };
    for variant in &report.variants {
        list.write_variant(f, variant)?;
    }
    f.write_str("</ol></section>\n<template id=\"labels\">")?;
    for (label, number) in list.labels {
        write!(f, r#"<i id="label{number}">{}</i>"#, Escaped(label))?;
    }
    f.write_str("</template>\n")
}

/// How many variants the page holds, and how many it leaves out.
fn coverage(report: &Report) -> String {
    let held = report.variants.len() as u64;
    let all = report.summary.variants;
    if held >= all {
        return format!(
            "The log has {}, and none is left out.",
            counted(held, "variant")
        );
    }
    let cases = report
        .variants
        .iter()
        .fold(0, |sum, variant| variant.cases.saturating_add(sum));
    let choice = match report.choice_of_variants.as_str() {
        "" => String::new(),
        choice => format!(": {choice}"),
    };
    format!(
        "The page holds {} of {}{choice}. It leaves out {}, with {}.",
        number(held),
        counted(all, "variant"),
        number(all - held),
        counted(report.summary.cases.saturating_sub(cases), "case")
    )
}

struct List<'a> {
    model: &'a Model,
    report: &'a Report,
    /// The arrow of each edge of a choice graph.
    arrows: BTreeMap<(NodeId, usize), &'a Arrow>,
    /// The number of each label of an inserted event, which is written only once.
    labels: BTreeMap<&'a str, usize>,
}

impl<'a> List<'a> {
    fn write_variant(&mut self, f: &mut Formatter<'_>, variant: &'a Variant) -> fmt::Result {
        let Variant {
            rank, cases, cost, ..
        } = *variant;
        write!(
            f,
            r#"<li data-rank="{rank}" data-cases="{cases}" data-cost="{cost}" data-moves=""#
        )?;
        for step in variant.moves.iter().take(MOST_MOVES) {
            self.write_move(f, step)?;
        }
        f.write_str(r#"" data-nodes=""#)?;
        for node in &variant.nodes {
            write!(f, "{} ", node.index())?;
        }
        f.write_str(r#"" data-edges=""#)?;
        for arrow in variant
            .edges
            .iter()
            .filter_map(|edge| self.arrows.get(edge))
        {
            write!(f, "{}-{} ", arrow.from, arrow.to)?;
        }
        let share = percent(cases as f64, self.report.summary.cases as f64);
        let verdict = if variant
            .moves
            .iter()
            .all(|step| matches!(step, Move::Matched(_)))
        {
            r#"<em class="fits">fits</em>"#.to_owned()
        } else {
            format!("<em>cost {}</em>", number(cost))
        };
        write!(
            f,
            r#""><button aria-expanded="false"><span><b>{}</b> {} ({}){verdict}</span></button><div hidden>"#,
            number(rank as u64),
            counted(cases, "case"),
            Escaped(&share)
        )?;
        write!(f, "<p>Fitness {}.", measure(variant.fitness))?;
        if !variant.examples.is_empty() {
            let noun = if cases == 1 { "Case" } else { "Cases" };
            let rest = if cases > variant.examples.len() as u64 {
                ", …"
            } else {
                ""
            };
            write!(f, " {noun} {}{rest}", Escaped(&variant.examples.join(", ")))?;
        }
        f.write_str("</p>")?;
        if variant.moves.len() > MOST_MOVES {
            let all = counted(variant.moves.len() as u64, "move");
            write!(
                f,
                "<p>These are the first {} of {all}.</p>",
                number(MOST_MOVES as u64)
            )?;
        }
        f.write_str("</div></li>\n")
    }

    /// A node's number with `=` or `-` before it, or `+`, a node's number, `:` and a label's number.
    fn write_move(&mut self, f: &mut Formatter<'_>, step: &'a Move) -> fmt::Result {
        let (Move::Matched(node) | Move::Skipped(node) | Move::Inserted(_, node)) = step;
        let node = node.index();
        if node >= self.model.node_count() {
            return Ok(());
        }
        match step {
            Move::Matched(_) => write!(f, "={node} "),
            Move::Skipped(_) => write!(f, "-{node} "),
            Move::Inserted(label, _) => {
                let next = self.labels.len();
                write!(f, "+{node}:{} ", self.labels.entry(label).or_insert(next))
            }
        }
    }
}

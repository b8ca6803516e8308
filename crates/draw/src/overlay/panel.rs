//! The figures of each node as HTML, in a template that the page shows when the node is picked.
//!
//! A section with `data-view` comes first in that view; one with `data-only` is shown in no other.

use std::fmt::{self, Display, Formatter};

use wf2powl_model::{Kind, Model, Node, NodeId, Vertex};

use super::data::{Insertion, NodeFigures, Report, Times};
use super::ranking::{self, Entry};
use super::view::View;
use super::words::{counted, name, number, percent, time};
use crate::escape::Escaped;
use crate::model::{badges, heading};

/// A node lists at most so many kinds of inserted events, and so many edges.
const MOST_ROWS: usize = 40;

pub(super) fn write(
    f: &mut Formatter<'_>,
    model: &Model,
    report: &Report,
    views: &[View],
) -> fmt::Result {
    let rank = |&view: &View| (view, ranking::activities(model, report, view));
    let rankings: Vec<_> = views.iter().map(rank).collect();
    for node in model.nodes() {
        let panel = Panel {
            model,
            report,
            node,
            figures: report.node(node.id()),
        };
        let is_root = if panel.is_root() { " data-root" } else { "" };
        write!(
            f,
            r#"<template id="about-n{}"{is_root}>"#,
            node.id().index()
        )?;
        panel.write_heading(f)?;
        if !node.is_leaf() {
            for (view, rankings) in &rankings {
                panel.write_rankings(f, *view, &rankings[node.id().index()])?;
            }
        }
        panel.write_frequency(f)?;
        if node.kind() != Kind::Silent || panel.figures.inserted > 0 {
            panel.write_deviations(f)?;
        }
        panel.write_times(f)?;
        f.write_str("</template>\n")?;
    }
    Ok(())
}

struct Panel<'a> {
    model: &'a Model,
    report: &'a Report,
    node: Node<'a>,
    figures: &'a NodeFigures,
}

impl Panel<'_> {
    fn is_root(&self) -> bool {
        self.node.id() == self.model.root().id()
    }

    fn write_heading(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let node = self.node;
        let mut about = Vec::new();
        let title = if node.is_leaf() {
            about.extend(node.origin().map(|origin| format!("id {origin}")));
            name(node)
        } else if self.is_root() {
            about.push("Click an activity or a box for its figures".to_owned());
            "The whole model".to_owned()
        } else {
            about.push("With all inside it".to_owned());
            heading(node)
        };
        about.extend(badges(node).into_iter().map(|(_, word)| word.to_owned()));
        write!(
            f,
            "<h2>{}</h2><p>{}</p>",
            Escaped(&title),
            Escaped(&about.join(" · "))
        )
    }

    fn write_rankings(
        &self,
        f: &mut Formatter<'_>,
        view: View,
        activities: &[Entry<'_>],
    ) -> fmt::Result {
        write!(f, r#"<section data-only="{view}">"#)?;
        let title = match view {
            View::Frequency => "Commonest activities",
            View::Deviations => "Commonest deviations",
            View::Time => "Where most time goes (parallel parts overlap)",
        };
        self.write_ranking(f, title, activities, |entry| self.activity_row(entry, view))?;
        if self.node.children().any(|child| !child.is_leaf()) {
            let parts = ranking::parts(self.node, self.report, view);
            self.write_ranking(f, "By part", &parts, |entry| {
                self.part_row(entry.node, view)
            })?;
        }
        f.write_str("</section>")
    }

    /// `row` gives the subject of an entry, and its figures in words.
    fn write_ranking(
        &self,
        f: &mut Formatter<'_>,
        title: &str,
        entries: &[Entry<'_>],
        row: impl Fn(&Entry<'_>) -> [String; 2],
    ) -> fmt::Result {
        let Some(first) = entries.first() else {
            return Ok(());
        };
        write!(f, r#"<h3>{title}</h3><ol class="ranking">"#)?;
        for entry in entries {
            let [subject, figures] = row(entry);
            write!(
                f,
                r#"<li><button data-node="n{}" style="--share:{:.0}%"><span>{}</span><small>{}</small></button></li>"#,
                entry.node.index(),
                100.0 * entry.weight / first.weight,
                Escaped(&subject),
                Escaped(&figures)
            )?;
        }
        f.write_str("</ol>")
    }

    fn activity_row(&self, entry: &Entry<'_>, view: View) -> [String; 2] {
        if view != View::Deviations {
            return self.part_row(entry.node, view);
        }
        let node = self.model.node(entry.node);
        let figures = self.report.node(entry.node);
        match entry.insertion {
            None => [
                format!("“{}” is skipped", name(node)),
                self.times_in_cases(figures.skipped, figures.skipped_cases),
            ],
            Some(insertion) => {
                let place = match node.label() {
                    Some(label) => format!("{} “{label}”", side(insertion)),
                    None => "in cases with no matching event".to_owned(),
                };
                [
                    format!("“{}” is inserted {place}", insertion.activity),
                    self.times_in_cases(insertion.events, insertion.cases),
                ]
            }
        }
    }

    fn part_row(&self, part: NodeId, view: View) -> [String; 2] {
        let figures = self.report.node(part);
        let share = percent(
            ranking::weight(figures, view),
            ranking::weight(self.figures, view),
        );
        let words = match view {
            View::Frequency => {
                format!(
                    "{}, in {}",
                    counted(figures.matched, "event"),
                    self.cases(figures.cases)
                )
            }
            View::Deviations => format!(
                "{share} of the deviations: {} skipped, {} inserted",
                number(figures.skipped),
                number(figures.inserted)
            ),
            View::Time => {
                let times = figures.elapsed.unwrap_or_default();
                let count = counted(times.count, "time");
                format!("{share} of the time: {} in all, {count}", time(times.total))
            }
        };
        [name(self.model.node(part)), words]
    }

    fn write_frequency(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let figures = self.figures;
        open_table(f, View::Frequency)?;
        write_row(f, "Runs in the model", number(figures.runs))?;
        write_row(f, "In", self.cases(figures.cases))?;
        if self.node.kind() != Kind::Silent {
            write_row(f, "Events that match", number(figures.matched))?;
        }
        if self.node.is_skippable() {
            write_row(f, "Left out, as allowed", number(figures.bypassed))?;
        }
        f.write_str("</table>")?;
        if self.node.kind() == Kind::ChoiceGraph {
            self.write_edges(f)?;
        }
        f.write_str("</section>")
    }

    fn write_edges(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let end = |vertex| match vertex {
            Vertex::Start => "start".to_owned(),
            Vertex::Child(position) => name(self.node.child(position)),
            Vertex::End => "end".to_owned(),
        };
        let mut edges: Vec<_> = self.node.edges().enumerate().collect();
        edges.sort_by_key(|&(position, _)| std::cmp::Reverse(self.figures.edge(position)));
        f.write_str("<details><summary>Edges taken</summary><table>")?;
        for &(position, (from, to)) in edges.iter().take(MOST_ROWS) {
            let edge = format!("{} → {}", end(from), end(to));
            write_row(f, &edge, number(self.figures.edge(position)))?;
        }
        write_rest(f, edges.len())?;
        f.write_str("</table></details>")
    }

    fn write_deviations(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let figures = self.figures;
        open_table(f, View::Deviations)?;
        write_row(f, "Skipped", number(figures.skipped))?;
        let inserted = if self.node.is_leaf() {
            "Inserted next to it"
        } else {
            "Inserted"
        };
        write_row(f, inserted, number(figures.inserted))?;
        write_row(f, "In", self.cases(figures.deviating_cases))?;
        for insertion in figures.insertions.iter().take(MOST_ROWS) {
            let what = match self.node.label() {
                Some(_) => format!("+ “{}” {} it", insertion.activity, side(insertion)),
                None => format!(
                    "+ “{}”, in cases with no matching event",
                    insertion.activity
                ),
            };
            write_row(f, &what, number(insertion.events))?;
        }
        write_rest(f, figures.insertions.len())?;
        f.write_str("</table></section>")
    }

    fn write_times(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let NodeFigures {
            waiting,
            duration,
            elapsed,
            ..
        } = *self.figures;
        let columns = if self.node.is_leaf() {
            vec![("Waits", waiting), ("Takes", duration)]
        } else {
            vec![
                ("Spent in it", elapsed),
                ("An activity waits", waiting),
                ("An activity takes", duration),
            ]
        };
        let columns = columns
            .into_iter()
            .filter_map(|(title, times)| Some((title, times?)));
        let columns: Vec<(&str, Times)> = columns.collect();
        if columns.is_empty() {
            return Ok(());
        }
        open_table(f, View::Time)?;
        f.write_str("<tr><td></td>")?;
        for (title, _) in &columns {
            write!(f, r#"<th scope="col">{title}</th>"#)?;
        }
        type Cell = fn(Times) -> String;
        let rows: [(&str, Cell); 6] = [
            ("Mean", |times| time(times.mean())),
            ("Median", |times| times.median.map_or("–".to_owned(), time)),
            ("Shortest", |times| time(times.min)),
            ("Longest", |times| time(times.max)),
            ("In all", |times| time(times.total)),
            ("Measured", |times| number(times.count)),
        ];
        for (title, cell) in rows {
            write!(f, "</tr><tr><th>{title}</th>")?;
            for &(_, times) in &columns {
                write!(f, "<td>{}</td>", cell(times))?;
            }
        }
        f.write_str("</tr></table></section>")
    }

    /// "3 cases (25%)".
    fn cases(&self, cases: u64) -> String {
        let share = percent(cases as f64, self.report.summary.cases as f64);
        format!("{} ({share})", counted(cases, "case"))
    }

    fn times_in_cases(&self, times: u64, cases: u64) -> String {
        if times == cases {
            format!("in {}", self.cases(cases))
        } else {
            format!("in {}, {}", self.cases(cases), counted(times, "time"))
        }
    }
}

fn side(insertion: &Insertion) -> &'static str {
    if insertion.is_before {
        "before"
    } else {
        "after"
    }
}

fn open_table(f: &mut Formatter<'_>, view: View) -> fmt::Result {
    write!(
        f,
        r#"<section data-view="{view}"><h3>{}</h3><table>"#,
        view.heading()
    )
}

fn write_row(f: &mut Formatter<'_>, title: &str, value: impl Display) -> fmt::Result {
    write!(
        f,
        "<tr><th>{}</th><td>{}</td></tr>",
        Escaped(title),
        Escaped(&value.to_string())
    )
}

/// Says how many of so many `rows` a table leaves out.
fn write_rest(f: &mut Formatter<'_>, rows: usize) -> fmt::Result {
    match rows.saturating_sub(MOST_ROWS) {
        0 => Ok(()),
        rest => write_row(f, &format!("and {} more", number(rest as u64)), ""),
    }
}

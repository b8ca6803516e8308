//! A log's figures on a model. They are made up here, as `draw` takes any.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use roxmltree::Document;
use wf2powl_draw::overlay::{self, Insertion, Move, NodeFigures, Report, Times, Variant, View};
use wf2powl_model::{Kind, Model, ModelBuilder, Node, NodeId, Vertex};
use wf2powl_testkit::geometry::check_svg;
use wf2powl_testkit::{random_model, separable_net};

use crate::text::{MARKUP, all_called, skeleton};
use crate::{checked, figures, shown};

const VIEWS: [View; 3] = [View::Frequency, View::Deviations, View::Time];

/// Figures of all sizes, with `text` wherever a log's own text can stand.
fn made_up(model: &Model, seed: u64, text: &str) -> Report {
    let mut rng = Rng::with_seed(seed);
    let mut count = move || rng.u64(..) >> rng.u32(38..64) & rng.u64(..) >> rng.u32(20..64);
    let mut report = Report::default();
    report.summary.has_times = true;
    text.clone_into(&mut report.title);
    text.clone_into(&mut report.choice_of_variants);
    report.notes.push(text.to_owned());
    for node in model.nodes() {
        let mut figures = NodeFigures::default();
        figures.matched = count();
        figures.skipped = count();
        figures.runs = figures.matched + figures.skipped;
        for is_before in [false, true] {
            let insertion = insertion(text, is_before, count());
            figures.inserted += insertion.events;
            figures.insertions.push(insertion);
        }
        if node.kind() == Kind::ChoiceGraph {
            figures.edges = node.edges().map(|_| count()).collect();
        }
        figures.waiting = mean(count());
        figures.duration = mean(count());
        figures.elapsed = mean(count());
        report.nodes.push(figures);
    }
    let root = model.root().id();
    let mut variant = Variant::default();
    variant.examples.push(text.to_owned());
    variant.moves.push(Move::Inserted(text.to_owned(), root));
    report.variants.push(variant);
    report.summary.variants = 2;
    report
}

fn insertion(activity: &str, is_before: bool, events: u64) -> Insertion {
    let mut insertion = Insertion::default();
    activity.clone_into(&mut insertion.activity);
    insertion.is_before = is_before;
    insertion.events = events;
    insertion.cases = events;
    insertion
}

fn mean(seconds: u64) -> Option<Times> {
    let mut times = Times::default();
    times.count = 1;
    times.total = seconds as f64;
    (seconds > 0).then_some(times)
}

fn generated(seed: u64) -> Model {
    if !seed.is_multiple_of(5) {
        return random_model(seed, 1 + seed as usize % 30);
    }
    let mut builder = ModelBuilder::new();
    let net = separable_net(seed, 1 + seed as usize % 7);
    let child = |t: u64| builder.graft(random_model(seed + t, 1 + t as usize % 3).root());
    let children: Vec<_> = (0..net.transition_count() as u64).map(child).collect();
    let root = builder.net(net, &children).unwrap();
    builder.finish(root).unwrap()
}

/// The text of each figure, by its id.
fn texts(picture: &Document<'_>, class: &str) -> BTreeMap<String, String> {
    let entry = |figure| (id_of(figure), shown(figure));
    figures(picture, class).into_iter().map(entry).collect()
}

fn id_of(figure: roxmltree::Node<'_, '_>) -> String {
    figure.attribute("id").unwrap().to_owned()
}

fn id(node: NodeId) -> String {
    format!("n{}", node.index())
}

#[test]
fn all_views_have_clean_geometry_whatever_the_figures() {
    for seed in 0..150 {
        let model = generated(seed);
        let report = made_up(&model, seed, "An event with a name that is rather long");
        for view in VIEWS {
            let picture = overlay::svg(&model, &report, Some(view));
            assert_eq!(check_svg(&picture), Ok(()), "seed {seed}, {view}");
        }
    }
}

#[test]
fn each_edge_has_its_count_unless_it_would_repeat_the_one_before() {
    let mut counted = 0;
    for seed in 0..100 {
        let model = generated(seed);
        let mut report = made_up(&model, seed, "x");
        let mut expected = BTreeSet::new();
        for node in model.nodes().filter(|n| n.kind() == Kind::ChoiceGraph) {
            for (position, (from, _)) in node.edges().enumerate() {
                counted += 1;
                let count = counted % 999 + 1;
                report.nodes[node.id().index()].edges[position] = count;
                let leaving = node.edges().filter(|edge| edge.0 == from).count();
                let entering = node.edges().filter(|edge| edge.1 == from).count();
                if from == Vertex::Start || leaving > 1 || entering > 1 {
                    expected.insert(count.to_string());
                }
            }
        }
        let text = overlay::svg(&model, &report, Some(View::Frequency));
        let drawn = BTreeSet::from_iter(texts(&checked(&text), "count").into_values());
        assert_eq!(drawn, expected, "seed {seed}");
    }
    assert!(counted > 1000, "{counted}");
}

/// "Bill", then "Pay" or "Waive". Of 1,200 cases, 200 skip the bill and 30 add a reminder to it.
fn bills() -> (Model, Report, [NodeId; 4]) {
    let mut builder = ModelBuilder::new();
    let [bill, pay, waive] = ["Bill", "Pay", "Waive"].map(|label| builder.activity(label));
    let choice = builder.choice(&[pay, waive]).unwrap();
    let root = builder.sequence(&[bill, choice]).unwrap();
    let model = builder.finish(root).unwrap();
    let find = |label| model.nodes().find(|node| node.label() == Some(label));
    let [bill, pay, waive] = ["Bill", "Pay", "Waive"].map(|label| find(label).unwrap().id());
    let choice = model.root().child(1).id();

    let mut report = Report::default();
    report.summary.cases = 1200;
    report.summary.has_times = true;
    report.nodes = vec![NodeFigures::default(); model.node_count()];
    for node in [bill, model.root().id()] {
        let figures = &mut report.nodes[node.index()];
        figures.runs = 1200;
        figures.matched = 1000;
        figures.skipped = 200;
        figures.inserted = 30;
    }
    report.nodes[bill.index()].insertions = vec![insertion("Remind", false, 30)];
    for node in [pay, choice] {
        let figures = &mut report.nodes[node.index()];
        figures.runs = 1200;
        figures.matched = 1200;
        figures.waiting = mean(3 * 86_400);
        figures.duration = mean(90);
        figures.elapsed = mean(3 * 86_400 + 90);
    }
    (model, report, [bill, pay, waive, choice])
}

#[test]
fn each_view_spells_out_its_figures() {
    let (model, report, nodes) = bills();
    let expected = [
        [
            "Bill 1,000 of 1,200",
            "Pay 1,200",
            "Waive 0",
            "choice 1,200 ×",
        ],
        [
            "Bill −200 skipped +30 after it: Remind",
            "Pay",
            "Waive",
            "choice",
        ],
        ["Bill", "Pay waits 3 d takes 1.5 min", "Waive", "choice 3 d"],
    ];
    for (view, expected) in VIEWS.into_iter().zip(expected) {
        let text = overlay::svg(&model, &report, Some(view));
        let picture = checked(&text);
        let mut drawn = texts(&picture, "activity");
        drawn.extend(texts(&picture, "box"));
        assert_eq!(nodes.map(|node| &drawn[&id(node)]), expected, "{view}");
        let all = shown(picture.root());
        assert!(all.contains("up to") && all.contains("in no case"), "{all}");
    }
}

#[test]
fn a_bar_repeats_each_shade_for_those_who_see_no_colour() {
    let (model, report, _) = bills();
    let text = overlay::svg(&model, &report, Some(View::Frequency));
    let picture = checked(&text);
    let shares = figures(&picture, "activity").into_iter().map(|figure| {
        let rects = figure.children().filter(|node| node.has_tag_name("rect"));
        let widths = rects.map(|rect| rect.attribute("width").unwrap().parse::<f64>().unwrap());
        match Vec::from_iter(widths)[..] {
            [body, bar] => (10.0 * bar / (body - 10.0)).round(),
            _ => 0.0,
        }
    });
    assert_eq!(Vec::from_iter(shares), [8.0, 10.0, 0.0]);
}

#[test]
fn a_log_without_times_has_no_time_view_and_says_so() {
    const LINE: &str = "The log has no times, so there is no time view.";
    let (model, mut report, _) = bills();
    for has_times in [true, false] {
        report.summary.has_times = has_times;
        let page = overlay::html(&model, &report, Some(View::Time));
        assert_eq!(page.contains(r#"<button data-view="time""#), has_times);
        assert_eq!(page.contains(LINE), !has_times);
        let picture = shown(checked(&overlay::svg(&model, &report, Some(View::Time))).root());
        assert_eq!(picture.contains("waits"), has_times);
        assert_eq!(picture.contains(LINE), !has_times);
    }
}

#[test]
fn the_text_of_a_log_stays_text() {
    let page = |text: &str| {
        let model = all_called(text);
        skeleton(&overlay::html(&model, &made_up(&model, 1, text), None))
    };
    for text in MARKUP {
        assert_eq!(page(text), page("plain"), "{text}");
        let model = all_called(text);
        for view in VIEWS {
            let picture = overlay::svg(&model, &made_up(&model, 1, text), Some(view));
            let picture = checked(&picture);
            assert!(shown(picture.root()).contains(text));
            let is_foreign =
                |n: roxmltree::Node<'_, '_>| n.has_tag_name("script") || n.has_attribute("onload");
            assert!(!picture.descendants().any(is_foreign));
        }
    }
}

#[test]
fn a_report_of_another_model_draws_without_a_panic() {
    let [small, large] = [2, 25].map(|size| random_model(3, size));
    for (model, other) in [(&small, &large), (&large, &small)] {
        let mut report = made_up(other, 3, "x");
        report.variants[0].moves = other.nodes().map(Node::id).map(Move::Matched).collect();
        for view in VIEWS {
            checked(&overlay::svg(model, &report, Some(view)));
        }
        assert!(overlay::html(model, &report, None).ends_with("</html>\n"));
    }
}

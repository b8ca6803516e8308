//! `conform -o`, and the figures of each node in `conform --json`.

use serde_json::{Value, json};

use crate::Desk;

/// Two orders that are produced, logged by offices in several time zones. In UTC:
///
/// | Activity            | Order 1     | Order 2     | Waits for          |
/// | ------------------- | ----------- | ----------- | ------------------ |
/// | Check stock         | 08:00–08:10 | 00:00–00:30 |                    |
/// | Schedule production | 08:30–09:00 | 01:00–01:10 | Check              |
/// | Gather materials    | 08:40–11:00 | none        | Check              |
/// | Notify customer     | 11:30–11:35 | 01:20–01:25 | Schedule           |
/// | Execute production  | 12:00–15:00 | 03:10–04:10 | Schedule, Gather   |
/// | Call customer       | none        | 05:00–05:05 | not in the model   |
/// | Ship order          | 16:00–16:20 | 06:10–06:20 | Execute, Notify    |
///
/// The second lies in the night in which Berlin's clocks go forward, at 01:00.
const ORDERS: &str = "case,activity,start,end
1,Check stock,2025-03-03T09:00:00+01:00,2025-03-03T09:10:00+01:00
1,Schedule production,2025-03-03T03:30:00-05:00,2025-03-03T04:00:00-05:00
1,Gather materials,2025-03-03T14:10:00+05:30,2025-03-03T16:30:00+05:30
1,Notify customer,2025-03-03T11:30:00Z,2025-03-03T11:35:00Z
1,Execute production,2025-03-03T21:00:00+09:00,2025-03-04T00:00:00+09:00
1,Ship order,2025-03-03T08:00:00-08:00,2025-03-03T17:20:00+01:00
2,Check stock,2025-03-30T01:00:00+01:00,2025-03-30T01:30:00+01:00
2,Schedule production,2025-03-30T03:00:00+02:00,2025-03-30T03:10:00+02:00
2,Notify customer,2025-03-29T21:20:00-04:00,2025-03-29T21:25:00-04:00
2,Execute production,2025-03-30T05:10:00+02:00,2025-03-30T06:10:00+02:00
2,Call customer,2025-03-30T07:00:00+02:00,2025-03-30T07:05:00+02:00
2,Ship order,2025-03-30T08:10:00+02:00,2025-03-30T08:20:00+02:00
";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("orders.csv", ORDERS);
    desk
}

fn nodes(desk: &Desk) -> Vec<Value> {
    let run = desk.run("conform order.pnml orders.csv --json");
    let mut record: Value = serde_json::from_str(&run.out).expect(&run.err);
    assert_eq!(record["cases_without_figures"], 0);
    serde_json::from_value(record["nodes"].take()).unwrap()
}

fn activity<'a>(nodes: &'a [Value], label: &str) -> &'a Value {
    nodes.iter().find(|node| node["activity"] == label).unwrap()
}

/// What the JSON says about these lengths of time, of which there are at most two.
fn times(minutes: &[u32]) -> Value {
    let seconds = minutes.iter().map(|&minutes| f64::from(60 * minutes));
    let total: f64 = seconds.clone().sum();
    let mean = total / minutes.len() as f64;
    match (seconds.clone().reduce(f64::min), seconds.reduce(f64::max)) {
        (Some(min), Some(max)) => json!({
            "count": minutes.len(), "total": total, "mean": mean, "median": mean, "min": min, "max": max
        }),
        _ => Value::Null,
    }
}

#[test]
fn times_follow_the_model_across_zones_and_parallel_branches() {
    let nodes = nodes(&desk());
    let expected: [(&str, &[u32], &[u32]); 6] = [
        ("Check stock", &[], &[10, 30]),
        ("Schedule production", &[20, 30], &[30, 10]),
        // The row before it ends at 09:00, after it has begun.
        ("Gather materials", &[30], &[140]),
        // From 09:00, not from the row before it.
        ("Notify customer", &[150, 10], &[5, 5]),
        // From 11:00 and 01:10: the notice is no precondition, and a skipped activity takes no time.
        ("Execute production", &[60, 120], &[180, 60]),
        // The call is no part of the model.
        ("Ship order", &[60, 120], &[20, 10]),
    ];
    for (label, waiting, duration) in expected {
        let node = activity(&nodes, label);
        assert_eq!(node["waiting"], times(waiting), "{label}");
        assert_eq!(node["duration"], times(duration), "{label}");
    }
    let gather = &activity(&nodes, "Gather materials")["id"];
    let holds_it = |node: &&Value| node["children"].as_array().unwrap().contains(gather);
    let production = nodes.iter().find(holds_it).unwrap();
    assert_eq!(production["elapsed"], times(&[410, 220]));
    assert_eq!(nodes.last().unwrap()["elapsed"], times(&[500, 380]));
}

#[test]
fn json_has_the_counts_of_each_node_and_edge() {
    let nodes = nodes(&desk());
    let counts = |node: &Value| {
        ["runs", "matched", "skipped", "inserted"].map(|name| node[name].as_u64().unwrap())
    };
    assert_eq!(counts(activity(&nodes, "Gather materials")), [2, 1, 1, 0]);
    assert_eq!(counts(activity(&nodes, "Take from stock")), [0; 4]);
    assert_eq!(counts(nodes.last().unwrap()), [2, 11, 1, 1]);
    assert_eq!(
        activity(&nodes, "Execute production")["insertions"],
        json!([{"activity": "Call customer", "side": "after", "events": 1, "cases": 1}])
    );
    let edges = nodes
        .iter()
        .flat_map(|node| node["edges"].as_array().unwrap());
    let ship = &activity(&nodes, "Ship order")["id"];
    let into_ship = edges.filter(|edge| edge["to"] == *ship);
    assert_eq!(
        into_ship
            .filter_map(|edge| edge["count"].as_u64())
            .sum::<u64>(),
        2
    );
}

#[test]
fn a_flag_chooses_the_view_of_a_picture() {
    let desk = desk();
    for (flag, words) in [
        ("", "−1 skipped"),
        ("--view frequency", "1 of 2"),
        ("--view time", "waits 1.3 h"),
    ] {
        let run = desk.run(&format!("conform order.pnml orders.csv -o x.svg {flag}"));
        assert_eq!((run.code, &*run.err), (0, ""));
        assert!(desk.read("x.svg").contains(words), "{flag}");
    }
}

#[test]
fn the_page_says_how_many_variants_it_leaves_out() {
    let desk = desk();
    let mut log = "case,activity\n".to_owned();
    // Five cases without a call, four with one call, and so on down to one with four.
    for (case, calls) in [0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4]
        .into_iter()
        .enumerate()
    {
        let trace = ["Check stock", "Take from stock", "Ship order"];
        for activity in trace.into_iter().chain(vec!["Call"; calls]) {
            log += &format!("{case},{activity}\n");
        }
    }
    desk.write("calls.csv", &log);
    let run = desk.run("conform order.pnml calls.csv -o x.html --variants 1");
    assert!(run.err.contains("no time view"), "{}", run.err);
    let page = desk.read("x.html");
    assert!(page.contains("holds 2 of 5 variants"));
    assert!(page.contains("leaves out 3, with 9 cases"));
    let ranks = page
        .split("<li data-rank=\"")
        .skip(1)
        .map(|rest| &rest[..1]);
    assert_eq!(Vec::from_iter(ranks), ["1", "5"]);
}

#[test]
fn a_wrong_name_is_refused_before_the_log_is_read() {
    let run = desk().run("conform order.pnml missing.csv -o x.png");
    assert_eq!(run.code, 2);
    assert!(run.err.contains("must end in .html or .svg"), "{}", run.err);
}

//! Filters, labels and `--ignore`, and the slice that `log -o` writes.

use serde_json::{Value, json};

use crate::{Desk, json_lines};

/// The model calls these "Check stock", "Take from stock" and "Ship order".
const ORDERS: &str = "case,activity,time,product,amount
1,STOCK_CHECKED,2024-12-31 23:00,bike,100
1,Stock taken,2025-01-01 09:00,,
1,Call,2025-01-01 10:00,,
1,Order shipped,2025-01-02 09:00,,
2,STOCK_CHECKED,2025-01-01 00:00,car,9000
2,Stock taken,2025-01-03 09:00,,
3,STOCK_CHECKED,2025-02-01 12:00,bike,250
";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("orders.csv", ORDERS);
    desk.write("names.csv", "model;log\nCheck stock;STOCK_CHECKED\nTake from stock;Stock taken\nShip order;Order shipped\n;Call\n");
    desk
}

fn record(desk: &Desk, line: &str) -> Value {
    let run = desk.run(&format!("{line} --json"));
    assert_eq!(run.code, 0, "{line}: {}", run.err);
    json_lines(&run.out).remove(0)
}

#[test]
fn summaries_and_refusals() {
    let desk = desk();
    desk.write("twice.csv", "Call,Phone\nCall,Ring\n");
    desk.write("wrong.csv", "log,model\nCall,Phone\nMail,Ship order\n");
    desk.snapshot(
        "slices",
        &[
            "log orders.csv --where product=bike --ignore Call --labels names.csv",
            "log orders.csv --until 2024 -o -",
            "log orders.csv --where colour=red",
            "log orders.csv --where product=boat",
            "log orders.csv --ends-with Call",
            "log orders.csv --ignore Mail",
            "log orders.csv --labels twice.csv",
            "log orders.csv --lifecycle complete",
            "log orders.csv -o slice.txt",
            "log orders.csv --labels names.csv -o names.csv",
            "conform order.pnml orders.csv --suggest-labels -",
            "conform order.pnml orders.csv --labels wrong.csv --with Phone",
        ],
    );
}

#[test]
fn the_counts_are_those_after_the_filters() {
    let desk = desk();
    let flags = [
        ("--where amount>=250", 2),
        ("--where amount>=250 --where product=bike", 1),
        ("--from 2025-01-01 --until 2025-01-01", 1),
        ("--with 'Stock taken' --without Call", 1),
        (
            "--ends-with 'Ship order' --ends-with STOCK_CHECKED --labels names.csv",
            2,
        ),
    ];
    for (flags, cases) in flags {
        for command in ["log", "conform order.pnml"] {
            let found = record(&desk, &format!("{command} orders.csv {flags}"));
            assert_eq!(
                json!([found["cases"], found["filtered_cases"]]),
                json!([cases, 3 - cases]),
                "{flags}"
            );
        }
    }
    let found = record(&desk, "log orders.csv --without Call");
    assert_eq!(
        found["activity_counts"],
        json!({"STOCK_CHECKED": 2, "Stock taken": 1})
    );
    assert_eq!(
        found["end_activities"],
        json!({"STOCK_CHECKED": 1, "Stock taken": 1})
    );
    assert_eq!(found["durations"]["median"], 57.0 * 3600.0 / 2.0);
    assert_eq!(
        json!([
            found["attributes"][0]["key"],
            found["attributes"][1]["type"]
        ]),
        json!(["product", "int"])
    );
}

#[test]
fn suggested_labels_are_written_but_not_applied() {
    let desk = desk();
    let before = record(
        &desk,
        "conform order.pnml orders.csv --suggest-labels draft.csv",
    );
    assert_eq!(
        before["unmatched_labels"]["log"].as_array().unwrap().len(),
        4
    );
    let costs = ["draft.csv", "names.csv"].map(|map| {
        record(
            &desk,
            &format!("conform order.pnml orders.csv --labels {map}"),
        )["cost"]
            .clone()
    });
    // The call, one skipped step in the second case, and two in the third.
    assert_eq!(json!([before["cost"], costs]), json!([7 + 9, [4, 4]]));
}

#[test]
fn what_is_ignored_costs_nothing_on_either_side() {
    let desk = desk();
    let cost = |pattern: &str| {
        record(
            &desk,
            &format!("conform order.pnml orders.csv --labels names.csv --ignore {pattern}"),
        )["cost"]
            .clone()
    };
    // In the log alone; in the model alone; by the model's name; and by the log's label.
    assert_eq!(
        ["Call", "Cancel", "Ship", "shipped"].map(cost),
        [3, 2, 2, 2].map(Value::from)
    );
}

#[test]
fn a_written_slice_is_the_same_log() {
    let desk = desk();
    let content = |line: &str| {
        let found = record(&desk, line);
        ["cases", "commonest_variants", "durations", "first_time"].map(|field| found[field].clone())
    };
    for name in ["out/slice.xes", "slice.xes.gz", "slice.csv", "slice.csv.gz"] {
        let written = content(&format!(
            "log orders.csv --where product=bike --labels names.csv -o {name}"
        ));
        assert_eq!(content(&format!("log {name}")), written, "{name}");
        assert_eq!(
            record(&desk, &format!("log {name} --where amount>100"))["cases"],
            1
        );
    }
}

#[test]
fn no_character_of_a_file_gives_orders_to_the_terminal() {
    let desk = desk();
    let label = "a\u{9b}31m\u{202e}b";
    desk.write(
        "odd.csv",
        &format!("case,activity,{label}\n{label},{label},{label}\n"),
    );
    desk.write("odd.ptml", &format!(r#"<ptml><processTree root="r"><manualTask id="r" name="{label}"/></processTree></ptml>"#));
    let lines = [
        "log odd.csv",
        "log odd.csv --json",
        "log odd.csv --with x",
        "conform order.pnml odd.csv",
        "conform order.pnml odd.csv --cases -",
        "convert odd.ptml",
        "traces odd.ptml",
    ];
    for line in lines {
        let run = desk.run(line);
        let all = run.out + &run.err;
        assert!(
            all.contains("31m") && !all.contains(['\u{9b}', '\u{202e}']),
            "{line}: {all}"
        );
    }
    assert_eq!(
        record(&desk, "log odd.csv")["activity_counts"],
        json!({label: 1})
    );
    assert!(desk.run("log odd.csv -o -").out.contains(label));
}

#[test]
fn ignoring_more_than_was_meant_is_not_silent() {
    let desk = desk();
    for pattern in ["", ".", "STOCK --where amount=250"] {
        let run = desk.run(&format!("log orders.csv --ignore={pattern}"));
        assert_ne!(run.code, 0);
        assert!(run.err.contains("leaves no event"), "{}", run.err);
    }
    desk.write("chain.csv", "log,model\nStock taken,Call\nCall,Phone\n");
    let run = desk.run("log orders.csv --labels chain.csv --ignore Call");
    assert_eq!(run.code, 0);
    assert!(run.err.contains("ignores two activities"), "{}", run.err);
}

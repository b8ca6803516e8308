//! `log` and `conform`.

use std::fs;

use serde_json::json;

use crate::{Desk, json_lines, root};

/// The second case skips "Ship order", and the third has a call that the model lacks.
const ORDERS: &str = "Case ID;Activity;Timestamp
007;Check stock;13.01.2025 09:00
007;Ship order;13.01.2025 11:00
007;Take from stock;13.01.2025 10:00
7;Check stock;14.01.2025 09:00
7;Take from stock;14.01.2025 10:00
NA;Check stock;15.01.2025 09:00
NA;Call;15.01.2025 09:30
NA;Take from stock;15.01.2025 10:00
NA;Cancel order;15.01.2025 11:00
";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("orders.csv", ORDERS);
    desk
}

#[test]
fn summaries_and_refusals() {
    let desk = desk();
    desk.write("cut.csv", &ORDERS[..ORDERS.len() - 22]);
    desk.write("cut.xes", "<log>\n<trace>\n<event>");
    desk.write(
        "days.csv",
        "case,activity,time\n1,a,01/02/2025\n1,b,02/01/2025\n",
    );
    desk.write("columns.csv", "who,what\n1,a\n");
    desk.write("upper.csv", &ORDERS.to_uppercase());
    desk.write("costs.csv", "activity,log_move,model_move\nCall,two,1\n");
    desk.snapshot(
        "logs",
        &[
            "log orders.csv",
            "log orders.csv --json",
            "log cut.csv",
            "log cut.xes",
            "log days.csv",
            "log days.csv --time-format month-first",
            "log columns.csv",
            "log order.pnml",
            "log orders.csv --max-events 3",
            "conform order.pnml orders.csv",
            "conform order.pnml orders.csv --no-precision --min-fitness 0.9",
            "conform order.pnml upper.csv --no-precision",
            "conform order.pnml orders.csv --costs costs.csv",
            "conform order.pnml orders.csv --cases orders.csv",
            "conform orders.csv order.pnml",
        ],
    );
    assert_eq!(desk.read("orders.csv"), ORDERS);
}

#[test]
fn the_json_has_the_counts_and_the_measures() {
    let run = desk().pipe(ORDERS, "conform order.pnml - --json");
    let record = &json_lines(&run.out)[0];
    let fields = [
        "cases",
        "events",
        "activities",
        "variants",
        "fitting_cases",
        "undecided_cases",
        "cost",
    ];
    assert_eq!(
        fields.map(|field| record[field].as_u64()),
        [3, 9, 5, 3, 1, 0, 2].map(Some)
    );
    // Nine events, and three activities in the cheapest run of each case.
    assert_eq!(record["fitness"], json!(1.0 - 2.0 / 18.0));
    assert_eq!(run.code, 0);
}

#[test]
fn the_least_fitness_decides_the_exit_code() {
    let desk = desk();
    let code = |least: &str| {
        desk.run(&format!(
            "conform order.pnml orders.csv --min-fitness {least}"
        ))
        .code
    };
    assert_eq!(["0.88", "0.89", "1.5"].map(code), [0, 1, 2]);
}

#[test]
fn cases_come_in_the_order_of_the_log_with_their_costs() {
    let desk = desk();
    desk.write("costs.csv", "Call,5,\nShip order,,2\nCancel order,,3\n");
    desk.run("conform order.pnml orders.csv --costs costs.csv --cases cases.jsonl");
    let rows = json_lines(&desk.read("cases.jsonl"));
    let costs: Vec<_> = rows
        .iter()
        .map(|row| json!([row["case"], row["cost"]]))
        .collect();
    assert_eq!(json!(costs), json!([["007", 0], ["7", 2], ["NA", 5]]));
    let last = &rows[1]["moves"][2];
    assert_eq!(
        json!([last["kind"], last["activity"]]),
        json!(["model", "Ship order"])
    );
    let element = last["element"].as_str().unwrap();
    assert!(
        desk.read("order.pnml")
            .contains(&format!("id=\"{element}\""))
    );
}

#[test]
fn the_number_of_jobs_changes_nothing() {
    let desk = desk();
    fs::copy(root().join("testdata/logs/order.csv"), desk.path("log.csv")).unwrap();
    for output in ["--json", "--cases -"] {
        let run = |jobs| {
            desk.run(&format!(
                "conform order.pnml log.csv {output} --jobs {jobs}"
            ))
        };
        assert!(run(1).out.contains("fitness"));
        assert_eq!(run(1).out, run(5).out);
    }
}

#[test]
fn no_cell_of_the_cases_is_a_formula() {
    let desk = desk();
    let ids = [
        "=1+1",
        "+1",
        "-1",
        "@SUM(A1)",
        " =1",
        "&#9;=1",
        "1,=2",
        "&quot;,=2",
    ];
    let event = r#"<event><string key="concept:name" value="=A1;=A2,=A3"/></event>"#;
    let traces =
        ids.map(|id| format!(r#"<trace><string key="concept:name" value="{id}"/>{event}</trace>"#));
    desk.write("risky.xes", &format!("<log>{}</log>", traces.concat()));
    assert_eq!(
        desk.run("conform order.pnml risky.xes --cases out.csv")
            .code,
        0
    );
    let text = desk.read("out.csv");
    let mut table = csv::Reader::from_reader(text.as_bytes());
    let rows: Vec<_> = table.records().map(Result::unwrap).collect();
    assert_eq!(rows.len(), ids.len());
    assert_eq!((&rows[0][0], &rows[7][0]), ("'=1+1", "\",=2"));
    for cell in rows.iter().flatten() {
        assert!(
            !cell.trim_start().starts_with(['=', '+', '-', '@']),
            "{cell}"
        );
    }
    assert!(!text.contains(';'));
}

//! Each filter against a naive one, which works on the rows that the log was written from.

use fastrand::Rng;
use wf2powl_log::{Error, Filter, Keep, Reading};

use crate::{assert_says, read_with, show, warnings};

const LABELS: [&str; 4] = ["a", "b", "c", "d"];
const PEOPLE: [&str; 3] = ["Ann", "Bob", "Zoë"];

struct Row {
    label: &'static str,
    /// Such as `2024-12-31 23:59`, which sorts as text.
    time: String,
    person: Option<&'static str>,
    amount: Option<f64>,
    due: Option<String>,
}

struct Case {
    region: &'static str,
    rows: Vec<Row>,
}

fn day(rng: &mut Rng) -> String {
    rng.choice([
        "2023-12-31",
        "2024-01-01",
        "2024-01-31",
        "2024-02-01",
        "2024-12-31",
    ])
    .unwrap()
    .to_owned()
}

fn moment(rng: &mut Rng) -> String {
    format!(
        "{} {}",
        day(rng),
        rng.choice(["00:00", "12:00", "23:59"]).unwrap()
    )
}

fn random_case(rng: &mut Rng) -> Case {
    let count = rng.usize(1..4);
    let mut rows = Vec::from_iter((0..count).map(|_| Row {
        label: rng.choice(LABELS).unwrap(),
        time: moment(rng),
        person: rng.choice(PEOPLE).filter(|_| rng.bool()),
        amount: Some(f64::from(rng.i32(-4..24)) / 2.0).filter(|_| rng.bool()),
        due: Some(moment(rng)).filter(|_| rng.bool()),
    }));
    rows.sort_by(|a, b| a.time.cmp(&b.time));
    Case {
        region: rng.choice(["north", "south"]).unwrap(),
        rows,
    }
}

fn csv(cases: &[Case]) -> String {
    let mut text = "case,activity,time:timestamp,case:region,org:resource,amount,due\n".to_owned();
    for (name, Case { region, rows }) in cases.iter().enumerate() {
        for row in rows {
            let amount = row
                .amount
                .map_or("NaN".to_owned(), |amount| amount.to_string());
            let (person, due) = (row.person.unwrap_or(""), row.due.as_deref().unwrap_or(""));
            text += &format!(
                "{name},{},{},{region},{person},{amount},{due}\n",
                row.label, row.time
            );
        }
    }
    text
}

type OfRow = Box<dyn Fn(&Case, &Row) -> bool>;
type Naive = Box<dyn Fn(&Case) -> bool>;

fn holds<T: PartialOrd>(a: T, sign: &str, b: T) -> bool {
    match sign {
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        ">=" => a >= b,
        _ => a == b,
    }
}

/// Adds a part of that kind to the filter, and gives its naive twin.
fn add_part(rng: &mut Rng, kind: usize, filter: &mut Filter) -> Naive {
    let label = rng.choice(LABELS).unwrap();
    let sign = rng
        .choice(&["=", "!=", "<", "<=", ">", ">="][..if kind < 2 { 2 } else { 6 }])
        .copied()
        .unwrap();
    // A year, a month, a day or a moment. A time is in it if it starts with the same characters.
    let period = moment(rng)[..rng.choice([4, 7, 10, 16]).unwrap()].to_owned();
    let mut condition = |key: &str, value: String, is_match: OfRow| -> Naive {
        filter
            .conditions
            .push(format!("{key}{sign}{value}").parse().unwrap());
        Box::new(move |case| case.rows.iter().any(|row| is_match(case, row)) != (sign == "!="))
    };
    match kind {
        0 => condition(
            "Region",
            "north".into(),
            Box::new(|case, _| case.region == "north"),
        ),
        1 => {
            let person = rng.choice(PEOPLE).unwrap();
            condition(
                "resource",
                person.into(),
                Box::new(move |_, row| row.person == Some(person)),
            )
        }
        2 => {
            let bound = f64::from(rng.i32(-4..24)) / 2.0;
            condition(
                "amount",
                bound.to_string(),
                Box::new(move |_, row| row.amount.is_some_and(|own| holds(own, sign, bound))),
            )
        }
        3 => condition(
            "due",
            period.clone(),
            Box::new(move |_, row| {
                row.due
                    .as_ref()
                    .is_some_and(|due| holds(&due[..period.len()], sign, &period))
            }),
        ),
        4 => {
            filter.from = Some(period.parse().unwrap());
            Box::new(move |case| case.rows[0].time[..period.len()] >= *period)
        }
        5 => {
            filter.until = Some(period.parse().unwrap());
            Box::new(move |case| case.rows[0].time[..period.len()] <= *period)
        }
        6 => {
            filter.with.push(label.into());
            Box::new(move |case| case.rows.iter().any(|row| row.label == label))
        }
        7 => {
            filter.without.push(label.into());
            Box::new(move |case| case.rows.iter().all(|row| row.label != label))
        }
        _ => {
            filter.ends_with.push(label.into());
            Box::new(move |case| case.rows.last().unwrap().label == label)
        }
    }
}

#[test]
fn each_filter_agrees_with_a_naive_one() {
    let mut decided = [0; 9];
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let cases = Vec::from_iter((0..25).map(|_| random_case(rng)));
        let (mut filter, mut kinds) = (Filter::default(), Vec::from_iter(0..decided.len()));
        rng.shuffle(&mut kinds);
        kinds.truncate(rng.usize(1..4));
        let parts = Vec::from_iter(kinds.iter().map(|&kind| add_part(rng, kind, &mut filter)));
        let kept = Vec::from_iter(
            cases
                .iter()
                .enumerate()
                .filter(|(_, case)| parts.iter().all(|part| part(case))),
        );

        let whole = read_with(csv(&cases), |o| filter.keep_attributes(o)).unwrap();
        let Ok(sliced) = filter.apply(&whole) else {
            // Or a `!=` leaves out nothing.
            let is_idle =
                |part: &Naive| cases.iter().all(part) && format!("{filter:?}").contains("NotEqual");
            assert!(kept.is_empty() || parts.iter().any(is_idle), "seed {seed}");
            continue;
        };
        let shown = kept.iter().map(|(name, case)| {
            format!(
                "{name}: {}",
                Vec::from_iter(case.rows.iter().map(|row| row.label)).join(" ")
            )
        });
        assert_eq!(
            show(&sliced.log),
            Vec::from_iter(shown).join("; "),
            "seed {seed}"
        );
        assert_eq!(sliced.filtered_cases, cases.len() - kept.len());
        if let Some(attribute) = sliced
            .log
            .attributes()
            .iter()
            .find(|a| a.key() == "org:resource")
        {
            for (case, (_, own)) in sliced.log.cases().zip(&kept) {
                let people = case.values(attribute).map(|value| value.to_string());
                assert!(
                    people.eq(own.rows.iter().filter_map(|row| row.person)),
                    "seed {seed}"
                );
            }
        }
        kinds
            .iter()
            .for_each(|&kind| decided[kind] += usize::from(kept.len() < cases.len()));
    }
    assert!(decided.iter().all(|&count| count > 150), "{decided:?}");
}

fn filtered(change: impl FnOnce(&mut Filter)) -> Result<Reading, Error> {
    let file = "Order,Task,When,product,price,paid\n1,a,2024-01-01,bike,10,true\n1,b,2024-01-02,,20,\n2,a,2025-01-01,car,900,false\n";
    let mut filter = Filter::default();
    change(&mut filter);
    filter.apply(&read_with(file, |o| o.attributes = Keep::All)?)
}

fn with_conditions(conditions: &[&str]) -> Result<Reading, Error> {
    filtered(|filter| {
        filter.conditions = conditions
            .iter()
            .map(|text| text.parse().unwrap())
            .collect()
    })
}

#[test]
fn the_columns_that_make_the_log_can_be_asked_about_too() {
    for condition in [
        "Order=2",
        "case:concept:name>1",
        "task!=b",
        "When>=2025",
        "paid=FALSE",
        "price = 9e2",
    ] {
        assert_eq!(
            show(&with_conditions(&[condition]).unwrap().log),
            "2: a",
            "{condition}"
        );
    }
}

#[test]
fn a_filter_that_matches_nothing_says_what_there_is() {
    let said = [
        (
            with_conditions(&["colour=red"]),
            r#"only "paid", "price", "product""#,
        ),
        (
            with_conditions(&["product=Bike"]),
            r#"has the values "bike", "car""#,
        ),
        (with_conditions(&["product!=boat"]), "leaves out no case"),
        (with_conditions(&["price>1000"]), "values from 10 to 900"),
        (
            with_conditions(&["product>3"]),
            "only two numbers or two dates",
        ),
        (
            with_conditions(&["product=car", "price<50"]),
            r#"1 with "product=car", and 1 with "price<50""#,
        ),
        (
            filtered(|f| f.without.push("x".into())),
            r#"no activity "x", only "a", "b""#,
        ),
        (
            filtered(|f| f.from = "2026".parse().ok()),
            "the last at 2025-01-01",
        ),
    ];
    for (result, part) in said {
        assert_says(result.unwrap_err(), part);
    }
    assert_says(
        "01/02/2024".parse::<wf2powl_log::Period>().unwrap_err(),
        "no date such as",
    );
}

#[test]
fn a_column_of_cases_that_varies_is_found_without_its_prefix() {
    let file = "case,activity,case:region\n1,a,N\n1,b,S\n2,a,N\n";
    for key in ["region", "Region", "case:region"] {
        let mut filter = Filter::default();
        filter.conditions.push(format!("{key}=S").parse().unwrap());
        let all = read_with(file, |o| filter.keep_attributes(o)).unwrap();
        assert_eq!(show(&filter.apply(&all).unwrap().log), "1: a b");
    }
}

#[test]
fn a_name_of_two_activities_is_announced() {
    let all = read_with("case,activity\n1,A\n2,B\n3,C\n", |o| {
        o.time = Some("none".into())
    })
    .unwrap();
    let mut filter = Filter::default();
    filter.with.push("B".into());
    filter.aliases.insert("A".into(), "B".into());
    // So far the two are merged into one activity.
    assert!(filter.apply(&all).unwrap().warnings.is_empty());
    filter.aliases.insert("B".into(), "C".into());
    let kept = filter.apply(&all).unwrap();
    assert_eq!(show(&kept.log), "1: A; 2: B");
    assert_says(warnings(&kept).concat(), r#"takes "B" for two activities"#);
}

//! The limits on cases, memory and width.

use wf2powl_log::{Keep, Setting};

use crate::{assert_says, read, read_with, refusal, show};

#[test]
fn whatever_fills_the_memory_is_counted() {
    const LIMIT: u64 = 200_000;
    let many = |piece: &dyn Fn(usize) -> String| String::from_iter((0..20_000).map(piece));
    let in_event = |key: &'static str| {
        let event = |n| {
            format!(r#"<trace><event><string key="{key}" value="{n:0>1000}"/></event></trace>"#)
        };
        format!("<log>{}</log>", String::from_iter((0..500).map(event)))
    };
    let files = [
        format!("<log>{}</log>", many(&|_| "<trace/>".into())),
        format!("<log><trace>{}</trace></log>", many(&|_| "<event/>".into())),
        format!(
            "<log><trace><event>{}</event></trace></log>",
            many(&|n| format!(r#"<int key="{n}" value="1"/>"#))
        ),
        in_event("concept:name"),
        in_event("lifecycle:transition"),
        in_event("note"),
        format!("case,activity\n{}", many(&|n| format!("{},a\n", n % 200))),
        format!(
            "case,activity\n{}",
            String::from_iter((0..500).map(|n| format!("{n:0>1000},a\n")))
        ),
    ];
    for file in files {
        let within =
            |limit| read_with(&file, |o| (o.max_memory, o.attributes) = (limit, Keep::All));
        assert_eq!(
            within(LIMIT).unwrap_err().setting(),
            Some(Setting::MaxMemory),
            "{}",
            &file[..60]
        );
        within(100 * LIMIT).unwrap();
    }
}

#[test]
fn cases_have_a_limit_of_their_own() {
    for file in [
        "<log><trace/><trace/><trace/></log>",
        "case,activity\n1,a\n2,a\n1,b\n3,a\n",
    ] {
        assert_eq!(
            read_with(file, |o| o.max_cases = 2).unwrap_err().setting(),
            Some(Setting::MaxCases)
        );
        read_with(file, |o| o.max_cases = 3).unwrap();
    }
}

#[test]
fn a_header_may_be_long_but_not_endless() {
    let names = String::from_iter((0..20_000).map(|n| format!("remark number {n},")));
    let gap = ",".repeat(20_000);
    let file =
        format!("Title\n{names}case,activity,when\n{gap}1,b,2025-01-02\n{gap}1,a,2025-01-01\n");
    assert!(names.len() > 256 << 10);
    assert_eq!(show(&read(file).log), "1: a b");
    assert_says(
        refusal(format!("case,activity{}\n1,a\n", ",x".repeat(100_000))),
        "more than 100000 cells",
    );
}

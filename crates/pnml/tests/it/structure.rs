use wf2powl_pnml::{ErrorKind, ReadOptions};

use crate::{check, language, read_file, read_net};

fn finals(places: &[(&str, u32)]) -> String {
    let place =
        |(id, tokens): &(&str, u32)| format!("<place idref='{id}'><text>{tokens}</text></place>");
    format!(
        "<finalmarkings><marking>{}</marking></finalmarkings>",
        String::from_iter(places.iter().map(place))
    )
}

#[test]
fn pages_references_modules_and_prefixes_make_one_net() {
    check(
        "i>a>r2 <page id='1'> (i) [a] <page id='2'> (p) [b] </page></page> <page id='3'> (o) \
         <referencePlace id='r2' ref='r1'/><referencePlace id='r1' ref='p'/>\
         <referenceTransition id='rb' ref='b'/> p>b rb>o </page>",
        "ab",
    );
    let module = format!(
        "<x:pnml xmlns:x='y'><x:module><ports/><x:net> (i) (o) [a] [b] i>a>o>b>o </x:net> {} </x:module></x:pnml>",
        finals(&[("o", 1)])
    );
    assert_eq!(
        language(read_file(&module, &ReadOptions::default())).0,
        "a|ab|abb|abbb"
    );
}

#[test]
fn the_user_picks_one_of_several_nets() {
    let file = "<pnml><net id='x'><name><text>First</text></name> (i) (o) [a] i>a>o </net>\
                <net id='y'> (i) (o) [b] i>b>o </net><net id='broken'> <place/> </net><net id='empty'/></pnml>";
    let pick = |wanted: Option<&str>| {
        let mut options = ReadOptions::default();
        options.select = wanted.map(str::to_owned);
        read_file(file, &options)
    };
    for (wanted, traces) in [("x", "a"), ("First", "a"), ("y", "b"), ("2", "b")] {
        assert_eq!(language(pick(Some(wanted))).0, traces);
    }
    let listed = r#"the file holds 3 nets: 1. "First" (id "x"), 2. "y", 3. "broken""#;
    assert_eq!(pick(None).unwrap_err().to_string(), listed);
    assert_eq!(pick(Some("z")).unwrap_err().kind(), ErrorKind::Selection);
    assert_eq!(pick(Some("broken")).unwrap_err().kind(), ErrorKind::Invalid);
}

#[test]
fn absent_or_empty_markings_follow_from_the_structure() {
    for marking in [
        String::new(),
        finals(&[]),
        finals(&[("i", 0), ("o", 0)]),
        finals(&[("o", 1)]),
    ] {
        let net = read_net(&format!("(i) (o) [a] i>a>o {marking}"))
            .unwrap()
            .net;
        assert_eq!((net.place_count(), net.transition_count()), (2, 1));
    }
}

#[test]
fn declared_markings_are_honoured() {
    let both = format!(
        "(i*) (j*) (p) (q) [a] [b] i>a>p j>b>q {}",
        finals(&[("p", 1), ("q", 1)])
    );
    check(&both, "ab|ba");
    let net = read_net(&both).unwrap().net;
    assert_eq!(
        net.transitions().filter(|&t| net.is_auxiliary(t)).count(),
        2
    );
    check(
        &format!("(p*) (q) [a] [b] p>a>q>b>p {}", finals(&[("q", 1)])),
        "a|aba",
    );
    check(
        "(p*) <place id='q'><finalMarking><text>1</text></finalMarking></place> [a] [b] p>a>q>b>p",
        "a|aba",
    );
    check(
        &format!(
            "(i) (p) (q) [a] [b] i>a>p>b>q {} {}",
            finals(&[("p", 1)]),
            finals(&[("q", 1)])
        ),
        "a|ab",
    );
}

#[test]
fn several_sinks_end_when_every_token_is_in_one() {
    for (net, traces) in [
        ("(i) (x) (y) [a] [b] i>a>x i>b>y", "a|b"),
        ("(i) (p) (x) (y) [a] [b] i>a>x a>p>b>y", "ab"),
        (
            "(i) (p) (q) (x) (y) [a] [b] [c] [d] i>a>p>c>x i>b>p b>q>d>y",
            "ac|bcd|bdc",
        ),
    ] {
        assert_eq!(language(read_net(net)), (traces.to_owned(), 1));
    }
}

#[test]
fn a_woped_operator_happens_once() {
    let half = |n| format!("<transition id='t_op_{n}'><name><text>x</text></name></transition>");
    let halves = String::from_iter((1..=4).map(half));
    for centre in ["CENTER_PLACE_t", "P_CENTER_t"] {
        let arcs = format!("p>t_op_1>{centre}>t_op_3>r q>t_op_2>{centre}>t_op_4>o");
        check(
            &format!(
                "(i) (p) (q) (r) (o) ({centre}) [a] [b] [c] {halves} i>a>p i>b>q r>c>o {arcs}"
            ),
            "ax|axc|bx|bxc",
        );
    }
}

#[test]
fn a_woped_subprocess_replaces_its_transition() {
    let outer = "(i) (p) (o) [a] [sub] i>a>p>sub>o";
    let inner = "<page id='deep'><net> (m) (o) [c] [d] m>c>o m>d>o </net></page>";
    check(
        &format!(
            "{outer} <page id='sub'><net> (p) (m) (o) [b] [deep] p>b>m>deep>o {inner} </net></page>"
        ),
        "abc|abd",
    );
    check(
        &format!("<page id='sub'><net> (p) (o) [b] p>b>o </net></page> {outer}"),
        "ab",
    );
    check(
        &format!("{outer} <page id='sub'><net> (p) (o) </net></page>"),
        "asub",
    );
    for (page, cause) in [
        ("(p) (x) [b] p>b>x", "lacks the place \"o\""),
        ("(i) (p) (o) [b] p>b>o", "two nodes"),
    ] {
        let error = read_net(&format!(
            "{outer} <page id='sub'><net> {page} </net></page>"
        ))
        .unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn pipe_and_yasper_have_forms_of_their_own() {
    check(
        "<place id='i'><initialMarking><value>Default,1</value></initialMarking></place>\
         <place id='o'><initialMarking><value>Default,0</value></initialMarking></place> [a] a>o \
         <arc source='i' target='a'><inscription><value>Default,1</value></inscription><type value='normal'/></arc>",
        "a",
    );
    let with = |id: &str, more: &str| {
        format!("<transition id='{id}'><name><text>{id}</text></name>{more}</transition>")
    };
    let flag = |name: &str| {
        format!("<toolspecific tool='Yasper'><{name}><text>true</text></{name}></toolspecific>")
    };
    let (a, x) = (
        with("a", &flag("emitor")),
        with("x", "<type><text>XOR</text></type>"),
    );
    let (b, c) = (with("b", &flag("collector")), with("c", &flag("collector")));
    check(
        &format!("(p) (q) (r) {a} {x} {b} {c} a>p>x>q>b x>r>c"),
        "axb|axc",
    );
    check(
        "(i) (p) (q) (r) (o) [a] [b] [c] i>a>p>b>r>c>o a>q>c <arc source='q' target='b'><type><text>biflow</text></type></arc>",
        "abc",
    );
}

#[test]
fn guards_get_one_warning_and_timing_none() {
    let net = |guard: &str| {
        let t = |id| {
            format!(
                "<transition id='{id}' guard='{guard}'><rate><value>2</value></rate></transition>"
            )
        };
        language(read_net(&format!(
            "(i) (o) {} {} i>a>o i>b>o",
            t("a"),
            t("b")
        )))
    };
    assert_eq!(net("x&gt;1"), ("a|b".to_owned(), 1));
    assert_eq!(net("true"), ("a|b".to_owned(), 0));
}

#[test]
fn priorities_that_differ_and_capacities_get_a_warning() {
    let warnings = |capacity, priority| {
        let t = |id, n| {
            format!("<transition id='{id}'><priority><value>{n}</value></priority></transition>")
        };
        let i = format!("<place id='i'><capacity><value>{capacity}</value></capacity></place>");
        language(read_net(&format!(
            "{i} (o) {} {} i>a>o i>b>o",
            t("a", 1),
            t("b", priority)
        )))
        .1
    };
    assert_eq!([warnings(0, 1), warnings(0, 2), warnings(1, 2)], [0, 1, 2]);
}

#[test]
fn deep_pages_and_subprocesses_need_no_stack() {
    let depth = 10_000;
    let level = |i| format!("<page id='t{}'><net> (i) (o) [t{i}] i>t{i}>o ", i - 1);
    let levels = String::from_iter((1..=depth).map(level)) + &"</net></page>".repeat(depth);
    let test = move || {
        check(
            &format!("(i) (o) [t0] i>t0>o {levels}"),
            &format!("t{depth}"),
        )
    };
    std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

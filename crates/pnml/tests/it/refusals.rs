use wf2powl_pnml::ErrorKind::{Invalid, Malformed, NotWorkflowNet, Unsupported};

use crate::read_net;

#[test]
fn each_refusal_names_its_cause_and_its_line() {
    let arc = |content: &str| format!("[b] b>o <arc source='i' target='b'>{content}</arc>");
    for (addition, kind, cause) in [
        (
            &*arc("<inscription><text>2</text></inscription>"),
            Unsupported,
            "has weight 2",
        ),
        (
            &arc("<inscription><text>n</text></inscription>"),
            Unsupported,
            "is no count",
        ),
        (
            &arc("<inscription><value>Red,1,Blue,0</value></inscription>"),
            Unsupported,
            "coloured",
        ),
        (&arc("<hlinscription/>"), Unsupported, "coloured"),
        (
            &arc("<arctype><text>reset</text></arctype>"),
            Unsupported,
            "of type \"reset\"",
        ),
        (
            &arc("<type><text>inhibitor</text></type>"),
            Unsupported,
            "of type \"inhibitor\"",
        ),
        (
            &arc("<type value='inhibitor'/>"),
            Unsupported,
            "of type \"inhibitor\"",
        ),
        ("i>a", Unsupported, "is doubled"),
        (
            "<transition id='b'><joinType><text>OR</text></joinType></transition>",
            Unsupported,
            "OR",
        ),
        (
            "<place id='p'><initialMarking><text>2</text></initialMarking></place>",
            Unsupported,
            "2 tokens",
        ),
        ("a>x", Invalid, "no place or transition has the id \"x\""),
        ("i>o", Invalid, "joins two places"),
        ("(a)", Invalid, "two nodes have the id \"a\""),
        ("<place/>", Invalid, "has no id"),
        (
            "<referencePlace id='r' ref='r'/>",
            Invalid,
            "leads to no place",
        ),
        (
            "<referencePlace id='r' ref='a'/>",
            Invalid,
            "leads to no place",
        ),
        (
            "<finalmarkings><marking><place idref='a'/></marking></finalmarkings>",
            Invalid,
            "no place",
        ),
        ("[b] i>b", NotWorkflowNet, "no arc leads out of \"b\""),
        (
            "[b] [c] b>o i>c",
            NotWorkflowNet,
            "no arc leads into \"b\"; no arc leads out of \"c\"",
        ),
        (
            "<place id='p'><hlinitialMarking/></place>",
            Unsupported,
            "coloured",
        ),
        ("<instance/>", Unsupported, "instances of modules"),
        (
            "(p) [b] i>b>p>b",
            NotWorkflowNet,
            "no path leads to the end from",
        ),
        ("<place id='p'>", Malformed, "closed as"),
    ] {
        let error = read_net(&format!("(i) (o) [a] i>a>o \n {addition}")).unwrap_err();
        assert!(
            error.kind() == kind && error.message().contains(cause),
            "{addition}: {error}"
        );
        assert_eq!(error.location().unwrap().line, 2, "{error}");
        assert!(error.hint().is_some());
    }
}

#[test]
fn a_cut_off_file_is_never_a_net() {
    let file = crate::xml("<pnml><net> (i) (o) [a] i>a>o </net></pnml>");
    for length in 0..file.len() {
        let error = wf2powl_pnml::read(&file.as_bytes()[..length], &Default::default());
        assert_eq!(error.unwrap_err().kind(), Malformed);
    }
}

#[test]
fn a_high_level_net_is_refused_by_its_type() {
    let file = "<net type='http://www.pnml.org/version-2009/grammar/symmetricnet'> (i) (o) [a] i>a>o </net>";
    let error = crate::read_file(file, &Default::default()).unwrap_err();
    assert_eq!(error.message(), "coloured nets are not supported");
}

#[test]
fn a_net_without_a_start_or_an_end_is_told_which_marking_it_needs() {
    for (net, hint) in [
        ("(i) (j) (o) [a] i>a>o j>a", "put a token"),
        ("(p*) (q) [a] [b] p>a>q>b>p", "a final marking"),
    ] {
        let error = read_net(net).unwrap_err();
        assert!(error.hint().unwrap().contains(hint), "{error}");
    }
}

#[test]
fn an_empty_net_is_refused() {
    assert_eq!(
        read_net("").unwrap_err().message(),
        "not a workflow net: it has no transition"
    );
}

use wf2powl_pnml::{ReadOptions, Unnamed};

use crate::{check, language, read_file};

fn after_a(content: &str) -> String {
    format!("(i) (p) (o) [a] <transition id='t'>{content}</transition> i>a>p>t>o")
}

#[test]
fn each_mark_hides_a_named_transition() {
    for (mark, traces) in [
        (
            "<toolspecific tool='ProM' version='6.4' activity='$invisible$'/>",
            "a",
        ),
        (
            r"<toolspecific tool='ProM' version='6.4' activity='t\n\n$invisible$'/>",
            "a",
        ),
        (
            "<toolspecific tool='ProM' version='6.4' activity='b'/>",
            "ab",
        ),
        (
            "<toolspecific tool='ProM' version='6.4' localNodeID='1'/>",
            "ab",
        ),
        (
            "<toolspecific tool='ProM' version='5.2'></toolspecific>",
            "a",
        ),
        (
            "<toolspecific tool='ProM' version='5.2'><logevent><name>x</name></logevent></toolspecific>",
            "ab",
        ),
        (
            "<toolspecific tool='StochasticPetriNet'><property key='invisible'>true</property></toolspecific>",
            "a",
        ),
        (
            "<toolspecific tool='StochasticPetriNet'><property key='invisible'>false</property></toolspecific>",
            "ab",
        ),
        (
            "<toolspecific tool='StochasticPetriNet'><property key='priority'>1</property></toolspecific>",
            "ab",
        ),
        ("<silent>true</silent>", "a"),
        ("<silent>false</silent>", "ab"),
    ] {
        check(
            &after_a(&format!("<name><text>b</text></name>{mark}")),
            traces,
        );
    }
}

#[test]
fn names_are_trimmed_and_otherwise_kept() {
    for (name, traces) in [
        ("", "a"),
        ("<name><text/></name>", "a"),
        ("<name> <graphics/> </name>", "a"),
        ("<name><text>b$invisible$</text></name>", "a"),
        ("<name><text>tau</text></name>", "atau"),
        (
            "<name><graphics/><text>\n b  &amp;<![CDATA[<c]]>\t</text></name>",
            "ab  &<c",
        ),
        ("<name><value>b</value></name>", "ab"),
        ("<name>b</name>", "ab"),
    ] {
        check(&after_a(name), traces);
    }
}

#[test]
fn ids_are_labels_if_nothing_is_named_or_on_request() {
    let nameless = "(i) (o) <transition id='t'/> i>t>o";
    let marked = "(i) (p) (o) <transition id='s'><silent>true</silent></transition> <transition id='t'/> i>s>p>t>o";
    for (net, unnamed, traces) in [
        (nameless, Unnamed::Auto, "t"),
        (nameless, Unnamed::Silent, ""),
        (marked, Unnamed::Auto, ""),
        (marked, Unnamed::Id, "t"),
        (&after_a(""), Unnamed::Id, "at"),
    ] {
        let mut options = ReadOptions::default();
        options.unnamed = unnamed;
        assert_eq!(
            language(read_file(&format!("<net> {net} </net>"), &options)).0,
            traces
        );
    }
}

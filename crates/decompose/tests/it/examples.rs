//! The nets that the paper discusses, and those that force a departure from its text.

use wf2powl_decompose::{Error, Fallback, Options, decompose, paper};
use wf2powl_model::Vertex;
use wf2powl_properties::nets::{Class, hold_for};
use wf2powl_testkit::{brute, net};

const LONG_TERM_DEPENDENCY: &str =
    "i -a-> p1 p3; i -b-> p1 p4; p1 -c-> p2; p2 p3 -d-> o; p2 p4 -e-> o";
const NEEDS_PREPROCESSING: &str = "i -a-> p q; p -b-> r; q -c-> s; p q -d-> r s; r s -e-> o";

fn with(fallback: Fallback) -> Options {
    let mut options = Options::default();
    options.fallback = fallback;
    options
}

#[test]
fn the_papers_failures_take_few_activities() {
    let failures = [
        (LONG_TERM_DEPENDENCY, 6),
        (
            "i -a-> p1 p2; p1 -b-> p3; p2 -c-> p5 p8; p2 -d-> p5 p7; p3 p5 -e-> p6; p7 -f-> p8; p6 p8 -g-> o",
            9,
        ),
        (
            "i -a-> p2 p3; p2 -b-> p4; p3 -c-> p5; p4 p5 -d-> p6; p6 -e-> p2 p5; p6 -_-> o",
            6,
        ),
        (
            "i -_-> p3 p4; p1 -a-> p2 p3; p1 -d-> p4 p5; p2 -b-> p7; p3 -c-> p6; p4 -e-> p7; \
          p5 -f-> p6; p6 p7 -g-> p8; p8 -_-> p1; p8 -_-> o",
            9,
        ),
    ];
    for (text, most) in failures {
        let net = net(text);
        assert_eq!(hold_for(&net), Ok(Class::NotSeparable));
        assert_eq!(paper::convert(&net).unwrap(), None);
        let model = decompose(&net, &Options::default()).unwrap().model;
        assert!(model.activity_count() <= most, "{model}");
    }
}

#[test]
fn a_mutex_with_a_loop_converts_exactly() {
    let net = net(
        "i -s-> a0 b0 m; a0 m -a1-> u1; u1 -a2-> m u2; u2 -again-> a0; \
                   b0 m -b1-> v1; v1 -b2-> m v2; m u2 v2 -j-> o",
    );
    let model = decompose(&net, &Options::default()).unwrap().model;
    assert_eq!(brute::same_language(&net, &model.to_net()), Some(true));
}

#[test]
fn the_repairs_make_algorithm_3_complete_on_their_nets() {
    let nets = [
        "i -a-> o; i -b-> o",
        "i -a-> p; p -b-> p; p -c-> o",
        "i -s-> p q; p -a-> p; q -b-> r; p r -j-> o",
        "i -s-> p; p -a-> p1 p2; p1 -b-> p3 p4; p2 p3 -c-> p5; p4 p5 -d-> q; q -r-> p; q -e-> o",
        "i -a-> p q; i -b-> p q; p -c-> r; q -d-> s; r s -e-> o; r s -f-> o",
    ];
    for text in nets {
        let model = paper::convert(&net(text)).unwrap().expect(text);
        assert_eq!(
            brute::same_language(&net(text), &model.to_net()),
            Some(true),
            "{text}"
        );
    }
}

#[test]
fn a_partial_overlap_needs_the_overlap_rules() {
    let (net, mut options) = (net(NEEDS_PREPROCESSING), with(Fallback::Fail));
    assert_eq!(decompose(&net, &options).unwrap().model.activity_count(), 5);
    options.preprocess = false;
    assert!(matches!(
        decompose(&net, &options),
        Err(Error::NotSeparable(_))
    ));
}

#[test]
fn a_fallback_is_confined_to_the_smallest_region() {
    let net = net(&format!(
        "s -x-> i u; u -y-> v; {LONG_TERM_DEPENDENCY}; o v -z-> end"
    ));
    for fallback in [Fallback::Exact, Fallback::Hybrid, Fallback::Approximate] {
        let result = decompose(&net, &with(fallback)).unwrap();
        let [region] = &result.regions[..] else {
            panic!("{:?}", result.regions)
        };
        assert_eq!(result.fallback, Some(fallback));
        assert_eq!(region.activities, ["a", "b", "c", "d", "e"]);
        assert_eq!(region.growth, usize::from(fallback == Fallback::Exact));
    }
}

#[test]
fn an_approximation_names_a_trace_that_it_adds() {
    let result = decompose(&net(LONG_TERM_DEPENDENCY), &with(Fallback::Approximate)).unwrap();
    let trace = result.added_trace.unwrap().concat();
    assert!(trace == "ace" || trace == "bcd", "{trace}");
}

#[test]
fn algorithm_2_hides_concurrency_in_one_part_of_the_execution_flow() {
    let net = net("i -s-> p q; p -a-> r; q -b-> u; r u -j-> v; v -x-> o; v -y-> o");
    let partition = paper::partition_choice_graph(&net);
    assert!(partition.is_concurrency_hiding());
    let sizes: Vec<usize> = partition.parts().iter().map(Vec::len).collect();
    assert_eq!(sizes, [4, 1, 1]);

    let mut flow = partition.execution_flow();
    flow.sort();
    let [both, x, y] = [0, 1, 2].map(Vertex::Child);
    let (start, end) = (Vertex::Start, Vertex::End);
    assert_eq!(
        flow,
        [(start, both), (both, x), (both, y), (x, end), (y, end)]
    );
    assert_eq!(partition.project(0).unwrap().net.transition_count(), 4);
}

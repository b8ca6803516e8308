"""A hint names only keywords of the function that gives it."""

import inspect
import re
import warnings

import pandas
import pytest
from support import ROOT, build, case

import wf2powl
from wf2powl._hints import fitted

FUNCTIONS = [it for name in wf2powl.__all__ if inspect.isfunction(it := getattr(wf2powl, name))]

HEAVY = build(("i", "a", "o"))
next(iter(HEAVY[0].arcs)).weight = 2
TWO_TREES = b"<ptml>%s</ptml>" % b"".join(
    b'<processTree id="%d"><manualTask id="a" name="a"/></processTree>' % n for n in (1, 2)
)
HIDDEN = b"""<pnml><net id="n"><place id="i"/><place id="o"/>
<transition id="t"><name><text>tau</text></name></transition>
<arc id="a" source="i" target="t"/><arc id="b" source="t" target="o"/></net></pnml>"""
MODELS = [case("order"), case("half-fed-join"), case("mutex"), HEAVY, TWO_TREES, HIDDEN]
LOGS = [
    [["no such activity"]],
    pandas.DataFrame({"x": ["1"], "y": ["a"]}),
    pandas.DataFrame({"case:concept:name": ["1"], "y": ["a"]}),
    b"case,activity,time\n1,a,01/02/2024\n1,b,02/01/2024\n",
    ROOT / "testdata" / "logs" / "order.csv",
]


def messages(function, **arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            function(**arguments)
            raised = []
        except wf2powl.Error as error:
            raised = [str(error)]
    return raised + [str(warning.message) for warning in caught]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_hints_name_only_the_keywords_of_their_function(function):
    parameters = inspect.signature(function).parameters
    named = set()
    for model, log in [(it, LOGS[0]) for it in MODELS] + [(MODELS[0], it) for it in LOGS]:
        given = dict.fromkeys(["source", "net", "model", "petri_net", "a", "b"], model)
        for budget in {}, {"max_states": 1}:
            offered = {**given, "log": log, **budget}
            arguments = {key: value for key, value in offered.items() if key in parameters}
            for message in messages(function, **arguments):
                named.update(re.findall(r"(\w+)=", message.partition("\nhint: ")[2]))
    assert named <= set(parameters)
    assert named or len(parameters) == 1


def test_a_hint_keeps_the_clauses_that_apply():
    hint = 'use fallback="hybrid" or fallback="exact", or raise max_states=N, and wait'
    for keywords, kept in [
        ("fallback, max_states", hint),
        ("fallback", 'use fallback="hybrid" or fallback="exact"'),
        ("max_states", "raise max_states=N, and wait"),
        ("", None),
    ]:
        # A function of the package that has just these keywords.
        scope = {"__name__": "wf2powl.sample", "fitted": fitted, "hint": hint}
        function = eval(f"lambda {keywords}: fitted(hint)", scope)
        assert function(*keywords.split()) == kept


def test_a_stand_in_has_its_own_names():
    found = messages(wf2powl.fitness_alignments, log=LOGS[2], petri_net=case("order"))
    assert "activity_key=COLUMN" in found[0]


def test_a_result_refers_to_its_call():
    with pytest.raises(wf2powl.UndecidedError, match="hint: repeat the call"):
        bool(wf2powl.check(case("mutex"), max_states=1))

"""Other tools read the files that we write."""

import json
import re
from pathlib import Path

import ebi
import pm4py
import pytest
from support import ROOT

import wf2powl

LABELS = ["Check customer's order", "Amount > 5", 'Say "yes"', "Prüfung € 😀"]


def sequence(labels: list[str]) -> wf2powl.Model:
    nodes = [{"id": f"t{i}", "type": "activity", "label": text} for i, text in enumerate(labels)]
    edges = [{"source": f"t{i - 1}", "target": f"t{i}"} for i in range(1, len(labels))]
    model = {"type": "partial_order", "nodes": nodes, "edges": edges}
    file = {"format": "powl-json", "format_version": "1.0", "model": model}
    return wf2powl.convert(json.dumps(file).encode())


def test_pm4py_reads_the_labels_and_markings(tmp_path: Path) -> None:
    labels = [*LABELS, "R&D <\"new\"> 'x'"]
    for name in ("a.pnml", "a.ptml"):
        sequence(labels).save(tmp_path / name)
    net, initial, final = pm4py.read_pnml(str(tmp_path / "a.pnml"))
    assert sorted(t.label for t in net.transitions) == sorted(labels)
    assert [place.name for place in [*initial, *final]] == ["source", "sink"]
    assert [leaf.label for leaf in pm4py.read_ptml(str(tmp_path / "a.ptml")).children] == labels


@pytest.mark.parametrize("format", ["pnml", "ptml"])
def test_ebi_reads_the_labels(format: str) -> None:
    net = ebi.convert_labelled_petri_net(sequence(LABELS).to_string(format))
    assert sorted(re.findall("^label (.*)$", net, re.MULTILINE)) == sorted(LABELS)


def test_choice_graphs_stay_apart_in_a_powl_file() -> None:
    # `powl.convert_to_bpmn` backtracks on the one large graph that these loops would make.
    model = wf2powl.convert(ROOT / "testdata" / "reported" / "choice-of-7-loops.ptml")
    children = json.loads(model.to_json())["model"]["nodes"]
    assert [child["type"] for child in children] == ["choice_graph"] * 7

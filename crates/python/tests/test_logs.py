"""Reading, slicing and saving logs."""

import datetime as dt
import pickle

import numpy
import pandas
import pm4py
import polars
import pytest
import r4pm
from support import ROOT

import wf2powl

EXPORTS = ROOT / "testdata" / "logs" / "exports"
ABC = EXPORTS / "abc.bpmn"
DAYS = [dt.date(2024, 1, day) for day in (15, 13, 14)]
MOMENTS = [dt.datetime(2024, 1, 13, hour) for hour in (11, 9, 10)]
CLOCKS = [moment.time() for moment in MOMENTS]
MIDNIGHTS = pandas.to_datetime(["2024-01-13"] * 3)
NANOS = pandas.to_datetime([1_700_000_000_000_000_000 + n for n in (3, 1, 2)])

ORDERS = {
    "case": ["1", "1", "1", "2", "2", "3"],
    "activity": ["a!", "B", "C", "a!", "Call", "B"],
    "time": [dt.datetime(2024 + n // 3, 1, 1 + n) for n in range(6)],
    "case:product": ["bike", "bike", "bike", "car", "car", "bike"],
    "amount": [100.5, None, None, 9000.0, None, 20.0],
    "org:resource": ["Ann", "=Bob", None, "Ann", "Zoë <&>", "Eve"],
}


def trace(log, **keywords):
    return wf2powl.read_log(log, **keywords).summary["commonest_variants"][0]["trace"]


@pytest.mark.parametrize(
    "times",
    [
        {"date": pandas.array(DAYS, dtype="date32[pyarrow]")},
        {"date": pandas.array(MOMENTS, dtype="timestamp[ms, tz=Asia/Tokyo][pyarrow]")},
        {"date": DAYS},
        {"date": pandas.Categorical(MOMENTS)},
        {"date": pandas.Series([numpy.datetime64(day) for day in DAYS], dtype=object)},
        {"timestamp": NANOS},
        {"timestamp": NANOS.astype(object)},
        {"date": MIDNIGHTS, "time": CLOCKS},
        {"date": MIDNIGHTS.tz_localize("Asia/Kolkata"), "time": CLOCKS},
        {"date": MIDNIGHTS, "time": pandas.to_timedelta([11, 9, 10], unit="h")},
    ],
)
def test_typed_times_of_pandas_order_the_events_whatever_the_format(times) -> None:
    frame = pandas.DataFrame({"case": "1", "activity": list("CAB"), **times})
    assert wf2powl.conform(ABC, frame).cost == 0
    assert wf2powl.conform(ABC, frame, time_format="%d/%m/%Y").cost == 0


@pytest.mark.parametrize(
    "times", [{"date": DAYS}, {"when": MOMENTS}, {"date": DAYS[:1] * 3, "time": CLOCKS}]
)
def test_typed_times_of_polars_and_of_plain_rows_do_too(times) -> None:
    frame = polars.DataFrame({"case": ["1"] * 3, "activity": list("CAB"), **times})
    for log in frame, frame.to_dicts():
        assert trace(log, time_format="%d/%m/%Y") == list("ABC")


def test_lengths_of_time_give_the_order_and_zones_are_heeded() -> None:
    frame = pandas.DataFrame({"case": "1", "activity": list("CAB")})
    with pytest.warns(wf2powl.ReadWarning, match="only the order"):
        assert trace(frame.assign(timestamp=pandas.to_timedelta([30, 1, 2], unit="h"))) == list(
            "ABC"
        )
    zones = [dt.timezone(dt.timedelta(hours=hours)) for hours in (-1, 5, 0)]
    assert trace(frame.assign(timestamp=[MOMENTS[0].replace(tzinfo=z) for z in zones])) == list(
        "ABC"
    )


def test_an_unused_column_is_never_turned_to_text() -> None:
    class Touchy:
        def __str__(self) -> str:
            raise AssertionError("touched")

    columns = {"case": ["1"] * 3, "activity": list("CAB"), "time": MOMENTS, "n": [1, 2, 3]}
    touchy = [Touchy() for _ in range(3)]
    frames = [
        pandas.DataFrame(
            {**columns, "x": touchy, "y": pandas.Series(["\ud800"] * 3, dtype=object)}
        ),
        polars.DataFrame(
            {**columns, "x": polars.Series(touchy, dtype=polars.Object), "y": [[1]] * 3}
        ),
    ]
    for frame in frames:
        assert wf2powl.conform(ABC, frame, where="n=2").cost == 0


def sources():
    frame = pandas.DataFrame(ORDERS)
    names = {"case": "case:concept:name", "activity": "concept:name", "time": "time:timestamp"}
    traces = pm4py.convert_to_event_log(frame.rename(columns=names))
    return [frame, polars.DataFrame(ORDERS), frame.to_csv().encode(), traces]


@pytest.mark.parametrize(
    ("keywords", "cases"),
    [
        ({"where": "product=bike"}, ["1", "3"]),
        ({"where": ["amount>=100", "resource!==Bob"]}, ["2"]),
        ({"where": {"amount": 20}}, ["3"]),
        ({"from_": "2025", "until": dt.date(2025, 1, 4)}, ["2"]),
        ({"with_": "B", "without": ["C"]}, ["3"]),
        ({"ends_with": ["C", "Call"]}, ["1", "2"]),
    ],
)
def test_every_source_can_be_filtered(keywords, cases) -> None:
    for source in sources():
        for log in source, wf2powl.read_log(source):
            result = wf2powl.conform(ABC, log, labels={"a!": "A"}, **keywords)
            assert [row.case for row in result.cases] == cases


def test_labels_are_suggested_applied_and_ignored(tmp_path) -> None:
    frame, path = pandas.DataFrame(ORDERS), tmp_path / "labels.csv"
    before = wf2powl.conform(ABC, frame)
    assert before.unmatched_labels == {"log": ["Call", "a!"], "model": ["A"]}
    assert before.suggest_labels(path) == {"Call": None, "a!": "A"}
    for labels in path, before.suggest_labels():
        assert wf2powl.conform(ABC, frame, labels=labels).cost == 0 + 3 + 2
    result = wf2powl.conform(ABC, frame, labels=path, ignore="^C")
    assert result.cost == 0 + 1 + 1
    assert pickle.loads(pickle.dumps(result)).nodes == result.nodes


def test_a_log_shows_what_is_in_it() -> None:
    log = wf2powl.read_log(polars.DataFrame(ORDERS), where="product=bike")
    assert log.activity_counts == {"B": 2, "C": 1, "a!": 1}
    assert repr(log) == "<EventLog cases=2, events=4, activities=3, variants=2>"
    assert (log.summary["filtered_cases"], log.summary["durations"]["max"]) == (1, 2 * 86400)
    types = [(each["key"], each["scope"], each["type"]) for each in log.summary["attributes"]]
    assert types[:2] == [("product", "case", "text"), ("amount", "event", "float")]
    assert "commonest variants" in str(log)
    assert trace(EXPORTS / "workbook.xlsx", sheet="Sheet") == list("ABC")


def test_mistakes_say_what_there_is() -> None:
    frame = pandas.DataFrame(ORDERS)
    for source in sources():
        with pytest.raises(wf2powl.InvalidInputError, match='"amount", "org:resource", "product"'):
            wf2powl.conform(ABC, source, where="colour=red")
    with pytest.raises(wf2powl.InvalidInputError, match="max_cases=N"):
        wf2powl.read_log(frame, max_cases=2)
    with pytest.raises(ValueError, match=r"from_: .* is no date"):
        wf2powl.read_log(frame, from_="01/02/2024")
    with pytest.raises(ValueError, match="read already"):
        wf2powl.read_log(wf2powl.read_log(frame), activity="amount")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["a.xes", "a.xes.gz", "a.csv", "a.csv.gz"])
def test_peers_read_a_saved_log(name, tmp_path) -> None:
    path = str(tmp_path / name)
    wf2powl.read_log(pandas.DataFrame(ORDERS)).save(path)
    resources = ORDERS["org:resource"]
    if "xes" in name:
        frames = [pm4py.read_xes(path), r4pm.df.import_xes(path)[0].to_pandas()]
    else:
        frames = [pm4py.format_dataframe(pandas.read_csv(path))]
        resources = ["'=Bob" if resource == "=Bob" else resource for resource in resources]
    for frame in frames:
        found = frame.astype(object).where(frame.notna(), None).to_dict("list")
        assert (found["case:concept:name"], found["concept:name"]) == (
            ORDERS["case"],
            ORDERS["activity"],
        )
        assert [time.replace(tzinfo=None) for time in found["time:timestamp"]] == ORDERS["time"]
        assert (found["case:product"], found["amount"]) == (
            ORDERS["case:product"],
            ORDERS["amount"],
        )
        assert found["org:resource"] == resources

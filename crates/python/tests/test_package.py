"""The installed package, and its manual."""

import re
import subprocess
import sys
from importlib import metadata, resources

import pytest
from support import ROOT, case

import wf2powl


def test_it_needs_and_imports_no_other_package() -> None:
    script = f"""
import sys
before = set(sys.modules)
import wf2powl
wf2powl.convert({str(case("order"))!r}, verify=True)._repr_svg_()
print({{name.split(".")[0] for name in set(sys.modules) - before}} - sys.stdlib_module_names)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "{'wf2powl'}\n"
    assert not metadata.requires("wf2powl")


def test_it_ships_its_types_and_its_version() -> None:
    files = {file.name for file in resources.files("wf2powl").iterdir()}
    assert {"py.typed", "_native.pyi"} <= files
    assert wf2powl.__version__ == metadata.version("wf2powl")


def test_the_samples_in_the_manual_print_what_it_says(
    capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch
) -> None:
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    code, output = (
        "".join(re.findall(rf"^```{kind}\n(.*?)^```", manual, re.DOTALL | re.MULTILINE))
        for kind in ("python", "text")
    )
    assert output
    monkeypatch.chdir(ROOT)
    exec(code, {"__name__": "__main__"})
    assert capsys.readouterr().out == output

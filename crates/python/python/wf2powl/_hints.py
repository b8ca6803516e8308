"""Hints that fit the function which the user called.

The native module words a hint for its cause, whichever function meets it. So the clauses that name
a keyword which that function lacks are taken out here.
"""

import inspect
import re

# A keyword as hints name it: "name=" or "set name to".
_KEYWORD = re.compile(r"\b[a-z_]+(?==)|(?<=\bset )[a-z_]+(?= to )")
# A further clause is one that names a keyword; any other belongs to the one before it.
_JOINT = re.compile(r"(, (?:or|and) )(?=[^,]*=)")
# What the stand-ins for pm4py call a keyword.
_SYNONYMS = {"case": "case_id_key", "activity": "activity_key"}
_LINE = "\nhint: "


def entry() -> tuple[set[str], int]:
    """The keywords of the function by which the package was entered, and its frames since then."""
    frame, keywords, depth = inspect.currentframe(), set[str](), -1
    while frame and frame.f_globals.get("__name__", "").startswith("wf2powl."):
        code = frame.f_code
        keywords = set(code.co_varnames[: code.co_argcount + code.co_kwonlyargcount])
        frame, depth = frame.f_back, depth + 1
    return keywords, depth


def fitted(hint: str | None) -> str | None:
    """What the caller can follow of a hint, if anything."""
    keywords, _ = entry()

    def own_name(match: re.Match[str]) -> str:
        synonym = _SYNONYMS.get(match[0], "")
        return synonym if synonym in keywords else match[0]

    parts = ["", *_JOINT.split(_KEYWORD.sub(own_name, hint or ""))]
    kept = ""
    for joint, clause in zip(parts[::2], parts[1::2], strict=True):
        if keywords.issuperset(_KEYWORD.findall(clause)):
            kept += joint + clause if kept else clause
    return kept or None


def with_fitted_hint(message: str) -> str:
    """The same for a warning, whose hint is its last line."""
    cause, line, hint = message.rpartition(_LINE)
    if not line:
        return message
    kept = fitted(hint)
    return f"{cause}{_LINE}{kept}" if kept else cause

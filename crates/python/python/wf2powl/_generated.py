"""Reading XML that was written from an object. The user never sees it, so it has no lines."""

import re

from ._errors import Error
from ._native import Process
from ._plain import Reading

_LOCATION = re.compile(r"^(\W*)(?:line \d+, column \d+|\d+:\d+): ", re.MULTILINE)


def read_generated(xml: str, reading: Reading) -> Process:
    try:
        return Process.from_bytes(xml.encode(), reading)
    except Error as error:
        error.args = (without_location(error.args[0]),)
        raise


def without_location(message: str) -> str:
    return _LOCATION.sub(r"\1", message)

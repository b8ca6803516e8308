"""pm4py's BPMN diagrams. They are written as XML, so the rules for a file apply to them."""

import re
from collections import Counter, defaultdict
from html import escape
from itertools import count
from typing import Any

from ._cells import is_a
from ._errors import InvalidInputError
from ._generated import read_generated
from ._native import Process
from ._plain import Reading

# The element for each of pm4py's classes, and for its subclasses.
_TAGS = {
    "Task": "task",
    "SubProcess": "subProcess",
    "StartEvent": "startEvent",
    "EndEvent": "endEvent",
    "IntermediateCatchEvent": "intermediateCatchEvent",
    "IntermediateThrowEvent": "intermediateThrowEvent",
    "BoundaryEvent": "boundaryEvent",
    "ExclusiveGateway": "exclusiveGateway",
    "ParallelGateway": "parallelGateway",
    "InclusiveGateway": "inclusiveGateway",
    "EventBasedGateway": "eventBasedGateway",
}
# These take no part in the control flow.
_PASSIVE = ("Collaboration", "Participant", "TextAnnotation")
_TRIGGER = re.compile(r"(Message|Error|Cancel|Terminate)\w+Event")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NAMESPACE = "http://www.omg.org/spec/BPMN/20100524/MODEL"
_USE_FILE = "pass the path of the BPMN file"


def read(diagram: Any, reading: Reading) -> tuple[Process, list[str]]:
    """The process, and the warnings about what the object leaves open."""
    parts = _Parts(diagram)
    parts.refuse_remnants()
    # As in pm4py, a task without a name is silent.
    reading = reading._replace(unnamed=reading.unnamed or "silent")
    return read_generated(parts.to_xml(), reading), parts.doubts()


class _Parts:
    """The nodes and flows of a diagram, in an order that does not depend on pm4py's sets."""

    def __init__(self, diagram: Any) -> None:
        everything = sorted(diagram.get_nodes(), key=lambda node: (_name(node), _id(node)))
        self.pools = [node for node in everything if is_a(node, "pm4py", "Participant")]
        self.nodes = [n for n in everything if not any(is_a(n, "pm4py", c) for c in _PASSIVE)]
        self.tags = {_id(node): _tag(node) for node in self.nodes}
        self.scopes = {_id(node): str(node.get_process()) for node in self.nodes}
        self.flows: list[Any] = []
        self.messages: list[Any] = []
        rank = {_id(node): position for position, node in enumerate(everything)}
        for flow in diagram.get_flows():
            if is_a(flow, "pm4py", "Association"):
                continue
            is_message = is_a(flow, "pm4py", "MessageFlow")
            if not all(end in (rank if is_message else self.tags) for end in _ends(flow)):
                raise InvalidInputError(f"{_describe(flow)} does not join two nodes of the diagram")
            if not is_message and len({self.scopes[end] for end in _ends(flow)}) > 1:
                raise InvalidInputError(f"{_describe(flow)} leaves its process")
            (self.messages if is_message else self.flows).append(flow)
        for flows in (self.flows, self.messages):
            flows.sort(key=lambda flow: ([rank[end] for end in _ends(flow)], _id(flow)))
        self.outgoing = Counter(_ends(flow)[0] for flow in self.flows)
        self.incoming = Counter(_ends(flow)[1] for flow in self.flows)
        self.received = Counter(_ends(flow)[1] for flow in self.messages)
        self._taken = {*rank, *self.scopes.values()}
        self._numbers = count(1)

    def refuse_remnants(self) -> None:
        """pm4py keeps the nodes of some constructs, but not what makes them such."""
        sizes = Counter(self.scopes.values())
        for node in self.nodes:
            name = _id(node)
            tag, is_entered, is_left = self.tags[name], self.incoming[name], self.outgoing[name]
            if tag == "subProcess" and not (is_entered or is_left) and sizes[self.scopes[name]] > 1:
                construct = "an event subprocess"
            elif tag == "boundaryEvent" and not is_left:
                construct = "a compensation event"
            elif tag == "intermediateCatchEvent" and not (is_entered or self.received[name]):
                construct = "a link event"
            elif tag == "startEvent" and self.received[name] > 1 and node.get_parallelMultiple():
                construct = "an event with several triggers"
            else:
                continue
            error = InvalidInputError(
                f"the {tag} {_name(node) or name!r} may be {construct}, "
                "which pm4py's diagrams do not describe"
            )
            error.hint = _USE_FILE
            raise error

    def doubts(self) -> list[str]:
        notes = []
        if "boundaryEvent" in self.tags.values():
            notes.append(
                "pm4py's diagrams have no error codes, no escalations and no boundary events that "
                f"do not interrupt, so each boundary event interrupts\nhint: {_USE_FILE}"
            )
        if any(n > 1 and "Gateway" not in self.tags[name] for name, n in self.outgoing.items()):
            notes.append(
                "pm4py's diagrams have no conditions, so a task or event with several outgoing "
                f"flows takes them all\nhint: {_USE_FILE}"
            )
        if any(n > 1 and "Event" in self.tags.get(name, "") for name, n in self.received.items()):
            notes.append(
                "pm4py's diagrams do not say whether an event waits for all of its messages, so "
                f"any one triggers it\nhint: {_USE_FILE}"
            )
        labels = [_name(node) for node in self.nodes if self.tags[_id(node)] == "task"]
        if spaced := [label for label in labels if label != " ".join(label.split())]:
            notes.append(f"white space in the names of tasks is collapsed, as in {spaced[0]!r}")
        return notes

    def to_xml(self) -> str:
        # The content of each process and subprocess. A subprocess is followed by a mark of where
        # its own content goes, which is filled in below without recursion.
        content: dict[str, list[str | tuple[str]]] = defaultdict(list)
        for node in self.nodes:
            name = _id(node)
            tag, items = self.tags[name], content[self.scopes[name]]
            host = {"attachedToRef": _host(node)} if tag == "boundaryEvent" else {}
            items.append(_open(tag, id=name, name=_name(node), **host) + _trigger(node))
            items += [(name,), f"</{tag}>"] if tag == "subProcess" else [f"</{tag}>"]
        for flow in self.flows:
            content[self.scopes[_ends(flow)[0]]].append(self._flow("sequenceFlow", flow))
        processes = sorted(scope for scope in content if self.tags.get(scope) != "subProcess")
        written = [_open("definitions", xmlns=_NAMESPACE), *self._collaboration(processes)]
        for process in processes:
            stack: list[str | tuple[str]] = ["</process>", (process,), _open("process", id=process)]
            while stack:
                item = stack.pop()
                if isinstance(item, str):
                    written.append(item)
                else:
                    stack += reversed(content.pop(item[0], []))
        if content:
            raise InvalidInputError(f"the subprocess {min(content)!r} lies in a cycle of nesting")
        return "".join([*written, "</definitions>"])

    def _collaboration(self, processes: list[str]) -> list[str]:
        if not self.pools and not self.messages:
            return []
        pools = [(_id(pool), _name(pool), str(pool.process_ref or "")) for pool in self.pools]
        written = [_open("collaboration", id=self._unique(""))]
        for pool, name, process in pools or [(self._unique(""), "", it) for it in processes]:
            written.append(_open("participant", id=pool, name=name, processRef=process))
            written.append("</participant>")
        written += [self._flow("messageFlow", flow) for flow in self.messages]
        return [*written, "</collaboration>"]

    def _flow(self, tag: str, flow: Any) -> str:
        source, target = _ends(flow)
        name = self._unique(_id(flow))
        return (
            _open(tag, id=name, name=_name(flow), sourceRef=source, targetRef=target) + f"</{tag}>"
        )

    def _unique(self, name: str) -> str:
        while not name or name in self._taken:
            name = f"id_{next(self._numbers)}"
        self._taken.add(name)
        return name


def _id(element: Any) -> str:
    return str(element.get_id())


def _name(element: Any) -> str:
    name = element.get_name()
    return "" if name is None else str(name)


def _ends(flow: Any) -> tuple[str, str]:
    return _id(flow.get_source()), _id(flow.get_target())


def _describe(flow: Any) -> str:
    return "the flow from {!r} to {!r}".format(*_ends(flow))


def _host(event: Any) -> str:
    host = event.get_activity()
    return _id(host) if is_a(host, "pm4py", "BPMNNode") else str(host or "")


def _tag(node: Any) -> str:
    for base in type(node).__mro__:
        if base.__name__ in _TAGS:
            return _TAGS[base.__name__]
    raise InvalidInputError(f"the node {_id(node)!r} is a {type(node).__name__}, with no meaning")


def _trigger(node: Any) -> str:
    """pm4py has a class for each trigger and kind of event, such as `ErrorEndEvent`."""
    for base in type(node).__mro__:
        if match := _TRIGGER.fullmatch(base.__name__):
            return f"<{match[1].lower()}EventDefinition/>"
    return ""


def _open(tag: str, **attributes: str) -> str:
    """A start tag, without the attributes that are empty."""
    for value in attributes.values():
        if _NOT_XML.search(value):
            raise InvalidInputError(f"{value!r} has a character that BPMN cannot hold")
    pairs = (f' {key}="{escape(value)}"' for key, value in attributes.items() if value)
    return f"<{tag}{''.join(pairs)}>"

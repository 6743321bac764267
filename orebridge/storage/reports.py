"""Stored reports of verifications."""

from __future__ import annotations

from orebridge.storage.nodes import Form, Node, Tree, Writer
from orebridge.storage.records import BOOLEAN, TEXT, Kind, many, one_of, optional, record_form
from orebridge.verification.report import Check, Side, Verification

_STATUSES = {s: s for s in ("agree", "disagree", "check failed", "refused", "incomplete")}


def _write_report(w: Writer, report: Verification) -> dict[str, Tree]:
    sides = [{"name": name, "side": w.value(side)} for name, side in report.sides.items()]
    return {"status": report.status, "sides": sides, "difference": report.difference}


def _read_report(node: Node) -> Verification:
    pairs = [item.only("name", "side") for item in node["sides"].items()]
    sides = {name.text(): side.value(Side) for name, side in pairs}
    node["sides"].require(0 < len(sides) == len(pairs), "expected sides with different names")
    status = node["status"].choice(_STATUSES, "status")
    return Verification(status, sides, node["difference"].optional(Node.text))


FORMS = [
    record_form("check", Check, {"operation": TEXT, "property": TEXT, "passed": optional(BOOLEAN)}),
    record_form(
        "verification side",
        Side,
        {
            "backend": TEXT,
            "status": TEXT,
            "error": TEXT,
            "library": TEXT,
            "arithmetic": TEXT,
            "flint_loaded": optional(BOOLEAN),
            "time": Kind(lambda w, t: w.value(float(t)), one_of(float).read),
            "value": one_of(),
            "checks": many(one_of(Check)),
        },
    ),
    Form("verification", Verification, _write_report, _read_report),
]

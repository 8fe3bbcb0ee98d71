"""The wording of the joint model of drift: its parameters, and the check of its path."""

from pinlife._wording import counted, formatted, given_percent, p_value, plugin_title
from pinlife.document.degradation import DegradationDocument
from pinlife.document.joint import JointGroup, JointSection
from pinlife.report.outline import Block, Section, Table
from pinlife.report.sections import answers, life_answers

_TITLES = {
    "scale": "scale of a contact's life",
    "connector_sd": "deviation between connectors",
    "exponent_slope": "exponent: slope against log life",
    "exponent_sd": "exponent: deviation between contacts",
    "exponent_trend": "exponent: trend with stress",
    "noise": "meter noise",
    "wander": "wander between readings",
    "wander_memory": "share of the wander that stays",
    "day_offset": "offset of a whole day's readings",
}


def sections(document: DegradationDocument, joint: JointSection) -> list[Section]:
    """Two for each group."""
    found = []
    for group in joint["groups"]:
        suffix = "" if group["name"] is None else f" (group {group['name']})"
        found += [
            Section(f"One model of all readings{suffix}", _model(document, group)),
            Section(f"The check of the path{suffix}", _path(group)),
        ]
    return found


def _model(document: DegradationDocument, group: JointGroup) -> list[Block]:
    estimate, bound = life_answers.lives(document, group["life"])
    share = given_percent(document["requirement"]["reliability"])
    lead = (
        f"{plugin_title(group['path'])} paths and {plugin_title(group['distribution'])} lives, "
        f"from {counted(group['drifting'], 'drifting contact')}"
        + f", {group['flat']:,} flat" * bool(group["flat"])
        + f", {group['abrupt']:,} lost between two readings" * bool(group["abrupt"])
        + f". Life at {share}: {estimate}, with the bound {bound}."
    )
    rows = [
        [
            _TITLES.get(name, name.replace("_", " ")),
            answers.figure(one["estimate"]),
            "" if one["standard_error"] is None else answers.figure(one["standard_error"]),
        ]
        for name, one in group["params"].items()
        if not name.startswith("wander") or group["params"]["wander"]["estimate"]
    ]
    tests = {"connectors": group["connector_p_value"], "positions": group["position_p_value"]}
    alike = [
        f"That the {kind} are alike: {p_value(p)}." for kind, p in tests.items() if p is not None
    ]
    table = Table(["", "estimate", "standard error"], rows, "<>>")
    return [lead, table, *([" ".join(alike)] if alike else [])]


def _path(group: JointGroup) -> list[Block]:
    rows = [
        [
            one["path"],
            plugin_title(one["distribution"]),
            "" if one["loglik"] is None else formatted(one["loglik"], ".2f"),
            "not tested" if one["shape_p_value"] is None else p_value(one["shape_p_value"]),
            "" if one["allowed"] else "ruled out",
        ]
        for one in group["candidates"]
    ]
    rows += [[path, "", "", "", "ruled out"] for path in group["ruled_out"]]
    blocks: list[Block] = [Table(["path", "life", "log-lik.", "test of shape", ""], rows, "<<><<")]
    if (prediction := group["prediction"]) and prediction["ratio"] is not None:
        blocks.append(
            f"By the last reading, the contacts changed {prediction['ratio']:.2f} times as much as "
            "the first half of their readings predicts."
        )
    return blocks

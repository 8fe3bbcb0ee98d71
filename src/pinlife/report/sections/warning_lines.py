"""Each warning in one line. A message that is cut short may mislead, so each code has a gist."""

from collections import Counter
from collections.abc import Collection, Sequence

from pinlife._wording import WIDTH
from pinlife.document.common import WarningEntry, warning

# Where not all fit, the first here are shown: what the data lack, and then doubts about the model.
GISTS = {
    "group_not_judged": "A group could not be judged.",
    "no_check": "A check of the claim could not be made.",
    "check_failed": "A check of the claim gave no answer.",
    "candidate_failed": "A model that the data allow gives no bound.",
    "overruled": "Failures in the test changed the model's verdict.",
    "open_circuit": "A contact was open, and counts as failed.",
    "past_limit": "A contact was past the limit during the test.",
    "failed_later": "A failure after the judged stage is not counted.",
    "check_units": "The limit and the values may differ in their unit.",
    "time_unit": "A unit of time was assumed. Check it.",
    "unread_sheet": "Another sheet has numbers that were not judged.",
    "doubtful_column": "A column may mean something other than was taken.",
    "missing_readings": "Readings are missing, and may have been worse.",
    "limit_on_reading": "The limit is on the reading. Was the change meant?",
    "values_are_changes": "The values are taken as changes. Check that.",
    "share_remaining": "The limit is taken as what remains, not as the loss.",
    "step_times": "The times of the steps are unclear. Give --step.",
    "use_above_test": "The use stress is above the test's. Check its unit.",
    "pooled_stress": "A stress varies, but the model does not use it.",
    "fixed_location": "The fixed location is not a threshold.",
    "early_lives": "Some tested parts fail sooner than the model explains.",
    "claim_differs": "The standard analysis alone gives another verdict.",
    "groups_differ": "The units fall into groups that differ.",
    "doubtful_groups": "The grouping may mislead.",
    "no_fit": "No distribution could be fitted.",
    "poor_fit": "The distribution fits the data poorly.",
    "doubtful_maximum": "The best fit is not well defined.",
    "approximate_bound": "This kind of bound holds less often than it states.",
    "path_misfit": "The readings do not follow the fitted path.",
    "not_straight": "The levels do not follow the acceleration model.",
    "unequal_scale": "The spread, and maybe the mechanism, differs by level.",
    "implausible_effect": "Life grows with the stress, which is implausible.",
    "effect_not_shown": "The test does not show that the stress matters.",
    "dependent_contacts": "Contacts are not independent: the bound may be too high.",
    "units_differ": "The units differ more than the process allows.",
    "erratic_contacts": "Some contacts stray far from their path.",
    "abrupt_failures": "Some contacts failed at once, and not by drift.",
    "before_entry": "No unit was watched from new.",
    "weak_share": "A weak share of units fits the data better.",
    "still_failing": "The failures had not stopped when the test did.",
    "no_quantile": "Too few units can fail for this life to exist.",
    "negative_life": "The bound on the life lies below zero.",
    "model_sensitive": "The answer depends on the choice of model.",
    "stage_sensitive": "One stage alone would not show the requirement.",
    "few_failures": "Too few failures to check the model or be precise.",
    "extrapolation": "The answer lies beyond the data, and rests on the model.",
    "stress_extrapolation": "The use stress is far below the tested levels.",
    "tail_assumed": "The readings cannot show the tail: it is assumed.",
    "sparse_mode": "A failure mode has too few failures for a fit.",
    "mode_not_given": "Failures without a mode count as one mode.",
    "rare_modes": "The rarest failure modes are fitted as one.",
    "connector_effect": "The connectors differ from each other.",
    "position_effect": "The contact positions differ from each other.",
    "effects_untested": "Too few connectors to show that they are alike.",
    "path_untested": "Too few readings to test the shape of the path.",
    "no_drift": "The readings do not head for the limit. Check --fails.",
    "tied_readings": "Some readings did not change, as from rounding.",
    "flat_paths": "Some contacts showed no clear drift.",
    "settling": "Early readings, of contacts settling, are left out.",
    "inexact_readings": "Readings such as <0.1 are fitted at that number.",
    "unequal_contacts": "The connectors differ in their number of contacts.",
    "no_joint_model": "No model of all readings: pseudo lives stand in.",
    "no_pseudo_lives": "No analysis by pseudo lives could be made.",
    "no_mean": "The fitted life has no mean.",
    "no_crosscheck": "There is no fit to cross-check.",
    # rate
    "quantity_differs": "A quantity is not the number of its designators.",
    "kind_differs": "A part's description suggests another kind.",
    "not_fitted": "Parts marked as not fitted are left out.",
    "maybe_not_fitted": "Parts that may not be fitted are counted.",
    "repeated_part": "A part stands in several rows, and each counts.",
    "assumed_ambient": "No ambient temperature is given: one is assumed.",
    "assumed_quantity": "A quantity that is not given is assumed.",
    "assumed_stress": "A stress that is not given is assumed.",
    "assumed_kind": "A part's kind is guessed from its name or text.",
    "assumed_off_factor": "No failures are counted while switched off.",
    "unused_stress": "A stress is given that no factor uses.",
    "no_factors": "The standard has no stress factors for a part.",
    "own_constants": "Your own constants are used, not the standard's.",
    "own_figures": "Your own figures for service are used.",
    "rare_switching": "A relay switches too rarely for its rate to hold.",
    "region_differs": "A relay's load suggests another stress region.",
    "test_conditions": "A part was tested at other or unknown conditions.",
    "test_doubts": "A part's test result has warnings of its own.",
    # plans
    "no_acceleration_factor": "A step stands for no known service life.",
    "unlikely_to_pass": "The expected design is likelier to fail than to pass.",
    "customary_constant": "The constant is customary, not from your material.",
    "large_factor": "The acceleration factor is very large.",
    "order_matters": "The order of the profile changes the answer.",
    "two_levels": "Two levels cannot check the acceleration model.",
    "few_connectors": "So few connectors cannot check the distribution.",
    "assumed_parameters": "The plan is only as good as the assumed values.",
    "assumed_shape": "The plan is only as good as the assumed shape.",
    "pilot_uncertain": "The pilot is uncertain, and so is this number.",
    "groups_planned_apart": "Groups are planned apart: fewer connectors may do.",
    "time_unused": "Without a known shape, more time saves no units.",
    "chance_falls": "Some larger tests are less likely to succeed.",
}
_RANKS = {code: rank for rank, code in enumerate(GISTS)}
_ROOM = WIDTH - len("- ")


def one_line_each(warnings: Sequence[WarningEntry], names: Collection[str]) -> list[WarningEntry]:
    """The weightiest first, and equal lines once. A message keeps any of `names` that opens it."""
    ranked = sorted(warnings, key=lambda one: _RANKS.get(one["code"], -1))
    lines = Counter((one["code"], _line(one, names)) for one in ranked)
    return [
        warning(code, line if count == 1 else f"{line} ({count} times)")
        for (code, line), count in lines.items()
    ]


def _line(entry: WarningEntry, names: Collection[str]) -> str:
    message, gist = entry["message"], GISTS.get(entry["code"])
    if len(message) <= _ROOM or gist is None:
        return message
    subject, _, _ = message.partition(": ")
    whole = subject.removeprefix("Group ") in names or subject in names
    if not whole and not all(name in names for name in subject.split(", ")):
        return gist
    room = _ROOM - len(f": {gist}")
    if not whole and len(subject) > room:
        first, *others = subject.split(", ")
        subject = f"{first} and {len(others)} more"
    return f"{subject if len(subject) <= room else subject[: room - 1] + '…'}: {gist}"

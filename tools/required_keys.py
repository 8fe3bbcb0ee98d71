"""The keys that the schema requires, by the name of their type in pinlife.document.

They are those that the first release of pinlife.result/1 required. Add none to a type that has been
released: documents that users have stored would no longer open.
"""

REQUIRED = {
    "AccelerationSection": "model use confidence constants levels",
    "AggregationEntry": "name pooled by",
    "AmbientStep": "temperature share",
    "AssessAlternative": "method estimate bound error differs distribution",
    "AssessDocument": (
        "quantile reliability confidence_reached model groups requirement unit measure "
        "distribution_free alternatives effects assumptions input"
    ),
    "AssessInput": "source notes",
    "AssessModel": "distribution estimator n location scale loglik log_scale params aggregation",
    "AssumedAcceleration": "model constants customary",
    "AssumedModel": "distribution aggregation location scale params",
    "ChangedExposure": "test test_hours service_hours acceleration_factor",
    "ConnectorsDocument": (
        "outcome connectors best pass_fail requirement unit probability model groups "
        "assumed_reliability input"
    ),
    "Contributor": "part total_rate share",
    "DegradationAlternative": "method estimate bound error differs distribution",
    "DegradationDocument": (
        "reliability failure_rate quantile confidence_reached requirement unit use assumptions "
        "model groups limiting_group path aggregation effects alternatives steps input "
        "pseudo_lives"
    ),
    "DegradationInput": "source notes",
    "DegradationModel": "distribution estimator n location scale loglik log_scale params",
    "Document": "format analysis provenance warnings verdict",
    "DryHeatDocument": (
        "test test_hours service_hours acceleration_factor sought service acceleration table "
        "sensitivity orders"
    ),
    "EffectEntry": "factor group p_value significant",
    "Effects": "found",
    "Estimate": "estimate bound",
    "Exposure": "test test_hours service_hours acceleration_factor",
    "FailureCount": "tested failed undecided bound needed quantile_bound overrules",
    "FailureRate": "estimate bound side unit",
    "GroupSteps": "name limit paths choice acceleration life",
    "Input": "source notes",
    "GroupedDocument": "by claim requirement unit input",
    "GroupsEntry": "column results unjudged weakest comparison",
    "LevelsDocument": "levels least_units",
    "LifeAlternative": "method estimate bound error differs distribution",
    "LifeChoice": "distribution by fixed",
    "LifeDocument": (
        "reliability failure_rate quantile confidence_reached requirement unit use assumptions "
        "model mean_life choice alternatives distribution_free acceleration nonparametric "
        "crosscheck input"
    ),
    "LifeInput": "source notes rows units failures running",
    "LifeModelEntry": "distribution estimator n location scale loglik log_scale params",
    "LimitRequirement": "limit reliability confidence fails",
    "LineBand": "method confidence z lower upper",
    "NamedResult": "name result",
    "ObservedLives": "at lower upper",
    "Paper": "distribution log_scale z ticks required carried series line band",
    "PartEntry": "part total_rate share quantity reference_rate rate kind factors",
    "PassProbability": "connectors probability",
    "PathEntry": "name exponent measure fails unit",
    "PlannedRequirement": "limit reliability confidence fails",
    "PluginEntry": "kind name package version",
    "Points": "value z",
    "ProtocolDocument": "plating noble service_hours steps supports_reliability",
    "ProtocolStep": "step reason duration to_supply ages acceleration_factor",
    "Provenance": "version python numpy scipy plugins input_sha256 settings seed",
    "PseudoLife": "contact life status",
    "QuantileEntry": "estimate bound method probability side confidence",
    "RateDocument": (
        "standard ambient total_rate mtbf_hours verdict parts contributors assumptions input"
    ),
    "RateInput": "source notes",
    "Relation": "stress at median quantile lives thinned",
    "ReliabilityEntry": "at estimate bound method",
    "RequiredShare": "probability z",
    "Series": "stress n line points positions censored thinned",
    "ServiceStep": "stress share hours",
    "SimulatedSize": "connectors probability",
    "StepDuration": "least most unit",
    "StudyDocument": "title analyses input",
    "SurvivalCount": "at tested failed",
    "Ticks": "probability z",
    "TimeRequirement": "time reliability confidence",
    "WarningEntry": "code message",
}

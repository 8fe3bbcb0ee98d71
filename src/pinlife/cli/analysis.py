"""The command of an analysis, made from its entry in the catalogue and its declared options."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import click

from pinlife._errors import InputError, as_flags
from pinlife.analyses.catalogue import Analysis
from pinlife.cli import options, output

if TYPE_CHECKING:
    from pinlife.results.result import Result


class AnalysisCommand(click.Command):
    """Imports its analysis only when it runs or shows its own help."""

    def __init__(self, analysis: Analysis) -> None:
        name = analysis.name.rpartition(" ")[2]
        super().__init__(name, callback=self._run, short_help=analysis.summary)
        self.analysis = analysis

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        if not self.params:
            analysis, declared = self.analysis, self.analysis.options
            self.params = [
                *options.parameters(declared.values()),
                *([options.jobs()] if "executor" in declared else []),
                *options.delivery(
                    gate=analysis.verdict_needs is not None, plots=analysis.has_plots
                ),
            ]
        return super().get_params(ctx)

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        analysis = self.analysis
        inputs = [
            f"{one.metavar}: {as_flags(one.help)} '-' reads standard input."
            for one in analysis.options.values()
            if one.form == "input"
        ]
        examples = "".join(f"\npinlife {analysis.name} {line}" for line in analysis.examples)
        self.help = "\n\n".join([f"{analysis.summary} {analysis.remark}", *inputs, f"\b{examples}"])
        super().format_help_text(ctx, formatter)

    def _run(self, **values: Any) -> None:
        from pinlife.cli import work

        declared, delivery = self.analysis.options, output.Delivery.taken_from(values)
        jobs = values.pop("jobs", None)
        keyword_of = {options.parameter_name(one): name for name, one in declared.items()}
        # Only what was given is passed on, so that each default stands once, in the analysis.
        keywords = {keyword_of[name]: value for name, value in values.items() if value is not None}
        self._check(delivery, keywords)
        delivery.check(
            [keywords.get(name) for name, one in declared.items() if one.form == "input"],
            {
                one.flag: keywords.get(name)
                for name, one in declared.items()
                if one.form == "output"
            },
        )

        def analyse() -> "Result":
            with work.running(jobs) as running:
                extra = running if "executor" in declared else {}
                return self.analysis.function(**keywords, **extra)

        delivery.deliver(analyse)

    def _check(self, delivery: output.Delivery, keywords: Mapping[str, Any]) -> None:
        """Refuse a gate that could never pass, and a plot that would be empty."""
        name, needs = self.analysis.name, self.analysis.verdict_needs
        if delivery.gate and needs is None:
            raise InputError(f"--gate needs a verdict, and {name} gives none. Leave it out.")
        if delivery.gate and needs and "data" in keywords and not keywords.keys() >= set(needs):
            flags = " and ".join(self.analysis.options[keyword].flag for keyword in needs)
            raise InputError(f"--gate needs a verdict. Give {flags}.")
        if delivery.plot is not None and not self.analysis.has_plots:
            raise InputError(f"{name} has nothing to draw. Leave out --plot.")

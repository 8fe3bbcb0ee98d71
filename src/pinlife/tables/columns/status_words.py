"""The words that say whether a unit failed. A column with other words is asked about."""

import re

from pinlife.tables.cells.parsing import tidy
from pinlife.tables.structure.headers import phrases, words_of

FAILED = phrases(
    "failed, f, fail, fails, failure, event, dead, uncensored, exact, broken, ausgefallen, "
    "ausfall, defekt, défaillant, fallo, 失效, 故障"
)
# These also describe a check that a unit passed, or what was done with a failed one.
LOOSELY_RUNNING = phrases("c, s, pass, passed, ok, removed, withdrawn")
RUNNING = LOOSELY_RUNNING | phrases(
    "censored, right censored, suspended, susp, suspension, running, still running, survived, "
    "survivor, alive, unfailed, not failed, no failure, did not fail, runout, run out, in service, "
    "zensiert, durchläufer, kein ausfall, nicht ausgefallen, censuré, censurado, "
    "截尾, 删失, 未失效, 打ち切り, 打切り"
)
YES = phrases("1, yes, y, true, ja, wahr, oui, si, 是") | {"1.0", "1.00", "1,0", "1,00"}
NO = phrases("0, no, n, false, nein, falsch, non, 否") | {"0.0", "0.00", "0,0", "0,00"}

_HINTS_AT_RUNNING = re.compile(
    r"\b(still|running|ongoing|(?<!left )(?<!interval )censor|suspen|surviv|unfailed|intact|intakt"
    r"|run ?out|(no|not|never|without)( \w+)? (fail|fault|defect|broken)|withdrawn|taken off"
    r"|(removed|pulled) (from|for|early|before)|stopped|terminated|aborted|discontinued|working"
    r"|end of( the)? test|test (end|complete|finish)|in service|läuft|laeuft|noch|durchl[äa]"
    r"|zensiert|(kein|ohne|nicht)\w* (ausf|ausge|fehler|befund)|abgebrochen|abbruch|entnommen"
    r"|(test|versuchs|prüf)ende|en cours|censur|sin fall|sans (panne|défaill)|funciona)"
    r"|未失效|未故障|无故障|未坏|截尾|删失|运行|仍|中止|终止|完好|打ち?切|継続|稼働"
)
_NAMES_A_FAILURE = re.compile(
    r"\b(fail|crack|fractur|br[eo]a?k|wear|worn|corro|fret|oxid|open|short|fatigue|burn|melt|surge"
    r"|crimp|solder|weld|relax|creep|leak|intermittent|high r|delam|loose|bent|overheat|arc)"
    r"|bruch|riss|verschlei|korro|kurzschl|断|裂|磨损|腐蚀|短路|开路"
)


def runs(text: str) -> bool | None:
    """Whether the cell says that the unit is running, or failed (False), or neither (None)."""
    words = words_of(text)
    return True if words in RUNNING else False if words in FAILED else None


def flag(text: str) -> bool | None:
    """True for 1 or yes, False for 0 or no, None for anything else."""
    text = tidy(text).casefold()
    return True if text in YES else False if text in NO else None


def hints_at_running(text: str) -> bool:
    """Whether a remark may say that the unit had not failed."""
    words = words_of(text)
    return words in RUNNING - LOOSELY_RUNNING or bool(_HINTS_AT_RUNNING.search(words))


def names_a_failure(text: str) -> bool:
    """Whether the cell reads like a failure mode."""
    words = words_of(text)
    denied = re.match(r"(no|not|non|un|kein\w*|ohne)\b|[未无無]", words) or hints_at_running(text)
    return not denied and (words in FAILED or bool(_NAMES_A_FAILURE.search(words)))

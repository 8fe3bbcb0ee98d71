"""Whether a column holds people's names, whatever its header.

"Meier" and "Schulz" look just like "Rotto" and "Integro", which are a status. So it takes a sign
that the cells are names, and any other words are asked about.
"""

import re

from pinlife.tables.columns.bookkeeping import says_who
from pinlife.tables.columns.profile import Profile
from pinlife.tables.columns.status_words import hints_at_running, names_a_failure, runs
from pinlife.tables.structure.headers import phrases, words_of

# Common names, less those that are also words for a part's state, such as Brown, Good and Kurz.
_COMMON = phrases(
    "smith, jones, williams, taylor, davis, miller, wilson, moore, clark, lewis, walker, lee, "
    "patel, singh, kumar, nguyen, kim, müller, mueller, schmidt, schmitt, schneider, fischer, "
    "weber, meier, meyer, maier, mayer, wagner, becker, schulz, koch, bauer, richter, huber, "
    "martin, bernard, dubois, durand, dupont, moreau, leroy, lefebvre, laurent, garcia, garcía, "
    "lopez, lópez, perez, pérez, ruiz, silva, santos, rossi, russo, ferrari, esposito, bianchi, "
    "romano, ricci, nowak, novak, novák, wójcik, wang, li, zhang, liu, chen, yang, huang, zhao, "
    "wu, zhou, sato, suzuki, tanaka, takahashi, watanabe, yamada, yamamoto, "
    "john, james, david, michael, mike, robert, bob, tom, thomas, peter, paul, joe, jim, ben, sam, "
    "chris, dave, steve, mary, ann, anna, anne, alice, carol, jane, sarah, emma, laura, lisa, "
    "julia, maria, maría, marie, eva, hans, klaus, jan, stefan, andreas, uwe, petra, jean, pierre, "
    "luc, claire, sophie, josé, jose, juan, carlos, luis, ana, carmen, marco, luca, paolo, giulia, "
    "giuseppe, piotr, marek, tomasz, kasia, ivan, olga, raj, priya, wei, "
    "佐藤, 鈴木, 高橋, 田中, 伊藤, 渡辺, 山本, 中村, 小林, 加藤, 山田, 吉田"
)
_SURNAME = re.compile(r"\w{3,}([sc]k[ia]|wicz|czyk|mann|[snr]son|[ndlhu]ez|ov|ová)")
_CHINESE = re.compile(r"[王李张張刘劉陈陳杨楊赵趙吴吳孙孫徐朱胡郭林郑鄭][\u4e00-\u9fff]{1,2}")
_WITH_INITIAL = re.compile(r"([^\W\d_]\. ?)+[^\W\d_]{2,}|[^\W\d_]{2,},? [^\W\d_]\.")


def holds_people(profile: Profile) -> bool:
    """Whether most of the different cells are names, and none speaks of a unit's state."""
    texts = profile.sample
    if not texts or any(map(_tells_state, texts)):
        return False
    signed = says_who(profile.heading) and "" not in (profile.levels or ())
    if signed and all(text.istitle() or text.isupper() for text in texts):
        return True
    return all(map(_WITH_INITIAL.fullmatch, texts)) or 2 * sum(map(_is_name, texts)) > len(texts)


def _tells_state(text: str) -> bool:
    return runs(text) is not None or hints_at_running(text) or names_a_failure(text)


def _is_name(text: str) -> bool:
    words = words_of(text).split()
    if not 1 <= len(words) <= 2 or re.search(r"\d", text):
        return False
    if len(words) == 2 and any(word.islower() for word in text.split()):
        return False  # a remark, such as "ask Tom"
    surname = text[0].isupper() and _SURNAME.fullmatch(words[-1])
    return bool(_COMMON.intersection(words) or surname or _CHINESE.fullmatch(text))

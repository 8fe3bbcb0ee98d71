"""Headers of the columns that labs keep for their records: who, where, which one, and remarks.

Such a header only spares a question. Cells that say otherwise overrule it.
"""

import re

from pinlife.tables.structure.headers import Heading, phrases

# No stage of a test is called so, whereas "Oven" or "Step" may head readings.
_RECORDS = phrases("id, serial, sn, row, index, lot, batch, operator, date, year")
_NAMES = _RECORDS | phrases(
    "unit, sample, specimen, dut, device, part, item, connector, board, pin, "
    "contact, position, pos, channel, ch, cavity, slot, socket, run, order, "
    "supplier, vendor, manufacturer, plant, site, line, shift, technician, tech, "
    "tester, inspector, engineer, by, initials, lab, rig, station, fixture, machine, tool, bench, "
    "design, variant, plating, material, finish, product, model, customer, project, rev, revision, "
    "step, pn, oven, chamber, group, location, "
    "probe, prüfling, muster, teil, los, charge, lieferant, hersteller, prüfer, pruefer, bediener, "
    "bearbeiter, schicht, prüfstand, prüfplatz, platz, kanal, ofen, kammer, gruppe, variante, "
    "datum, werk, beschichtung, lfd, opérateur, fournisseur, échantillon, série, operador, "
    "operario, proveedor, lote, muestra, who, meter, instrument, equipment, rack, visa, "
    "messgerät, vorrichtung, technicien, montage, técnico, cámara, operatore, tecnico, fornitore, "
    "lotto, wykonał, wykonała, dostawca, komora, stanowisko, resp, responsible, responsable, "
    "prüfgerät"
)
_DONE_BY = re.compile(r"\w{4} (von|par|por|przez)$|\w{3}[ai]t[oa] da$")
_CONDITIONS = re.compile(
    r"(ambient |room |test |chamber |upper |lower )?(temp(erature)?|humidity|rh|current|voltage"
    r"|time(stamp)?|hours|cycles|limit|spec|usl|lsl|tolerance|uncertainty|margin|notes?"
    r"|comments?|remarks?|no|nr|pass( fail)?|status|unnamed \d+|(max|min) allowed|allowed change"
    rf"|change limit|{'|'.join(sorted(_RECORDS))}|)( (no|number|id))?"
)
# A name followed by any other word, as in "Part replaced", says something about the part.
_OF_A_NAME = phrases("no, nr, num, number, nummer, n, name, code, type, typ, label, ref, tag")
_NUMBERED = re.compile(
    r"\w{3,}(nummer|nr)\b|^s n$|编号|編號|序号|序列号|番号|批次|批号|ロット|供应商|厂家"
    r"|操作员|操作者|测试员|试验员|检验员|担当|作業者|工位|通道|班次|组别|型号|日期"
)
# As in "sample size", "unit state" or "age at start of run".
_MEASURES = re.compile(
    r"\b(of|per|at|in|size|count|qty|quantity|total|status|state|condition|result|outcome|flag|ok"
    r"|fail\w*|cens\w*|age|time|life|hours|cycles|temp\w*|load|stress|anzahl|zustand|out)\b"
)
_SPECIMENS = re.compile(
    r"\b(serial|sn|s n|unit|sample|specimen|dut|device|part|item|connector|board|pin|contact"
    r"|position|pos|channel|ch|cavity|slot|socket|fixture|run|probe|prüfling|muster|teil|platz"
    r"|vorrichtung|montage|kanal|échantillon|série|muestra)\d*\b"
    r"|^id$|\w(nummer|nr)\b|编号|編號|序列号|番号|通道"
)
_REMARKS = re.compile(
    r"\b(remarks?|comments?|notes?|observations?|description|bemerkung\w*|kommentar\w*|notiz\w*"
    r"|anmerkung\w*|remarques?|commentaires?|observaci\w+|comentarios?|osservazion[ei]|uwagi)\b"
    r"|备注|備註|備考|说明"
)
_MODES = re.compile(
    r"\b(modes?|cause|mechanism|reason|failure type|ausfall(art|ursache|bild|modus)|ursache"
    r"|fehler(art|bild)|modo|causa)\b|失效模式|失效原因|故障模式|故障モード"
)


def names_things(heading: Heading) -> bool:
    """Whether the header is like "Serial no.", "Lot" or "Tested by"."""
    words = heading.words
    if heading.unit or _MEASURES.search(words):
        return False
    parts = re.sub(r"\d+", "", words).split() or [""]
    while len(parts) > 1 and parts[-1] in _OF_A_NAME:
        parts.pop()
    return parts[-1] in _NAMES or bool(_NUMBERED.search(words))


def names_other_numbers(heading: Heading) -> bool:
    """Whether the header is like "Lot", "Room temperature" or "Limit", so heads no readings."""
    return bool(_CONDITIONS.fullmatch(heading.words))


def names_circumstances(heading: Heading) -> bool:
    """Whether the header is like "Supplier" or "Tester", and names no connector or contact."""
    return names_things(heading) and not _SPECIMENS.search(heading.words)


def says_who(heading: Heading) -> bool:
    """Whether the header is like "Gemessen von". So is "Causé par": the cells decide."""
    return bool(_DONE_BY.search(heading.words))


def holds_remarks(heading: Heading) -> bool:
    return bool(_REMARKS.search(heading.words))


def holds_failure_modes(heading: Heading) -> bool:
    return bool(_MODES.search(heading.words))

"""The delimiter, the code page and R's row names."""

from pathlib import Path

import pytest

import pinlife
from pinlife._errors import InputError
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.drift import read_drift

INPUTS = Path(__file__).parents[1] / "data" / "inputs"


@pytest.mark.parametrize(
    ("name", "mark"),
    [
        ("tab", "\t"),
        ("\\t", "\t"),
        ("\t", "\t"),
        ("space", " "),
        (":", ":"),
        ("¦", "¦"),
        (";", ";"),
    ],
)
def test_a_named_delimiter(read, name, mark):
    found = read("Sample~R\nA,x~1.5\nB,y~2.5\n".replace("~", mark), delimiter=name)
    assert (found.connector.names, found.lower.tolist()) == (("A,x", "B,y"), [1.5, 2.5])


@pytest.mark.parametrize("name", ["", ";;", "1", '"', 5])
def test_what_is_no_delimiter(name):
    with pytest.raises(InputError, match="one character"):
        ReadOptions(delimiter=name)


@pytest.mark.parametrize(
    "content",
    [
        "Sample,R,Remark\nA,1.5,wiped; again\nB,2.5,wiped; again\nC,3.5,a; b\n",
        "Sample,R,Remark\nA,1.5,pins 1;2\nB,2.5,pins 3;4\nC,3.5,pins 1;4\n",
        "Sample,R,Remark; if any\nA,1.5,a; b\nB,2.5,a; c\nC,3.5,a; d\n",
        "Sample;R;Remark\nA;1,5;a|b\nB;2,5;a|c\nC;3,5;a|d\n",
        "Sample;R, mOhm;Remark\nA;1,5;wiped, again\nB;2,5;pins 1,2,3\nC;3,5;a, b\n",
        "Sample|R|Remark\nA|1.5|a; b\nB|2.5|a; c\nC|3.5|a; d\n",
    ],
)
def test_marks_in_remarks_are_not_the_delimiter(read, content):
    assert read(content).lower.tolist() == [1.5, 2.5, 3.5]


NAMES = {
    "cp1250": "Złącze Próbka Kanał Łączówka Měření Přívod Zástrčka Érintkező Mufă Žičani",
    "cp1254": "Bağlantı Örnek Fiş Ölçüm Konnektör Dişi",
    "cp1257": "Kištukas Mėginys Savienotājs Spraudņi",
    "cp1251": "Разъём Образец соединитель Зразок Конектор",
    "cp1253": "Δείγμα Σύνδεσμος",
    "cp1252": "Prüfling Größe Échantillon Pièce Cœur Conexão Señal Prøve Kåpa Unità "
    "Nº ¼ Hélène/Søren Þráður",
}


@pytest.mark.parametrize(
    ("page", "name"), [(page, name) for page, names in NAMES.items() for name in names.split()]
)
@pytest.mark.parametrize("more", ["", ",Oven (°C)"])
def test_names_in_a_code_page(read, page, name, more):
    content = f"connector,value{more}\n{name} 1,1.5\n{name} 2,2.5\n"
    assert read(content.encode(page)).connector.names == read(content).connector.names


@pytest.mark.parametrize("mark", ["\t", " ", ",", ";"])
@pytest.mark.parametrize("quote", ['"', ""])
def test_row_names_as_r_writes_them(read, mark, quote):
    content = "'Sample'~'R'\n'1'~'A'~1.5\n'2'~'B'~2.5\n".replace("~", mark).replace("'", quote)
    found = read(content)
    assert (found.connector.names, found.lower.tolist()) == (("A", "B"), [1.5, 2.5])


@pytest.mark.parametrize("rows", ["1,2,5\n2,3,5\n", "1,9.5,0.1\n2,8.5,0.2\n"])
def test_a_cell_too_many_is_not_always_a_row_name(read, rows):
    with pytest.raises(InputError, match="no header"):
        read("Sample,R\n" + rows)


def test_the_sample_files(read):
    result = pinlife.assess(INPUTS / "semicolon_in_remark.csv", limit="20mOhm")
    assert result.quantile.bound == pytest.approx(30.82, abs=0.005)
    names = read((INPUTS / "polish_cp1250.csv").read_bytes()).connector.names
    assert names == tuple(f"Złącze {i}" for i in range(1, 6))
    drift = read_drift(INPUTS / "r_row_names.txt", ReadOptions(), [])
    assert (drift.time[:2].tolist(), drift.lower[:2].tolist()) == ([0, 100], [1, 1.25])

"""Discovery, with packages on the path of a new process, laid out as pip leaves them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

from pinlife import examples, register
from pinlife.plugin import _registry

SOUND = Path(__file__).with_name("sound_plugins.py").read_text("utf-8")
LYING = SOUND + "\nLying = changed(Secant, logsf=Secant.logcdf)"
YIELDING = ("gamma", "gev", "weibull3")
PACKAGES = {
    "good": (SOUND, {"distributions": ["My-Weibull = good:Restated", "twice = good:Secant"]}),
    "rival": (SOUND, {"distributions": ["twice = rival:Laplace"]}),
    "squatter": (SOUND, {"distributions": ["gumbel_max = squatter:Secant"]}),
    "earlier": (
        SOUND,
        {
            "distributions": [f"{name} = earlier:Secant" for name in YIELDING],
            "paths": ["root_of_time = earlier:Growth"],
        },
    ),
    "broken": ("import absent_library", {"distributions": ["cracked = broken:Law"]}),
    "quitter": ("raise SystemExit(0)", {"paths": ["quits = quitter:Path"]}),
    "mixed": (
        LYING,
        {
            "distributions": ["both = mixed:Lying", "misfiled = mixed:Chain"],
            "paths": ["both = mixed:Growth"],
        },
    ),
}
ASSESS = "assess annex_b.csv --limit 20 --json"


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    site, folder = tmp_path_factory.mktemp("site"), tmp_path_factory.mktemp("work")
    for name, (source, groups) in PACKAGES.items():
        (site / f"{name}.py").write_text(source, "utf-8")
        info = site / f"{name}_package-1.2.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(
            f"Metadata-Version: 2.1\nName: {name}-package\nVersion: 1.2\n"
        )
        sections = ["\n".join([f"[pinlife.{kind}]", *lines]) for kind, lines in groups.items()]
        (info / "entry_points.txt").write_text("\n".join(sections))
    for name in ("assess", "life"):
        examples.copy(name, folder)
    path = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    env = os.environ | {"PYTHONPATH": path, "PYTHONUTF8": "1"}
    return lambda *arguments: subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=env, capture_output=True, encoding="utf-8"
    )


@pytest.fixture(scope="module")
def run(python):
    return lambda line: python("-m", "pinlife", *line.split())


def flat(text):
    return " ".join(text.split())


def test_only_the_plugin_asked_for_is_loaded(python):
    done = python(
        "-c",
        "import sys, pinlife\n"
        f"def show(): print([name for name in {list(PACKAGES)} if name in sys.modules])\n"
        "pinlife.assess('annex_b.csv', limit=20); pinlife.life('simulated_lives.csv'); show()\n"
        "pinlife.fit([1, 2, 4], 'my_weibull'); pinlife.plugin.check('my_weibull'); show()",
    )
    assert done.stdout.splitlines() == ["[]", "['good']"], done.stderr


def test_a_packaged_weibull_gives_the_built_ins_answer_and_is_recorded(run):
    ours, theirs = (
        json.loads(run(f"life simulated_lives.csv --json --distribution {name}").stdout)
        for name in ("MY-WEIBULL", "weibull")
    )
    for figure in ("estimate", "bound"):
        assert ours["quantile"][figure] == approx(theirs["quantile"][figure], rel=1e-5)
    origin = {"kind": "distributions", "name": "my_weibull", "package": "good-package"}
    assert origin | {"version": "1.2"} in ours["provenance"]["plugins"]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("cracked", ["broken-package", "ModuleNotFoundError", "absent_library"]),
        ("misfiled", ["mixed-package", "not a pinlife.plugin.Distribution"]),
        ("twice", ["good-package and rival-package"]),
    ],
)
def test_a_plugin_that_cannot_be_used_is_named_with_its_package(run, name, words):
    done = run(f"{ASSESS} --distribution {name}")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert all(word in done.stderr for word in [name, *words])


def test_a_failure_to_load_keeps_its_cause(python):
    code = "import pinlife\ntry: pinlife.fit([1, 2], 'cracked')\n"
    done = python("-c", code + "except pinlife.PluginError as e: print(e.__cause__.name)")
    assert done.stdout == "absent_library\n"


def test_a_built_ins_name_stays_with_the_built_in(run):
    done = run(ASSESS)
    assert json.loads(done.stdout)["quantile"]["estimate"] == approx(19.08, abs=0.005)  # Annex B
    assert done.stderr.count("Warning: The plugin gumbel_max of squatter-package is ignored") == 1


def test_a_package_keeps_a_name_that_a_built_in_took_later(python):
    code = (
        "from pinlife.plugin._registry import origin, resolve\n"
        f"for name in {YIELDING}: print(origin(resolve('distributions', name))[0])\n"
        "print(origin(resolve('paths', 'root_of_time'))[0])"
    )
    done = python("-c", code)
    assert (done.stdout.split(), done.stderr) == (["earlier-package"] * 4, "")


@pytest.mark.parametrize(
    ("kind", "name", "like"),
    [*(("distributions", name, "normal") for name in YIELDING), ("paths", "root_of_time", "power")],
)
def test_register_takes_such_a_name_too(monkeypatch, kind, name, like):
    monkeypatch.setattr(_registry, "_registered", {})
    monkeypatch.setattr(_registry, "_loaded", {})
    own = type(_registry.resolve(kind, like))
    assert type(_registry.resolve(kind, name)) is not own
    register(name, own)
    assert type(_registry.resolve(kind, name)) is own


def test_the_list_shows_the_sound_and_the_broken(run):
    done = run("plugins")
    sound, faults = flat(done.stdout).split("Faults")
    assert done.returncode == 0
    assert "my_weibull good-package 1.2 Weibull, with only" in sound
    for words in ("absent_library", "SystemExit", "is ignored", "each have a plugin named twice"):
        assert words in faults


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [
        ("exponential", 0, ["PASSED", "distribution exponential", "path exponential"]),
        ("both", 1, ["FAILED", "logsf disagree", "path both (mixed-package) No fault found"]),
        ("cracked", 1, ["FAILED", "absent_library"]),
        ("absent", 2, ["There is no plugin 'absent'"]),
    ],
)
def test_the_command_checks_every_plugin_of_a_name(run, name, status, words):
    done = run(f"plugins check {name}")
    assert done.returncode == status
    assert all(word in flat(done.stdout + done.stderr) for word in words), done.stdout

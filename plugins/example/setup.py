"""Builds the compiled law. A package of Python plugins needs no such file."""

from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

try:
    from pinlife.plugin import get_include

    INCLUDE = get_include()
except ImportError as error:
    # An isolated build cannot see the installed pinlife. Inside its source, the header is near.
    INCLUDE = str(Path(__file__).resolve().parents[1].parent / "src" / "pinlife" / "include")
    if not Path(INCLUDE, "pinlife_law.h").exists():
        raise SystemExit(
            "Install pinlife, setuptools and Cython, then give pip --no-build-isolation."
        ) from error

law = Extension(
    "pinlife_example._logistic", ["src/pinlife_example/_logistic.pyx"], include_dirs=[INCLUDE]
)
setup(ext_modules=cythonize([law], build_dir="build/cython", include_path=[INCLUDE]))

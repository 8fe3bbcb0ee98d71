"""Builds the compiled core and the built-in laws with shapes. The rest is in pyproject.toml."""

import os
import platform
import sysconfig
from glob import glob

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# Neither of the -fno flags changes a result. They let loops with sqrt and selects be vectorised.
FLAGS = {
    "unix": ["-O3", "-std=gnu11", "-fno-math-errno", "-fno-trapping-math", "-fvisibility=hidden"],
    "msvc": ["/O2", "/std:c11"],
}
AVX2 = ["-mavx2", "-mfma"]
AVX512 = [*AVX2, "-mavx512f", "-mavx512dq", "-mavx512vl", "-mprefer-vector-width=512"]
WIDE_KERNELS = {
    "ext/kernels/avx2.c": {"unix": AVX2, "msvc": ["/arch:AVX2"]},
    "ext/kernels/avx512.c": {"unix": AVX512, "msvc": ["/arch:AVX512"]},
}


def builds_for_x86_alone() -> bool:
    target = os.environ.get("ARCHFLAGS") or sysconfig.get_platform()
    if "arm64" in target or "universal" in target:
        return False
    return "x86_64" in target or "amd64" in target or platform.machine() == "x86_64"


class BuildCore(build_ext):
    """Compiles the kernels once more for each wider instruction set, with flags of their own."""

    def build_extension(self, ext: Extension) -> None:
        kind = "msvc" if self.compiler.compiler_type == "msvc" else "unix"
        ext.extra_compile_args = FLAGS[kind]
        if ext.name == core.name and builds_for_x86_alone():
            ext.define_macros = [("PL_X86", "1")]
            ext.extra_objects = [
                self.compiler.compile(
                    [source],
                    output_dir=self.build_temp,
                    include_dirs=ext.include_dirs,
                    extra_postargs=FLAGS[kind] + flags[kind],
                )[0]
                for source, flags in WIDE_KERNELS.items()
            ]
        super().build_extension(ext)


core = Extension(
    "pinlife._core",
    ["ext/_core.pyx", *sorted(glob("ext/*.c")), "ext/kernels/baseline.c", "ext/kernels/dispatch.c"],
    include_dirs=["ext", "src/pinlife/include"],
    depends=sorted(glob("ext/**/*.h", recursive=True) + glob("src/pinlife/include/*.h")),
)

laws = Extension(
    "pinlife_plugins._laws",
    sorted(glob("plugins/laws/*.c")),
    include_dirs=["src/pinlife/include"],
    depends=["plugins/laws/laws.h", "src/pinlife/include/pinlife_law.h"],
)

setup(
    ext_modules=[*cythonize([core], build_dir="build/cython", include_path=["ext"]), laws],
    cmdclass={"build_ext": BuildCore},
)

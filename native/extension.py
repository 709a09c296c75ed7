"""Describes the C core to cffi. setup.py builds it when the package is installed."""

import re
from pathlib import Path

from cffi import FFI

FOLDER = Path("native")  # setuptools runs in the project's root, and wants relative paths

# cffi reads declarations and numeric constants, but no include guards.
declarations = re.sub(r"(?m)^#(?!define \w+ \d).*$", "", (FOLDER / "core.h").read_text("utf-8"))

builder = FFI()
builder.cdef(declarations)
builder.set_source(
    "inkd.symbols._core",
    '#include "core.h"',
    sources=sorted(map(str, FOLDER.glob("*.c"))),
    depends=sorted(map(str, FOLDER.glob("*.h"))),
    include_dirs=[str(FOLDER)],
    extra_compile_args=["-O3", "-g0"],
)

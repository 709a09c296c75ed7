"""The C core under the sanitizers, and its NEON path under an emulator, against numpy."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

from inkd.symbols.native import LANES, paths
from support import numpy_core

NATIVE = Path(__file__).parents[2] / "native"
SOURCES = [Path(__file__).with_name("driver.c"), *NATIVE.glob("*.c")]
# Templates, points, channels, band, nearest wanted; then ARTMAP's rows and features.
CASES = [
    (1, 1, 1, 0, 1, 1, 1),
    (16, 7, 2, 7, 16, 16, 3),
    (533, 24, 5, 3, 9, 203, 8),
    (17, 128, 8, 5, 2, 17, 40),
]


def build(folder, compiler, *flags):
    program = folder / "driver"
    warnings = ["-Wall", "-Wextra", "-Werror"]
    subprocess.run([compiler, *warnings, *flags, "-I", NATIVE, *SOURCES, "-o", program], check=True)
    return program


def check(command, names):
    random = np.random.default_rng(0)
    for count, points, channels, band, wanted, length, features in CASES:
        series = numpy_core.wandering_series(random, -(-count // LANES) * LANES, points, channels)
        (query,) = numpy_core.wandering_series(random, 1, points, channels)
        rows, labels = numpy_core.labelled_rows(random, length, features)
        coded = numpy_core.complement_coded(rows)
        case = [
            np.int32([count, points, channels, band, wanted, length, 2 * features]),
            np.float32(series.reshape(-1, LANES, points * channels).transpose(0, 2, 1)),
            np.float32(query),
            np.float32(coded),
            np.int32(labels),
        ]
        done = subprocess.run(
            command,
            input=b"".join(part.tobytes() for part in case),
            capture_output=True,
            # The core allocates nothing, and the leak checker cannot run in some containers.
            env=os.environ | {"ASAN_OPTIONS": "detect_leaks=0"},
        )
        assert (done.returncode, done.stderr.decode()) == (0, "")

        distances = numpy_core.dtw_distances(series[:count], query, band)
        weights, categories = numpy_core.artmap_learn(rows, labels, 0.7501, 1e-3, 1, 1e-10)
        chosen = [numpy_core.choice_values(weights, row, 1e-3).argmax() for row in coded]
        truth = [distances, np.argsort(distances, kind="stable")[:wanted], categories, chosen]
        lines = done.stdout.decode().splitlines()
        assert lines[::5] == names
        for start in range(1, len(lines), 5):
            found = [list(map(float, line.split())) for line in lines[start : start + 4]]
            assert found == [list(values) for values in truth]


def test_under_the_address_and_undefined_behaviour_sanitizers(need, tmp_path):
    flags = ["-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    check([build(tmp_path, need("gcc"), *flags)], list(paths()))


def test_neon_under_qemu(need, tmp_path):
    program = build(tmp_path, need("aarch64-linux-gnu-gcc"), "-O3", "-static")
    check([need("qemu-aarch64"), program], ["neon", "portable"])


@pytest.mark.skipif("avx2" not in paths(), reason="needs an x86-64 processor")
def test_a_processor_without_avx_takes_the_portable_path(need, tmp_path):
    program = build(tmp_path, need("gcc"), "-O1", "-static")
    check([need("qemu-x86_64"), "-cpu", "Nehalem", program], ["portable"])

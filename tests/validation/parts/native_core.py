"""The native core under AddressSanitizer, and its memory over many paths. It needs a compiler."""

import contextlib
import gc
import shutil
import subprocess
import sysconfig
import tracemalloc
from pathlib import Path

from eventsim import core
from eventsim.inputs import studies
from eventsim.inputs.plugins import Models
from tests.helpers import ROOT
from tests.kernel import random_models
from tests.kernel.test_cores import assert_cores_agree

CODE = [f"eventsim/kernel/{name}" for name in ("_native.c", "columns.py", "immutable.py", "loop.py", "routes.py")]


def test_both_cores_agree_under_address_sanitizer():
    for folder in ("eventsim", "tests/kernel"):
        shutil.copytree(ROOT / folder, folder, ignore=shutil.ignore_patterns("*.so"))
    Path("tests/__init__.py").touch()
    module = f"eventsim/kernel/_native{sysconfig.get_config_var('EXT_SUFFIX')}"
    flags = ["-shared", "-fPIC", "-g", "-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    subprocess.run(
        ["cc", *flags, "-I", sysconfig.get_path("include"), "eventsim/kernel/_native.c", "-o", module], check=True
    )
    assert b"__asan_init" in Path(module).read_bytes()
    libraries = [
        subprocess.check_output(["cc", f"-print-file-name={each}"], text=True).strip()
        for each in ("libasan.so", "libstdc++.so")
    ]
    assert_cores_agree(
        4000, folder=Path.cwd(), LD_PRELOAD=" ".join(libraries), PYTHONMALLOC="malloc", ASAN_OPTIONS="detect_leaks=0"
    )


def test_memory_does_not_grow_over_many_paths_or_many_failures():
    assert core.native is not None
    study = studies.from_source(
        "market-lloyds", {"years": 1, "warmup_years": 0, "insureds.property.count": 30}, Models()
    )
    worlds = [random_models.World(seed) for seed in range(150)]

    def held_after_a_round():
        for path in range(20):
            study.model.simulate(study.timeline, range(path, path + 1))
        for seed, world in enumerate(worlds):
            world.chance.seed(seed)
            world.made = 0
            with contextlib.suppress(Exception):
                world.outcome()
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        held = [held_after_a_round() for _ in range(8)]
    finally:
        tracemalloc.stop()
    assert held[-1] - held[2] < 20_000, "That is under 200 bytes a path."

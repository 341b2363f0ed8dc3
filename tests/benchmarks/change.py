"""Speed of the change test, and the memory of `wishart-dash change`. Linux only."""

import tempfile
from pathlib import Path

import numpy as np

import wishart_dash as wd
from tests.benchmarks.reading import PATCH, command
from tests.benchmarks.timing import side_by_side
from tests.support import SIGMA, write_polsarpro


def speed():
    first, second = (wd.sample_covariance(SIGMA, 4, 10**6, rng=seed) for seed in (0, 1))
    ours, plain = side_by_side(
        lambda: wd.change_test(first, second, 4),
        lambda: [np.linalg.slogdet(each) for each in (first, second, first + second)],
    )
    print(
        f"A million pairs, with p-values: {ours:.2f} s; three slogdet passes {plain:.2f} s; "
        f"{ours / plain:.2f}"
    )


def memory(tiles):
    with tempfile.TemporaryDirectory() as scratch:
        dates = [
            write_polsarpro(Path(scratch, name), np.tile(patch, (tiles, 10, 1, 1)))
            for name, patch in (("before", PATCH), ("after", PATCH[::-1]))
        ]
        code, peak = command("change", *dates, "--fdr", 0.05, "--out", Path(scratch, "map.tif"))
    print(f"change on {tiles / 10:g} million pixels: exit {code}, peak {peak} MB")


if __name__ == "__main__":
    speed()
    memory(10)
    memory(100)

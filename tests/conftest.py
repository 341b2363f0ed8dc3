import os
import sys

import pytest

# The matrices are tiny, so BLAS threads only make the test workers fight for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture
def command(monkeypatch, capsys):
    from wishart_dash.cli import main  # NumPy must load after the line above

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["wishart-dash", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        printed = capsys.readouterr()
        return ended.value.code, printed.out, printed.err

    return run

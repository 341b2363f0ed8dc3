"""The other ways to start the same app."""

import subprocess
import sys
import sysconfig
import venv

from playwright.sync_api import expect

from tests.browser.driver import COMMAND, Visitor, serving
from tests.support import ROOT


def assert_works(browser, url):
    visitor = Visitor(browser, f"{url}?page=eigenvalues")
    with visitor.redrawing():
        visitor.type("Looks L", 8)
    expect(visitor.status).to_contain_text("averages 3.75")
    visitor.open("Data")
    expect(visitor.status).to_contain_text("Demo coast (simulated)")
    visitor.page.close()
    assert visitor.faults == []


def test_the_wheel_serves_outside_the_checkout(browser, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    home = tmp_path / "environment"
    venv.create(home, symlinks=True)
    pip = [
        sys.executable,
        "-m",
        "pip",
        "--python",
        home / "bin" / "python",
        "install",
        "--no-deps",
        "--no-index",
    ]
    subprocess.run([*pip, *tmp_path.glob("*.whl")], check=True)
    # Borrow the dependencies. A path added this way does not bring the checkout's editable link with it.
    (next(home.glob("lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    where = [home / "bin" / "python", "-c", "import wishart_dash; print(wishart_dash.__file__)"]
    assert subprocess.check_output(where, cwd=tmp_path, text=True).startswith(str(home))
    with serving([home / "bin" / "wishart-dash", "--no-browser"], cwd=tmp_path) as url:
        assert_works(browser, url)


def test_panel_serve(browser):
    command = [sys.executable, "-m", "panel", "serve", "app.py", "--address", "127.0.0.1", "--liveness"]
    with serving(command, cwd=ROOT, ours=False) as url:
        assert_works(browser, f"{url}app")


def test_a_busy_port_is_named(server):
    ended = subprocess.run(
        [*COMMAND, "--port", server.split(":")[-1].strip("/")], capture_output=True, text=True, timeout=60
    )
    assert ended.returncode == 2
    assert "Choose another --port" in ended.stderr

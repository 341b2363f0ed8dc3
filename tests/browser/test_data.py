import re

import numpy as np
import pytest
from playwright.sync_api import expect

import wishart_dash as wd
from tests.support import SIGMA, image, real_data, write_polsarpro, zipped


def fit_upload(visitor, archive):
    """Upload, select rows 105:150 and columns 0:150, and read the fit off the page."""
    visitor.upload(archive)
    expect(visitor.status).to_contain_text(archive.name)
    visitor.type("Rows", "105:150")
    visitor.type("Columns", "0:150")
    expect(visitor.status).to_contain_text("rows 105:150, columns 0:150")
    visitor.click("Fit this region")
    expect(visitor.status).to_contain_text(re.compile("Wishart.* rejected at the 5 % level"), timeout=180_000)
    found = re.match(r"G0 fits best, with ([\d.]+) looks and λ = ([\d.]+)\. ", visitor.status.inner_text())
    return found[1], found[2]


def test_the_urban_region_of_san_francisco(visit, tmp_path):
    visitor = visit("data")
    assert fit_upload(visitor, zipped(real_data("san_francisco/C3"), tmp_path / "sf.zip", "C3/")) == (
        "3.28",
        "2.04",
    )
    expect(visitor.page.get_by_role("row", name=re.compile("^G0"))).to_contain_text("112873.8")
    with visitor.redrawing():
        visitor.choose("Fitted family", "Wishart")
    assert "rejected" in visitor.status.inner_text()
    visitor.click("Copy this fit into the sliders")
    expect(visitor.box("Looks L")).to_have_value(re.compile(r"^2\.68"))


def test_its_simulated_twin_through_to_the_sliders(visit, tmp_path):
    matrices = wd.sample_covariance(SIGMA, 3.3, 150 * 160, rng=0).reshape(150, 160, 3, 3)
    matrices[105:] *= wd.InverseGammaTexture(2).rvs((45, 160, 1, 1), rng=1)
    visitor = visit("data")
    looks, lam = map(
        float, fit_upload(visitor, zipped(write_polsarpro(tmp_path / "C3", matrices), tmp_path / "twin.zip"))
    )
    assert (looks, lam) == pytest.approx((3.3, 2), rel=0.05)
    for label in ("Speckle", "Eigenvalues"):
        with visitor.redrawing():
            visitor.open(label)
        visitor.sees("6,750 pixels")
    visitor.click("Copy this fit into the sliders")
    assert float(visitor.box("Shape λ").input_value()) == pytest.approx(lam, abs=0.005)
    assert float(visitor.box("Looks L").input_value()) == pytest.approx(looks, abs=0.005)


def test_a_plain_drag_draws_the_region_where_the_picture_shows_it(visit):
    visitor = visit("data")
    visitor.sees("Demo coast (simulated)")
    start, end = visitor.point("scene", 5, 10), visitor.point("scene", 40, 70)
    assert start[1] < end[1]
    visitor.page.mouse.move(*start)
    visitor.page.mouse.down()
    visitor.page.mouse.move(*end, steps=5)
    with visitor.redrawing():
        visitor.page.mouse.up()
    expect(visitor.status).to_contain_text("rows 10:70, columns 5:40")
    visitor.click("Fit this region")
    expect(visitor.status).to_contain_text("Wishart fits best")


def test_failures_leave_the_scene_and_the_region(visit, tmp_path):
    visitor, folder = visit("data"), write_polsarpro(tmp_path / "C3", image(20, 30))
    visitor.upload(*folder.iterdir())
    expect(visitor.status).to_contain_text("rows 0:20, columns 0:30 of 10 uploaded files")
    visitor.type("Rows", "5:15")
    visitor.type("Columns", "9:9")
    visitor.sees("is empty")
    (folder / "C22.bin").unlink()
    visitor.upload(zipped(folder, tmp_path / "broken.zip"))
    visitor.sees("C22.bin is missing")
    expect(visitor.status).to_contain_text("rows 5:15, columns 0:30 of 10 uploaded files")


def test_a_large_npy_with_markup_in_its_name_stays_with_its_visitor(visit, tmp_path):
    visitor, other = visit("data"), visit("data")
    matrices = np.tile(image(50, 50, looks=1), (12, 10, 1, 1))
    matrices[:2] = np.nan
    np.save(tmp_path / "<img src=x onerror=alert(1)>.npy", matrices)
    visitor.upload(*tmp_path.iterdir())
    expect(visitor.status).to_contain_text("of <img src=x onerror=alert(1)>.npy, with 299,000 valid pixels")
    visitor.sees("1,000 pixels hold no data")
    visitor.sees("Multilook it first")
    with visitor.redrawing():
        visitor.type("Rows", "100:301")
    with visitor.redrawing():
        visitor.type("Multilook, rows x columns", "2x2")
    with visitor.redrawing():
        visitor.choose("Basis", "Coherency (T)")
    visitor.sees("300 rows × 250 columns of T3 matrices")
    expect(visitor.status).to_contain_text("rows 50:151, columns 0:250")
    expect(other.status).to_contain_text("Demo coast")
    visitor.click("Open the simulated demo")
    expect(visitor.status).to_contain_text("Demo coast")


def test_a_choice_of_scenes_and_then_two_regions_as_target_and_clutter(visit, tmp_path):
    matrices = image(40, 40)
    matrices[:, 20:] *= 100
    write_polsarpro(tmp_path / "both" / "C3", image())
    write_polsarpro(tmp_path / "both" / "T3", matrices, "T")
    visitor = visit("data")
    visitor.upload(zipped(tmp_path / "both", tmp_path / "both.zip"))
    visitor.choose("Which one?", "T3")
    expect(visitor.status).to_contain_text("both.zip (T3)")
    visitor.type("Columns", "20:40")
    expect(visitor.status).to_contain_text("columns 20:40")
    visitor.choose("Choosing", "Clutter for detection (white)")
    expect(visitor.box("Columns")).to_have_value("0:40")
    with visitor.redrawing():
        visitor.type("Columns", "0:20")
    visitor.open("Detection")
    visitor.choose("View", "Two regions of your scene")
    expect(visitor.status).to_contain_text("The AUC is 1.000")
    visitor.sees("Clutter: rows 0:40, columns 0:20")


def test_a_filtered_copy_is_judged_against_the_scene(visit, tmp_path):
    matrices = image(40, 50)
    for name, content in (
        ("noisy", matrices),
        ("small", matrices[1:]),
        ("perfect", np.tile(SIGMA, (40, 50, 1, 1))),
    ):
        np.save(tmp_path / f"{name}.npy", content)
    visitor = visit("data")
    visitor.upload(tmp_path / "noisy.npy")
    visitor.sees("of noisy.npy")
    visitor.choose("The next upload is", "A filtered copy of this one")
    visitor.upload(tmp_path / "small.npy")
    visitor.sees("its filtered copy has 39 rows")
    visitor.upload(tmp_path / "perfect.npy")
    visitor.sees("The filtered copy is open")
    visitor.open("Determinant")
    visitor.choose("View", "Judge a speckle filter")
    variance = np.linalg.slogdet(matrices.astype(complex))[1].var()
    expect(visitor.status).to_contain_text(f"{variance:.2f} after your filter")

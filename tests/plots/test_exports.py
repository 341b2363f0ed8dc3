import csv
import io
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import wishart_dash as wd
from wishart_dash.plots.chart import Axis, Chart, line
from wishart_dash.plots.exports import chart_file


def rows_of(chart):
    return list(csv.reader(io.StringIO(chart.csv())))


def words_in(svg):
    return [each.text for each in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_the_csv_holds_the_curve_the_bars_and_the_picture():
    picture, histogram = wd.view("page=speckle&dimension=1&looks=3&draws=2500").charts
    header, *rows = rows_of(histogram)
    assert header == ["series", "mark", "x: intensity", "x end", "y: density", "value"]
    x, y = np.array([(row[2], row[4]) for row in rows if row[0] == "exact pdf"], float).T
    assert_allclose(y, stats.gamma(3).pdf(x), rtol=1e-7)
    start, end, height = np.array([row[2:5] for row in rows if row[1] == "bars"], float).T
    assert (end - start) @ height == pytest.approx(1, abs=0.005)
    header, *cells = rows_of(picture)
    assert (header, len(cells)) == (["row", "column", "T11"], 2500)
    assert float(cells[0][2]) == pytest.approx(wd.sample_covariance([[3]], 3, 2500, rng=0)[0, 0, 0].real)


def test_the_csv_holds_a_surface():
    rows = rows_of(wd.view("page=eigenvalues&view=two-true").charts[0])
    rho, b, value = np.array([(row[2], row[4], row[5]) for row in rows if row[1] == "surface"], float).T
    assert_allclose(value, (1 + b + np.sqrt((1 - b) ** 2 + 4 * b * rho**2)) / 2)


def test_a_users_text_stays_text():
    name = "=1+$x^$ <script>森"
    chart = Chart(
        name,
        Axis("x", 0, 1),
        Axis("y", 0, 1),
        (line(f"_{name}", [0, 1], [0, 1], "#000000"), line(name, [0], [0], "#000000")),
    )
    assert {name, f"_{name}"} <= set(words_in(chart_file(chart, "svg")))
    assert f"\n'{name}," in chart_file(chart, "csv")


@pytest.mark.parametrize(
    "link",
    [
        "page=bias",
        "page=bias&view=alpha",
        "page=eigenvalues&preset=sea&draws=500",
        "page=determinant&view=filters&draws=500",
        "page=determinant&view=looks&draws=100",
        "page=dates&right=p",
        "page=estimators&runs=5",
    ],
)
def test_each_kind_of_chart_is_saved_in_each_format(link, tmp_path):
    for chart in wd.view(link).charts:
        for kind in ("csv", "svg", "PNG"):
            chart.save(tmp_path / f"chart.{kind}")
        assert len(rows_of(chart)) > 10
        assert chart.title in words_in((tmp_path / "chart.svg").read_bytes())
        assert (tmp_path / "chart.PNG").read_bytes()[:4] == b"\x89PNG"


def test_bad_calls_are_named(tmp_path):
    for call, cause in [
        (lambda: wd.view("page=bias&looks=-1"), "looks=-1"),
        (lambda: wd.view("page=data"), "no charts"),
        (lambda: wd.view(3), "A link is text"),
        (lambda: wd.view("").charts[0].save(tmp_path / "a.gif"), "not as “.gif”"),
    ]:
        with pytest.raises(wd.InputError, match=cause):
            call()

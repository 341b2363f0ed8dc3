import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import wishart_dash as wd
from tests.support import gaussian, image, real_data, write_polsarpro


def header(rows=12, columns=14, order=0, extra=""):
    return (
        f"ENVI\ndescription = {{\nsamples = 1}}\nsamples = {columns}\nlines   = {rows}\ndata type = 4\nbyte "
        f"order = {order}\n{extra}"
    )


@pytest.fixture
def folder(tmp_path):
    return write_polsarpro(tmp_path / "C3", image())


@pytest.mark.parametrize("kind", ["C2", "C3", "C4", "T2", "T3", "T4", "T6"])
def test_every_kind_reads_back(tmp_path, kind):
    size = int(kind[1])
    matrices = image(sigma=np.arange(1.0, size + 1), looks=7)
    scene = wd.read(write_polsarpro(tmp_path / "a misleading name C3", matrices, kind[0]))
    assert_allclose(scene.matrices, matrices, atol=1e-7)
    assert (scene.basis, scene.matrices.dtype, scene.valid.all()) == (kind[0], np.complex64, True)


@pytest.mark.parametrize("roi", ["2:7,3:", " 2 : 7 , 3 : 14 ", np.s_[2:7, 3:]])
def test_a_region_is_rows_then_columns(folder, roi):
    assert_array_equal(wd.read(folder, roi).matrices, wd.read(folder).matrices[2:7, 3:])


@pytest.mark.parametrize(
    ("roi", "cause"),
    [
        ("0:13,0:5", "outside the image. The image has 12 rows and 14"),
        ("-2:5,0:5", "outside"),
        ("5:5,0:5", "empty"),
        ("0:5", "not a region"),
        (np.s_[::2, :], "not a region"),
    ],
)
def test_a_bad_region_says_why(folder, roi, cause):
    with pytest.raises(wd.InputError, match=cause):
        wd.read(folder, roi)


def test_any_of_its_files_or_a_parent_stands_for_the_folder(folder):
    for path in (folder / "C22.bin", folder / "config.txt", folder.parent):
        assert_array_equal(wd.read(path).matrices, wd.read(folder).matrices)


def test_headers_replace_the_config_and_give_the_byte_order_and_no_data(tmp_path):
    matrices = image()
    matrices[3, 4, 1, 1] = -9999
    folder = write_polsarpro(tmp_path / "x", matrices, dtype=">f4")
    (folder / "config.txt").unlink()
    for index, path in enumerate(list(folder.iterdir())):
        name = path.with_suffix(".hdr") if index % 2 else path.with_name(f"{path.name}.hdr")
        name.write_text(header(order=1, extra="data ignore value = -9999"))
        path.rename(path.with_name(path.name.upper()))
    scene = wd.read(folder)
    assert np.argwhere(~scene.valid).tolist() == [[3, 4]]
    assert_allclose(scene.matrices[scene.valid], matrices[scene.valid], atol=1e-7)


def test_an_unstated_byte_order_is_noticed(tmp_path):
    scene = wd.read(write_polsarpro(tmp_path / "x", image(), dtype=">f4"))
    assert_allclose(scene.matrices, image(), atol=1e-7)
    assert "big-endian" in scene.notes[1]


def test_a_scattering_matrix_becomes_single_look_covariance(tmp_path):
    channels = gaussian((4, 12, 14), np.random.default_rng(0)).astype("<c8")
    for name, values in zip(("s11", "s12", "s21", "s22"), channels, strict=True):
        values.tofile(tmp_path / f"{name}.bin")
    (tmp_path / "config.txt").write_text("Nrow\n12\n---------\nNcol\n14")
    scene = wd.read(tmp_path)
    assert_allclose(
        scene.matrices[..., 0, 1], channels[0] * (channels[1] + channels[2]).conj() / 2**0.5, atol=1e-5
    )
    assert "Multilook it first" in scene.notes[-1]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda f: (f / "C23_imag.bin").unlink(), "C23_imag.bin is missing"),
        (lambda f: (f / "C33.bin").unlink(), "C33.bin is missing"),
        (lambda f: (f / "C22.bin").write_bytes(bytes(100)), "C22.bin has 100 bytes.*take 672"),
        (lambda f: (f / "config.txt").unlink(), "config.txt is missing"),
        (lambda f: (f / "config.txt").write_text("Nrow\nmany"), "must give Nrow and Ncol"),
        (lambda f: (f / "config.txt").write_text("Nrow\n1000000\nNcol\n1000000"), "C11.bin has 672 bytes"),
        (
            lambda f: (f / "C22.hdr").write_text(header(14, 12)),
            "C22.hdr says 14 rows × 12 columns, and config.txt",
        ),
        (lambda f: (f / "C11.bin").write_bytes(np.random.default_rng(0).bytes(672)), "either byte order"),
    ],
)
def test_a_damaged_folder_names_the_file(folder, damage, cause):
    damage(folder)
    with pytest.raises(wd.InputError, match=cause):
        wd.read(folder)


@pytest.mark.parametrize(("name", "count"), [("crop_fields/T3", "3,298"), ("crop_fields/C2", "381")])
def test_real_pixels_that_are_not_positive_definite_are_counted(name, count):
    assert wd.read(real_data(name)).notes[-1].startswith(f"{count} pixels are not positive definite")

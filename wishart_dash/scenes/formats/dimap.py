"""SNAP's BEAM-DIMAP. The bands are ENVI files; the .dim only says which of them should be there."""

import re
from pathlib import Path

from wishart_dash.scenes.formats.raw import read_text
from wishart_dash.scenes.readers.base import Context, Layer, broken


def data_folder(product: Path) -> Path | None:
    wanted = f"{product.stem.lower()}.data"
    return next(
        (path for path in product.parent.iterdir() if path.name.lower() == wanted and path.is_dir()), None
    )


def is_annotation(path: Path) -> bool:
    return path.parent.name in ("vector_data", "tie_point_grids")


def band_names(document: str) -> list[str]:
    return re.findall(r"<BAND_NAME>([^<]*)</BAND_NAME>", document)


def transform(product: Path) -> list[float] | None:
    found = re.search(r"<IMAGE_TO_MODEL_TRANSFORM>([^<]*)<", read_text(product, 2**16))
    return [float(found[1].split(",")[index]) for index in (0, 2, 4, 1, 3, 5)] if found else None


def layers(path: Path, context: Context) -> list[Layer]:
    """The bands that are listed and absent. Only the last part of a listed path is used."""
    folder = data_folder(path) or path.parent
    beside, missing = context.beside.get(folder, {}), []
    for stem in re.findall(
        r'<DATA_FILE_PATH href="(?:[^"]*[/\\])?([^"/\\\x00]+)\.hdr"', read_text(path, 2**22)
    ):
        if not {f"{stem.lower()}.hdr", f"{stem.lower()}.img"} & beside.keys():
            fault = (
                f"{stem}.img is missing. {path.name} needs its folder {path.stem}.data: give both, or a zip "
                "of both."
            )
            missing.append(broken("", (folder / f"{stem}.img", path), fault))
    return missing

"""One colour a quantity, on every page. The hues follow the colour-blind-safe Okabe–Ito and Tol sets."""

import colorcet

INK = "#808891"
MARK = "#e4572e"

ORDERS = ("#2b87d1", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
QUANTITIES = {f"l{k + 1}": colour for k, colour in enumerate(ORDERS)} | {
    "H": "#b455a5",
    "A": "#999933",
    "alpha": "#44aa99",
}
INTENSITY = "#2b87d1"
ESTIMATORS = {"sample": INK, "aq-mle": "#e69f00", "a-mle": "#cc79a7", "corrected": "#009e73"}
TARGET, CLUTTER = "#d55e00", "#2b87d1"


def series_colour(index: int) -> str:
    """For members of a family of curves, which are no quantity of their own."""
    return ORDERS[index % len(ORDERS)]


def shades(count: int) -> list[str]:
    """For a family of curves that has an order. The ends of the map are too dark or too pale to use."""
    palette = colorcet.b_linear_bmy_10_95_c71[45:225]
    return [palette[k * (len(palette) - 1) // max(count - 1, 1)] for k in range(count)]

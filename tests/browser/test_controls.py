"""Every control of every view changes what is plotted."""

import pytest
from playwright.sync_api import expect

from wishart_dash.dashboard.pages import PAGES

VIEWS = [(page, view) for page in PAGES.values() for view in page.views]
# Where the last entry of a menu would not do: it is slow, or plots the same as the default.
PICKS = {"Preset": "Urban", "Estimator": "AQ-MLE", "Source": "Region of the scene", "Fitted family": "K"}


def move_slider(visitor, label):
    slider = visitor.page.get_by_role("slider", name=label, exact=True)
    # Downwards, since a view may cap the draws; some start at their lowest stop.
    with visitor.redrawing():
        if label == "Looks L":  # in one move to the next whole number, which correlated looks need
            slider.fill(str(int(slider.input_value()) + 2))
        else:
            slider.press(
                "ArrowRight" if slider.input_value() == "0" or label == "Dimension d" else "ArrowLeft"
            )
    if label == "Dimension d":
        with visitor.redrawing():
            slider.press("ArrowLeft")


def try_menu(visitor, label):
    current = visitor.select(label).locator("option:checked").inner_text()
    others = [each for each in visitor.select(label).locator("option").all_inner_texts() if each != current]
    for option in (PICKS.get(label, others[-1]), current):
        with visitor.redrawing():
            visitor.choose(label, option)


def labels(visitor, role):
    lines = visitor.page.get_by_role("main").aria_snapshot().splitlines()
    return [line.split('"')[1] for line in lines if line.strip(" -'").startswith(f'{role} "')]


@pytest.mark.parametrize(("page", "view"), VIEWS, ids=[f"{page.key}/{view.key}" for page, view in VIEWS])
def test_each_control_changes_the_plotted_data(visit, page, view):
    visitor = visit(page.key)
    if view is not page.views[0]:
        with visitor.redrawing():
            visitor.choose("View", view.label)
    assert visitor.plotted()
    expect(visitor.page.locator(".refusal")).to_have_count(0)
    for label in labels(visitor, "combobox"):
        if label != "View":
            try_menu(visitor, label)
    for label in labels(visitor, "switch"):
        with visitor.redrawing():
            visitor.page.get_by_role("switch", name=label).click()
    if "Looks of the curves" in labels(visitor, "textbox"):
        with visitor.redrawing():
            visitor.type("Looks of the curves", "5 50")
    for label in labels(visitor, "slider"):
        move_slider(visitor, label)
    visitor.page.get_by_text("The formula and its source").click()
    expect(visitor.page.locator("details svg").first).to_be_visible()
    expect(visitor.page.locator("[data-mjx-error]")).to_have_count(0)


@pytest.mark.parametrize(
    ("page", "choices", "sliders"),
    [
        ("speckle", {"Texture": "K: gamma"}, ["Shape α"]),
        ("eigenvalues", {"Texture": "G0: inverse gamma"}, ["Shape λ"]),
        ("fit", {"Texture": "G: generalised inverse Gaussian"}, ["Shape α", "Shape w"]),
        ("eigenvalues", {"View": "Moments against looks", "Moment": "Moment of any order"}, ["Order s"]),
        ("bias", {"View": "How many looks do I need?", "Quantity": "Alpha"}, ["At most, degrees"]),
        ("detection", {"Target": "The eigenvalue sliders"}, ["Eigenvalue 1", "Eigenvalue 3"]),
        ("detection", {"Set": "The false-alarm rate"}, ["False-alarm rate"]),
        (
            "detection",
            {"Target": "Matched-filter target"},
            ["HV power ε", "VV power γ", "HH–VV correlation ρ"],
        ),
    ],
)
def test_controls_that_a_choice_brings_up(visit, page, choices, sliders):
    visitor = visit(page)
    for label, option in choices.items():
        with visitor.redrawing():
            visitor.choose(label, option)
    for label in sliders:
        move_slider(visitor, label)

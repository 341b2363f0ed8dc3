"""Which texture model fits a sample."""

from wishart_dash.dashboard.page import Page
from wishart_dash.dashboard.pages.fit import cumulants, families, iterations, posterior, rivals, tails
from wishart_dash.dashboard.pages.fit.options import Options

PAGE = Page(
    "fit",
    "Fit",
    "Which texture model fits this sample?",
    (
        families.FAMILIES,
        tails.TAILS,
        cumulants.DIAGRAM,
        posterior.POSTERIOR,
        rivals.RIVALS,
        iterations.ITERATIONS,
    ),
    Options,
)

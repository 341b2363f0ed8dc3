"""One module a page, in the order of the tabs."""

from wishart_dash.dashboard.pages import bias, data, detection, eigenvalues, fit, speckle

PAGES = {module.PAGE.key: module.PAGE for module in (speckle, eigenvalues, bias, detection, fit, data)}

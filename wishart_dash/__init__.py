"""The statistics of polarimetric radar speckle. The names in `__all__` are the public interface."""

from wishart_dash._version import __version__
from wishart_dash.errors import InputError
from wishart_dash.inference.corrections import a_mle, aq_mle, corrected_entropy_anisotropy, first_order_bias
from wishart_dash.inference.decomposition import h_a_alpha
from wishart_dash.inference.detection import matched_filter_target, roc
from wishart_dash.inference.fitting import fit
from wishart_dash.inference.moments import entropy_anisotropy_moments
from wishart_dash.inference.planning import accuracy, looks_needed
from wishart_dash.inference.windows import entropy_by_window
from wishart_dash.laws.correlated import CorrelatedLooksEigenvalue
from wishart_dash.laws.eigenvalue import SampleEigenvalue
from wishart_dash.laws.joint import JointEigenvalues
from wishart_dash.laws.matrix_density import log_density
from wishart_dash.laws.product import Intensity
from wishart_dash.laws.sampling import sample_covariance, sample_eigenvalues
from wishart_dash.laws.textures import GammaTexture, GIGTexture, InverseGammaTexture
from wishart_dash.scenes.reading import read
from wishart_dash.scenes.scene import Scene

__all__ = [
    "CorrelatedLooksEigenvalue",
    "GIGTexture",
    "GammaTexture",
    "InputError",
    "Intensity",
    "InverseGammaTexture",
    "JointEigenvalues",
    "SampleEigenvalue",
    "Scene",
    "__version__",
    "a_mle",
    "accuracy",
    "aq_mle",
    "corrected_entropy_anisotropy",
    "entropy_anisotropy_moments",
    "entropy_by_window",
    "first_order_bias",
    "fit",
    "h_a_alpha",
    "log_density",
    "looks_needed",
    "matched_filter_target",
    "read",
    "roc",
    "sample_covariance",
    "sample_eigenvalues",
]

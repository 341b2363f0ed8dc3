"""The statistics of polarimetric radar speckle. The names in `__all__` are the public interface."""

from wishart_dash._version import __version__
from wishart_dash.errors import InputError
from wishart_dash.inference.decomposition import h_a_alpha
from wishart_dash.inference.fitting import fit
from wishart_dash.laws.eigenvalue import SampleEigenvalue
from wishart_dash.laws.sampling import sample_covariance, sample_eigenvalues
from wishart_dash.laws.textures import GammaTexture, GIGTexture, InverseGammaTexture
from wishart_dash.scenes.reading import read
from wishart_dash.scenes.scene import Scene

__all__ = [
    "GIGTexture",
    "GammaTexture",
    "InputError",
    "InverseGammaTexture",
    "SampleEigenvalue",
    "Scene",
    "__version__",
    "fit",
    "h_a_alpha",
    "read",
    "sample_covariance",
    "sample_eigenvalues",
]

"""The texture families of the product model."""

from wishart_dash.laws.textures.base import Texture
from wishart_dash.laws.textures.gamma import GammaTexture
from wishart_dash.laws.textures.gig import GIGTexture
from wishart_dash.laws.textures.inverse_gamma import InverseGammaTexture

_REGISTERED: tuple[type[Texture], ...] = (GammaTexture, InverseGammaTexture, GIGTexture)

TEXTURES = {texture.family: texture for texture in _REGISTERED}
FAMILY_LABELS = {"wishart": "Wishart"} | {family: texture.label for family, texture in TEXTURES.items()}

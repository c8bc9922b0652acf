"""One function a study: labelled data in, a `Result` out. Each loads its work on first use.

A function takes the place of its folder as an attribute here, so reach a study's modules by
`from jaxmacro.studies.oca import inputs`.
"""

from jaxmacro.studies.batch import batch as batch
from jaxmacro.studies.common.registry import STUDIES
from jaxmacro.studies.dsge import dsge as dsge
from jaxmacro.studies.gvar import gvar as gvar
from jaxmacro.studies.lp import local_projections as local_projections
from jaxmacro.studies.oca import oca as oca
from jaxmacro.studies.opp import opp as opp
from jaxmacro.studies.passthrough import passthrough as passthrough
from jaxmacro.studies.regimes import regimes as regimes
from jaxmacro.studies.shadow_rate import shadow_rate as shadow_rate
from jaxmacro.studies.spillovers import spillovers as spillovers
from jaxmacro.studies.svar import svar as svar

__all__ = sorted(STUDIES)

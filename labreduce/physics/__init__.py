"""Plain functions in SI units, with temperatures in °C.

Those typed with `Number` use only `+ − * / **`, so they run on floats, NumPy arrays and
`uncertainties` numbers alike.
"""

from labreduce.physics._fittings import literature_loss_coefficients
from labreduce.physics._flow import (
    darcy_friction_factor,
    entrance_length,
    mean_velocity,
    reynolds_number,
    velocity_head,
)
from labreduce.physics._friction import (
    colebrook,
    friction_factor,
    nikuradse,
    nikuradse_region,
    relative_roughness,
    roughness_reynolds,
)
from labreduce.physics._water import water_density, water_viscosity

__all__ = [
    "colebrook",
    "darcy_friction_factor",
    "entrance_length",
    "friction_factor",
    "literature_loss_coefficients",
    "mean_velocity",
    "nikuradse",
    "nikuradse_region",
    "relative_roughness",
    "reynolds_number",
    "roughness_reynolds",
    "velocity_head",
    "water_density",
    "water_viscosity",
]

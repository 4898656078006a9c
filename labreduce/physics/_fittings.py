"""Published loss coefficients of sudden changes of diameter."""

import numpy as np

from labreduce.physics._numbers import require

#: K against β = d/D, from Crowe et al., Engineering Fluid Mechanics (2009), table 10.5.
CROWE_TABLE = {
    "expansion": {0.0: 1.00, 0.2: 0.87, 0.4: 0.70, 0.6: 0.41, 0.8: 0.15},
    "contraction": {0.0: 0.50, 0.2: 0.49, 0.4: 0.42, 0.6: 0.27, 0.8: 0.20, 0.9: 0.10},
}


def literature_loss_coefficients(upstream_diameter: float, downstream_diameter: float) -> dict[str, float]:
    """Return K by source for a sudden contraction or expansion, on the smaller pipe's velocity.

    With β = d/D and σ = β²:

    - "borda-carnot", expansion: (1 − σ)².
    - "crowe", both: Crowe et al., Engineering Fluid Mechanics (2009), table 10.5, interpolated
      linearly. It is absent beyond the table's last β.
    - "crane", contraction: 0.5(1 − σ). Crane, Technical Paper 410M (1979), p. A-26.
    - "idelchik", contraction at Re > 10⁴: 0.5(1 − σ)^0.75. Handbook of Hydraulic Resistance,
      3rd ed., diagram 4-9.
    - "rennels", contraction: 0.0696(1 − β⁵)λ² + (λ − 1)², λ = 1 + 0.622(1 − 0.215β² − 0.785β⁵).
      Rennels and Hudson, Pipe Flow (2012).

    >>> round(literature_loss_coefficients(0.1, 0.04)["rennels"], 6)
    0.530127
    """
    small, large = sorted((upstream_diameter, downstream_diameter))
    require(small > 0, "diameter", "> 0")
    beta = small / large
    blocked = 1 - beta**2
    if upstream_diameter < downstream_diameter:
        table, values = CROWE_TABLE["expansion"], {"borda-carnot": blocked**2}
    else:
        jet = 1 + 0.622 * (1 - 0.215 * beta**2 - 0.785 * beta**5)
        table = CROWE_TABLE["contraction"]
        values = {
            "crane": 0.5 * blocked,
            "idelchik": 0.5 * blocked**0.75,
            "rennels": 0.0696 * (1 - beta**5) * jet**2 + (jet - 1) ** 2,
        }
    if beta <= max(table) + 1e-12:
        values["crowe"] = float(np.interp(beta, list(table), list(table.values())))
    return values

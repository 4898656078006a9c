"""The kinds of number that formulas take, and the check of their domain."""

from typing import Any, TypeAlias

from labreduce.errors import refusal

#: A float, a NumPy array or an `uncertainties` number.
Number: TypeAlias = Any


def nominal(x: Number) -> Any:
    """Return `x` without its uncertainty."""
    return getattr(x, "nominal_value", x)


def require(holds: Any, name: str, rule: str) -> None:
    """Raise InputError unless `holds`, a truth value or an array of them, is true throughout."""
    if not (holds.all() if hasattr(holds, "all") else holds):
        raise refusal("common.out_of_domain", name=name, rule=rule)

"""Numbers as a reader of each language expects them."""

import math

DECIMAL_MARKS = {"pt": ",", "en": "."}

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def power_of_ten(exponent: int) -> str:
    """Return a power of ten in Unicode, such as 10⁻³."""
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def number(value: float, lang: str, spec: str = ".6g") -> str:
    """Format `value` by `spec`, with the language's decimal mark and no thousands separator.

    >>> number(-0.0000125, "pt", ".3g"), number(41384.3, "en", ".3g")
    ('−1,25×10⁻⁵', '41400')
    """
    digits = format(value, spec)
    if spec.endswith("g") and "e+" in digits and abs(value) < 1e7:
        digits = format(float(digits), ".0f")
    mantissa, _, exponent = digits.partition("e")
    if not mantissa.strip("-0.%"):
        mantissa = mantissa.lstrip("-")
    mantissa = mantissa.removesuffix(".").replace(".", DECIMAL_MARKS[lang]).replace("-", "−")
    return f"{mantissa}×{power_of_ten(int(exponent))}" if exponent else mantissa


def measured(value: float, u: float, lang: str) -> str:
    """Return "value ± u", with two significant digits in u and the value to the same place (GUM 7.2.6).

    >>> measured(41384.27, 514.8, "en"), measured(0.0307366, 0.000738, "pt")
    ('41380 ± 510', '0,03074 ± 0,00074')
    >>> measured(3.19e-6, 9.96e-7, "en")
    '(3.2 ± 1.0)×10⁻⁶'
    """
    if not u > abs(value) * 1e-12:
        return number(value, lang, ".5g")
    size = math.floor(math.log10(max(abs(value), u)))
    if not -5 < size < 7:
        return f"({measured(value / 10.0**size, u / 10.0**size, lang)})×{power_of_ten(size)}"
    places = 1 - int(f"{u:.1e}".partition("e")[2])
    return " ± ".join(number(round(x, places), lang, f".{max(places, 0)}f") for x in (value, u))

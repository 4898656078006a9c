"""Users' words, made comparable however they were typed."""

import unicodedata


def unaccented(text: str) -> str:
    """Return `text` in lower case, without accents, and with subscripts and the like as plain characters.

    >>> unaccented("Posição X₁")
    'posicao x1'
    """
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)).casefold()

"""Matching the names that people type."""

import difflib
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """The name without letter case, accents, spaces, hyphens and underscores."""
    letters = unicodedata.normalize("NFKD", name.casefold().replace("đ", "d").replace("ł", "l"))
    return "".join(c for c in letters if not (unicodedata.combining(c) or c.isspace() or c in "-_"))


def suggestion(name: str, known: Iterable[str]) -> str:
    """ " Did you mean 'x'?" for the nearest known name, or "" when none is near."""
    by_folded = {fold(candidate): candidate for candidate in known}
    nearest = difflib.get_close_matches(fold(name), by_folded, n=1)
    return f" Did you mean '{by_folded[nearest[0]]}'?" if nearest else ""

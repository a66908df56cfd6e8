"""Fonts for labels in scripts that matplotlib's own font lacks, such as Chinese."""

from typing import TYPE_CHECKING

from idol.support.errors import listed
from idol.support.reporting import warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PLACEHOLDERS = "Last Resort"  # a font that has a box for every character
_REGULAR_WEIGHT = 400


def add_fallback_fonts(figure: "Figure") -> None:
    """Give the figure's texts those installed fonts that have their missing characters."""
    from matplotlib.font_manager import findfont
    from matplotlib.text import Text

    texts = figure.findobj(Text)
    all_text = "".join(text.get_text() for text in texts)
    characters = {character for character in all_text if not character.isascii()}
    usual_font = findfont(texts[0].get_fontproperties())
    families, missing = _fallbacks(_lacking(characters, usual_font))
    if missing:
        warn(f"the plot has boxes for {listed(sorted(missing))}; install a font that has them")
    if families:
        for text in texts:
            text.set_fontfamily([*text.get_fontfamily(), *families])


def _fallbacks(characters: set[str]) -> tuple[list[str], set[str]]:
    """The families that each add some of the characters, and the characters that none of them has.

    The font of placeholders comes last, and its boxes do not count as characters.
    """
    from matplotlib.font_manager import fontManager

    fonts = [
        font for font in fontManager.ttflist if font.style == "normal" and font.weight == _REGULAR_WEIGHT
    ]
    fonts.sort(key=lambda font: (_PLACEHOLDERS in font.name, font.name))
    families = []
    missing = characters
    for font in fonts:
        if not missing:
            break
        still_missing = _lacking(missing, font.fname)
        if still_missing != missing:
            families.append(font.name)
            if _PLACEHOLDERS not in font.name:
                missing = still_missing
    return families, missing


def _lacking(characters: set[str], font_file: str) -> set[str]:
    from matplotlib.font_manager import get_font

    return {character for character in characters if not get_font(font_file).get_char_index(ord(character))}

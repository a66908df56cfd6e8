"""Fonts for labels in scripts that matplotlib's own font lacks, such as Chinese."""

from typing import TYPE_CHECKING

from idol.support.errors import listed
from idol.support.reporting import warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PLACEHOLDERS = "Last Resort"  # a font that has a box for every character


def add_fallback_fonts(figure: "Figure") -> None:
    """Give the figure's texts those installed fonts that have their missing characters."""
    from matplotlib.font_manager import findfont, fontManager, get_font
    from matplotlib.text import Text

    def lacking(characters: set[str], font: str) -> set[str]:
        return {each for each in characters if not get_font(font).get_char_index(ord(each))}

    texts = figure.findobj(Text)
    characters = {each for text in texts for each in text.get_text() if not each.isascii()}
    missing, families = lacking(characters, findfont(texts[0].get_fontproperties())), []
    fonts = [font for font in fontManager.ttflist if font.style == "normal" and font.weight == 400]
    for font in sorted(fonts, key=lambda font: (_PLACEHOLDERS in font.name, font.name)):
        if missing and (rest := lacking(missing, font.fname)) != missing:
            families.append(font.name)
            missing = missing if _PLACEHOLDERS in font.name else rest
    if missing:
        warn(f"the plot has boxes for {listed(sorted(missing))}; install a font that has them")
    for text in texts if families else ():
        text.set_fontfamily([*text.get_fontfamily(), *families])

"""How much room text takes, in points. Estimates for Arial, on the safe side."""

from functools import lru_cache

# One unit of column width is a digit of the workbook's default font, 10 point Arial.
POINTS_PER_WIDTH = 5.56
_PADDING = 5
_TALLEST_ROW = 409
_NARROW = dict.fromkeys(" ijlI.,:;!'|/[]ft", 0.28) | dict.fromkeys("r()-“”³•", 0.35) | dict.fromkeys("cksvxyz", 0.5)
_WIDTHS = _NARROW | dict.fromkeys("mwMW%…", 0.87) | dict.fromkeys("ABCDEFGHKNOPQRSTUVXYZ", 0.7)


@lru_cache(4096)
def text_width(text: str, size: float) -> float:
    # Scripts beyond Greek and Cyrillic may be a full em wide.
    return size * sum(_WIDTHS.get(character, 0.57 if character < "\u2e80" else 1) for character in text)


def room_for(text: str, size: float) -> float:
    return text_width(text, size) + _PADDING


@lru_cache(1024)
def lines_of_text(text: str, width: float, size: float = 9) -> int:
    room, space, lines = width - _PADDING, text_width(" ", size), 0
    for paragraph in text.split("\n"):
        lines, used = lines + 1, 0.0
        for word in paragraph.split(" "):
            length = text_width(word, size)
            if used and used + length > room:
                lines, used = lines + 1, 0
            lines, used = lines + int(length // room), used + length % room + space
    return lines


def height_of(lines: int, size: float = 9) -> float:
    return min(round(lines * size * 1.18 + 1.75, 2), _TALLEST_ROW)

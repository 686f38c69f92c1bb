"""Where things are in the window, in its framebuffer's pixels."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from app.draw.marks import Rect, Size

# In units: the panel's least width, and the view matrix's card.
_PANEL_WIDTH, _CARD = 352, (384, 172)


@dataclass
class Splits:
    """Where the user has dragged the dividers, as shares of the window. None is the default."""

    panel: float | None = None
    strip: float | None = None
    image: float | None = None
    text: float | None = None


class Divider(NamedTuple):
    name: str
    """Its field of `Splits`."""
    rect: Rect
    is_upright: bool


@dataclass(frozen=True)
class Layout:
    size: Size
    unit: float
    """Pixels for each unit of the panels' sizes: the screen's density times the text's."""
    large: Rect
    small: tuple[Rect, ...]
    """The images: below the panel, or else in the strip below the large view."""
    header: Rect
    equations: Rect
    footer: Rect
    panel: Rect
    status: Rect
    dividers: tuple[Divider, ...]
    invitation: Rect | None = None
    """On a page of Learn, where the thing to try stands. The panel then has its controls."""
    replay: Rect | None = None
    """Beneath that, the button that plays its motion."""
    title: Rect | None = None

    def with_title(self) -> "Layout":
        """In a band that is taken from the top of the pictures."""
        band = min(round(40 * self.unit), self.large.height // 4)
        width = self.equations.x if self.invitation else self.large.width
        top = self.large.y + band

        def lowered(rect: Rect) -> Rect:
            return rect._replace(y=top, height=rect.y + rect.height - top) if rect.y < top else rect

        title = Rect(0, self.large.y, width, band)
        return replace(
            self, title=title, large=lowered(self.large), small=tuple(map(lowered, self.small))
        )

    @property
    def card(self) -> Rect | None:
        """The equations with their header and footer, where they lie over the large view."""
        height = self.footer.y + self.footer.height - self.header.y
        return self.header._replace(height=height) if self.header.overlaps(self.large) else None

    def clear_of_card(self, rect: Rect) -> Rect:
        card = self.card
        return rect._replace(height=card.y - rect.y) if card and card.overlaps(rect) else rect


def lay_out(
    size: Size,
    density: float,
    text_scale: float,
    splits: Splits,
    *,
    has_panel: bool,
    images: int,
    has_footer: bool,
    controls_height: float | None,
) -> Layout:
    """Given the controls' height, the image stands below them. Else it is in a strip."""
    width, height = size
    unit = _unit(size, density, text_scale)
    bar, gap = round(27 * unit), max(1, round(6 * unit))
    top, bottom = (bar, height - bar) if has_panel else (0, height)
    room = bottom - top
    panel_width = _within(
        splits.panel, width, 0.315 * width, _PANEL_WIDTH * unit, width - 480 * unit
    )
    left = width - panel_width * has_panel
    panel = Rect(left, top, width - left, room)
    dividers = [Divider("panel", Rect(left - gap // 2, top, gap, room), True)] * has_panel

    if controls_height is None:
        usual = min(max(0.315 * room, 170 * unit), 320 * unit)
        strip = _within(splits.strip, height, usual, 110 * unit, room - 140 * unit)
        large = Rect(0, top, left, room - strip)
        tall = strip - gap
        wide = min(round(tall * 4 / 3), round((0.3 if images > 1 else 0.45) * left))
        small = [Rect(gap + i * (wide + gap), bottom - tall, wide, tall) for i in range(images)]
        x = gap + images * (wide + gap)
        block = Rect(x, bottom - tall, left - x, tall)
        if not has_panel:  # In a lecture, the eye, the target and up stay in sight.
            wide = min(round(330 * unit), block.width // 2)
            block, panel = (
                block._replace(width=block.width - wide),
                Rect(left - wide, block.y, wide, tall),
            )
        dividers.append(Divider("strip", Rect(0, bottom - strip, left, gap), False))
    else:
        large, wide = Rect(0, top, left, room), panel_width - 2 * gap
        usual = min(wide * 3 / 4, max(room - controls_height - gap, 0.22 * room))
        tall = _within(splits.image, height, usual, 60 * unit, min(wide * 3 / 4, room - 170 * unit))
        small = [Rect(left + gap, bottom - tall, wide, tall)]
        panel = panel._replace(height=room - tall - gap)
        wide, tall = (round(side * unit) for side in _CARD)
        block = Rect(0, bottom - tall, wide, tall)
        dividers.append(Divider("image", Rect(left, top + panel.height, panel_width, gap), False))

    header, footer_height = block._replace(height=bar), bar if has_footer else 0
    return Layout(
        size,
        unit,
        large,
        tuple(small),
        header,
        equations=block._replace(y=block.y + bar, height=block.height - bar - footer_height),
        footer=block._replace(y=bottom - footer_height, height=footer_height),
        panel=panel,
        status=Rect(0, height - bar, width, bar),
        dividers=tuple(dividers),
    )


def lay_out_page(
    size: Size, density: float, text_scale: float, splits: Splits, *, has_menus: bool, images: int
) -> Layout:
    """For Learn: a column of text, and beside it the pictures with what to try beneath them."""
    width, height = size
    unit = _unit(size, density, text_scale)
    bar, gap = round(27 * unit), max(1, round(6 * unit))
    top, bottom = (bar, height - bar) if has_menus else (0, height)
    wide = _within(
        splits.text, width, max(0.42 * width, 500 * unit), 380 * unit, width - 420 * unit
    )
    left, strip = width - wide, round(max(160 * unit, 0.17 * height))
    header = Rect(left, top, wide, round(36 * unit) * has_menus)
    footer = Rect(left, bottom - round(54 * unit), wide, round(54 * unit))
    text = Rect(left, top + header.height, wide, footer.y - top - header.height)

    room = Rect(0, top, left, bottom - top - strip)
    tall = min(round(0.36 * left * 3 / 4), (room.height - 3 * gap) // max(images, 1))
    large = room._replace(width=left - (tall * 4 // 3 + 2 * gap) * bool(images))
    first = top + (room.height - images * (tall + gap) + gap) // 2
    small = (
        Rect(large.width + gap, first + i * (tall + gap), tall * 4 // 3, tall)
        for i in range(images)
    )
    controls = round(min(max(360 * unit, 0.4 * left), 0.55 * left))
    return Layout(
        size,
        unit,
        large,
        tuple(small),
        header,
        text,
        footer,
        panel=Rect(left - controls, bottom - strip, controls, strip),
        status=Rect(0, height - bar, width, bar),
        dividers=(Divider("text", Rect(left - gap // 2, top, gap, bottom - top), True),),
        invitation=Rect(0, bottom - strip, left - controls, strip - round(34 * unit)),
        replay=Rect(0, bottom - round(36 * unit), left - controls, round(30 * unit)),
    )


def _unit(size: Size, density: float, text_scale: float) -> float:
    """In a small window everything shrinks, rather than some of it falling off the edge."""
    return max(0.05, min(density * text_scale, size[0] / 900, size[1] / 520))


def _within(share: float | None, whole: int, usual: float, least: float, most: float) -> int:
    return round(max(min(usual if share is None else share * whole, most), least))

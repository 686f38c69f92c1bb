"""Whole pictures against stored ones. UPDATE_REFERENCES=1 stores them anew: look at them first."""

import os
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageFilter

HERE = Path(__file__).parent
PICTURES = {
    "start": "--matrix",
    "two-bases": "--preset two-bases --view observer --style paper",
    "tilted-up": "--preset tilted-up --lesson frame --view observer",
    "cube": "--preset cut-off --stage 3 --view observer --style light --hidden-lines removed",
}


def softened(image):
    """Drivers differ in single pixels, and FreeType's releases in the edges of glyphs."""
    return np.asarray(image.convert("RGB").filter(ImageFilter.GaussianBlur(1.2)), int)


@pytest.mark.parametrize("name", PICTURES)
def test_matches_its_reference(cli, tmp_path, name):
    assert (
        cli(
            "render", *PICTURES[name].split(), "--size", "640x360", "-o", tmp_path / "new.png"
        ).status
        == 0
    )
    image, reference = Image.open(tmp_path / "new.png"), HERE / "references" / f"{name}.png"
    if os.environ.get("UPDATE_REFERENCES"):
        image.save(reference, optimize=True)

    difference = abs(softened(image) - softened(Image.open(reference))).max(axis=2)
    if wrong := max(0, (difference > 24).sum() - 10):
        (failures := HERE.parent / "failures").mkdir(exist_ok=True)
        image.save(failures / f"{name}.png")
        Image.fromarray(np.uint8(np.minimum(4 * difference, 255))).save(
            failures / f"{name}-difference.png"
        )
    assert not wrong, f"see tests/failures/{name}-difference.png"

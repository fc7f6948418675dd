"""Image files as grey levels: light ink on a black ground, as in MNIST."""

import warnings
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

from respike.data.summaries import remark
from respike.errors import InputError

SUFFIXES = (".bmp", ".gif", ".jpeg", ".jpg", ".pbm", ".pgm", ".png", ".pnm", ".ppm", ".tif", ".tiff", ".webp")

_FORMATS = ("BMP", "GIF", "JPEG", "PNG", "PPM", "TIFF", "WEBP")


def read(path: Path) -> tuple[np.ndarray, np.ndarray | None]:
    """Grey levels, upright, and the opacity from 0 to 1 where some of the image is transparent."""
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path, formats=_FORMATS) as stored:
            if getattr(stored, "is_animated", False) and stored.format != "MPO":  # whose second frame is a preview
                remark(f"{path.parent}: of files that hold several frames, only the first frame is read")
            image = ImageOps.exif_transpose(stored)
            if image.mode.startswith(("I", "F")):  # Pillow's own conversion clips these at 255
                return _from_deep(path, np.asarray(image)), None
            if not image.has_transparency_data:
                return np.asarray(image.convert("L")), None
            grey, alpha = np.moveaxis(np.asarray(image.convert("RGBA").convert("LA")), -1, 0)
            return grey, alpha / np.float32(255) if alpha.min() < 255 else None
    except Image.DecompressionBombError:
        raise InputError(f"{path}: has more than the limit of about 179 million pixels") from None
    except (OSError, SyntaxError, ValueError, EOFError) as error:
        cause = getattr(error, "strerror", None) or "it is empty, truncated or not an image"
        raise InputError(f"{path}: cannot be read: {cause}") from None


def _from_deep(path: Path, levels: np.ndarray) -> np.ndarray:
    white = 1 if levels.dtype.kind == "f" else 65535
    if not 0 <= levels.min() <= levels.max() <= white:
        raise InputError(f"{path}: has grey levels outside 0 to {white}; save it with 8 or 16 bits")
    return np.rint(levels * (255 / white)).astype(np.uint8)


def has_light_ground(grey: np.ndarray, opacity: np.ndarray | None) -> bool:
    """Judged by the rim of the image. Where the rim is transparent, the ground is the opposite of the ink."""
    if opacity is not None and opacity.any() and np.median(_rim(opacity)) < 0.5:
        return bool(np.average(grey, weights=opacity) < 128)
    ground = float(np.median(_rim(grey)))
    darker, lighter = ground - int(grey.min()), int(grey.max()) - ground
    return ground > 127 if darker == lighter else darker > lighter


def _rim(image: np.ndarray) -> np.ndarray:
    return np.concatenate([image[0], image[-1], image[:, 0], image[:, -1]])


def as_ink(grey: np.ndarray, opacity: np.ndarray | None, light_ground: bool) -> np.ndarray:
    ink = 255 - grey if light_ground else grey
    return ink if opacity is None else np.rint(ink * opacity).astype(np.uint8)


def resized(ink: np.ndarray, size: int | None) -> np.ndarray:
    """Fitted into a square without distortion, and padded with black."""
    if size is None or ink.shape == (size, size):
        return ink
    height, width = (max(1, round(side * size / max(ink.shape))) for side in ink.shape)
    top, left = (size - height) // 2, (size - width) // 2
    square = np.zeros((size, size), np.uint8)
    scaled = Image.fromarray(ink).resize((width, height), Image.Resampling.BILINEAR)
    square[top : top + height, left : left + width] = np.asarray(scaled)
    return square

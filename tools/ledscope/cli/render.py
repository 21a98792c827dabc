"""`ledscope render`: frames as PNG, GIF or PPM."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PIL import Image

from ..chips import stacks
from ..engine import decoder_folders
from ..errors import FileError, LedscopeError, OptionError
from ..formats.files import replacing
from ..results.pictures import Frame, Frames
from ..surveying.decoding import Job
from .jobs import open_job, say

_pictures = decoder_folders.load("led_panel.pictures")

_WANTED_SIZE = 640  # pixels along the longer side
_MOST_PIXELS = 1 << 26  # in all the frames of a GIF, once enlarged
_SHORTEST_GIF_MS = 20  # Viewers slow anything shorter down to 100 ms.


def _frames(job: Job, number: int | None) -> Iterator[Frame]:
    """The complete frames, or only one; failing any, the longest incomplete one."""
    frames = Frames(job)
    for frame in frames.complete():
        if number in (None, frames.count):
            yield frame
    part = None if "layout-mismatch" in frames.findings else frames.longest_part
    cause = None if frames.count or part else frames.why_none()
    for rule, text in frames.findings.items():
        if f"{rule}: {text}" != cause:
            say(f"{rule}: {text}")
    if cause:
        raise LedscopeError(f"{job.capture.path}: there is no frame to draw: {cause}")
    if number and number > frames.count:
        raise LedscopeError(
            f"{job.capture.path}: no frame {number}; it has {frames.count} complete"
        )
    if frames.count:
        say(f"{frames.count} complete frame{'s' * (frames.count > 1)}")
    elif part:
        say("no frame is complete: drawing the longest part of one, with the rest black")
        yield part


def _for_the_eye(picture: Any) -> Image.Image:
    return Image.frombytes("RGB", picture[:2], _pictures.for_the_eye(picture))


def _enlarged_size(image: Image.Image, scale: int | None) -> tuple[int, int]:
    factor = scale or max(_WANTED_SIZE // max(image.size), 2)
    if image.width * image.height * factor**2 > _MOST_PIXELS:
        raise OptionError("the picture would be too large; lower --scale")
    return image.width * factor, image.height * factor


def _write_ppm(path: Path, frames: Iterator[Frame], job: Job, scale: int | None) -> None:
    with path.open("wb") as file:
        file.writelines(_pictures.to_ppm(frame.draw()) for frame in frames)


def _write_png(path: Path, frames: Iterator[Frame], job: Job, scale: int | None) -> None:
    for frame in frames:
        last = frame
    image = _for_the_eye(last.draw())
    image.resize(_enlarged_size(image, scale), Image.Resampling.NEAREST).save(path, "PNG")


def _write_gif(path: Path, frames: Iterator[Frame], job: Job, scale: int | None) -> None:
    images: list[Image.Image] = []
    starts: list[int] = []
    previous, size, start = None, (0, 0), 0
    for start, _, draw in frames:
        picture = draw()
        if picture == previous:
            continue
        previous, image = picture, _for_the_eye(picture)
        size = size if images else _enlarged_size(image, scale)
        if (len(images) + 1) * size[0] * size[1] > _MOST_PIXELS:
            raise OptionError(
                f"over {len(images)} different frames; lower --scale, or write a .ppm"
            )
        images.append(image.quantize(dither=Image.Dither.NONE))
        starts.append(start)
    rate = job.capture.samplerate or float("inf")
    lengths = [1000 * (b - a) / rate for a, b in zip(starts, [*starts[1:], start], strict=True)]
    durations = [min(max(round(ms), _SHORTEST_GIF_MS), 60_000) for ms in lengths]
    enlarged = (image.resize(size, Image.Resampling.NEAREST) for image in images)
    timing = durations if len(images) > 1 else durations[0]
    next(enlarged).save(path, "GIF", save_all=True, append_images=enlarged, duration=timing, loop=0)


_WRITERS = {".png": _write_png, ".gif": _write_gif, ".ppm": _write_ppm}


def run(args: Namespace) -> int:
    write = _WRITERS.get(args.output.suffix.lower())
    if write is None:
        raise FileError(f"{args.output}: the name must end in .png, .gif or .ppm")
    if stacks.canonical(args.chip) == "ln5924":
        raise OptionError("the LN5924 shows no picture; try `ledscope decode`")
    job = open_job(args, args.capture, panel=True)
    if args.scale and write is _write_ppm:
        say("--scale has no effect: a .ppm has one pixel for each LED")
    if args.frame and args.png_frame:
        say("--png-frame has no effect: --frame chooses the frame")
    with replacing(args.output, [args.capture]) as path:
        write(path, _frames(job, args.frame or args.png_frame), job, args.scale)
    say(f"wrote {args.output}")
    return 0

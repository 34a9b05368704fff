"""Instruments that are calibrated from recordings."""

import os
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

FilePath = str | os.PathLike[str]


class TirandoWarning(UserWarning):
    """Something was left out, assumed or changed."""


@dataclass(frozen=True)
class Instrument:
    """A calibrated instrument. It is taken wherever an instrument's name or file is."""

    name: str
    toml: str = field(repr=False)
    """The text of its instrument file."""
    verdict: str = ""
    """What was heard, how close the result is, and what to record next."""
    report: str | None = field(default=None, repr=False)
    """An HTML page with each recorded note beside the synthesized one, if one was asked for."""

    def save(self, path: FilePath) -> None:
        """Writes the instrument file, which `tirando render --instrument` takes too."""
        Path(path).write_text(self.toml, encoding="utf-8")


InstrumentChoice = FilePath | Instrument


@contextmanager
def name_or_path(instrument: InstrumentChoice) -> Iterator[str]:
    """An instrument as a script's header names it."""
    if not isinstance(instrument, Instrument):
        yield os.fspath(instrument)
        return
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "instrument.toml")
        instrument.save(path)
        yield path


def calibrate(
    recordings: FilePath | Mapping[str, ArrayLike] | Sequence[ArrayLike],
    *,
    rate: int | None = None,
    name: str = "calibrated",
    tuning: str | None = None,
    report: bool = False,
    as_recorded: bool = False,
) -> Instrument:
    """Makes an instrument from recordings of plucked notes. The open strings are enough.

    `recordings` is a sound file, a folder of them, or arrays at the sample rate `rate`, each of the
    shape (frames,) or (frames, channels). Each may hold many notes. A name such as "string3-fret2-mf"
    tells an array's string, fret and dynamic. `tuning` ends with string 1, as in "D2 A2 D3 G3 B3 E4".
    `as_recorded` turns off the corrections of automatic gain, clipping, reverberation and missing bass.
    """
    source: str | list[tuple[str, NDArray[np.float32]]]
    if isinstance(recordings, str | os.PathLike):
        source = os.fspath(recordings)
    elif rate is None:
        raise TypeError("arrays need their sample rate, as in rate=48000")
    elif isinstance(recordings, Mapping):
        source = [(label, _frames(label, samples)) for label, samples in recordings.items()]
    elif isinstance(recordings, np.ndarray) and recordings.shape[1:] in ((), (1,), (2,)):
        source = [("the array", _frames("the array", recordings))]
    else:
        source = [(f"#{index}", _frames(f"#{index}", samples)) for index, samples in enumerate(recordings)]
    toml, verdict, page, remarks = _native.calibrate(source, rate or 0, name, tuning, report, as_recorded)
    for line in remarks:
        warnings.warn(line, TirandoWarning, stacklevel=2)
    return Instrument(name, toml, verdict, page)


def _frames(label: str, recording: ArrayLike) -> NDArray[np.float32]:
    """A recording in the shape (frames, channels), with a full scale of 1."""
    given = np.asarray(recording)
    if given.ndim not in (1, 2) or given.ndim == 2 and given.shape[1] > given.shape[0]:
        raise _native.TirandoError(f"{label}: expected the shape (frames,) or (frames, channels), not {given.shape}")
    samples = given.astype(np.float64)
    if given.dtype.kind in "iu":
        # Integers are samples of a sound file, whose full scale is that of their type.
        half = 2.0 ** (8 * given.itemsize - 1)
        samples = samples / half - (given.dtype.kind == "u")
    return (samples if samples.ndim == 2 else samples[:, np.newaxis]).astype(np.float32)

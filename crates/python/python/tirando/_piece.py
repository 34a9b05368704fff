"""Scores and lists of notes, to sound and to labels."""

import json
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._instrument import FilePath, Instrument, InstrumentChoice, TirandoWarning, name_or_path

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Note(NamedTuple):
    """A note to play. Times are seconds, and pitch and velocity are MIDI's. String 1 is the highest."""

    start: float
    end: float
    pitch: float
    velocity: float = 96
    string: int | None = None


class FingeredNote(TypedDict):
    """A note as `tirando fingering --json` prints it."""

    start: float
    end: float
    pitch: float
    guitar: int
    string: int
    fret: int
    track: int
    instrument: str


class Options(TypedDict, total=False):
    """The flags of `tirando render`. A mapping gives single tracks their instruments or amplifiers, by number."""

    instrument: InstrumentChoice | Mapping[int, InstrumentChoice]
    amp: str | Mapping[int, str]
    cabinet: FilePath
    soundfont: FilePath
    tuning: str
    capo: int
    transpose: float
    track: int
    mute: Sequence[int]
    tempo: float
    bpm: float
    bars: tuple[int, int]
    repeat: int
    pattern: str
    style: str
    channel_per_string: bool
    humanize: float
    seed: int
    room: float
    length: float


Score = FilePath | bytes | Iterable[Note | Sequence[float] | Mapping[str, Any]]
"""A file's path, its content, or notes: as Notes, as tuples, or as `fingering` gives them."""


def render(score: Score, *, rate: int = 48000, **options: "Unpack[Options]") -> NDArray[np.float32]:
    """The sound in the shape (frames, 2): the samples of `tirando render --format f32`."""
    with _open(score, options) as (piece, _):
        return piece.render(rate)


def render_strings(score: Score, *, rate: int = 48000, **options: "Unpack[Options]") -> NDArray[np.float32]:
    """The sound of each string in the shape (frames, strings), as long as that of `render`.

    Channel 0 is string 1 of guitar 1, and the strings of any further guitars follow.
    """
    with _open(score, options) as (piece, _):
        return piece.render_strings(rate)


def fingering(score: Score, **options: "Unpack[Options]") -> list[FingeredNote]:
    """The notes in the order of time, with their strings and frets."""
    with _open(score, options) as (piece, names):
        notes: list[FingeredNote] = json.loads(piece.json())
    for note in notes:
        note["instrument"] = names.get(note["instrument"], note["instrument"])
    return notes


@contextmanager
def _open(score: Score, options: Options) -> Iterator[tuple[_native.Piece, dict[str, str]]]:
    """The piece, and the name of each calibrated instrument by its temporary path."""
    names: dict[str, str] = {}
    with ExitStack() as stack:

        def named(instrument: InstrumentChoice) -> str:
            path = stack.enter_context(name_or_path(instrument))
            if isinstance(instrument, Instrument):
                names[path] = instrument.name
            return path

        flags = [flag for name, value in options.items() for flag in _flags(name, value, named)]
        if isinstance(score, str | bytes | os.PathLike):
            piece = _native.Piece(os.fspath(score), flags)
        else:
            piece = _native.Piece([_fields(note) for note in score], flags)
        for warning in piece.warnings():
            # Past this generator, its context manager and the public function.
            warnings.warn(warning, TirandoWarning, stacklevel=4)
        yield piece, names


def _flags(name: str, value: object, named: Callable[[InstrumentChoice], str]) -> list[tuple[str, str]]:
    """An option as the command's flags, each a name and a text. The library reads and checks them."""

    def text(value: object) -> str:
        if isinstance(value, Instrument):
            return named(value)
        if isinstance(value, bytes | os.PathLike):
            return os.fsdecode(value)
        return str(int(value) if isinstance(value, bool | np.bool_) else value)

    if value is None:
        return []
    if isinstance(value, Mapping):
        return [(name, f"{track}={text(own)}") for track, own in value.items()]
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return [(name, text(value))]
    items = [text(item) for item in value]
    return [(name, item) for item in items] if name == "mute" else [(name, "-".join(items))]


def _fields(given: Note | Sequence[Any] | Mapping[str, Any]) -> tuple[float, float, float, float, int | None]:
    if isinstance(given, Mapping):
        note = Note(**{key: given[key] for key in Note._fields if key in given})
    else:
        note = Note(*given)
    return note.start, note.end, note.pitch, note.velocity, None if note.string is None else int(note.string)

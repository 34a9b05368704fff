"""All that the package had in the second release (commit dca54e8), which was its first.

Leave this file as it is. A later release may add names, keys and optional parameters.
"""

import dataclasses
import inspect
import typing
from collections.abc import Callable
from importlib import resources
from pathlib import Path

import numpy as np
import pytest
import tirando

# A function, and a stand-in with the parameters that it was released with.
SIGNATURES: list[tuple[Callable[..., object], Callable[..., object]]] = [
    (tirando.render, lambda score, *, rate=48000: None),
    (tirando.render_strings, lambda score, *, rate=48000: None),
    (tirando.fingering, lambda score: None),
    (tirando.calibrate, lambda recordings, *, rate=None, name="calibrated", tuning=None, report=False: None),
    (tirando.Note, lambda start, end, pitch, velocity=96, string=None: None),
    (tirando.Instrument, lambda name, toml, verdict="", report=None: None),
    (tirando.Instrument.save, lambda self, path: None),
    (tirando.Guitar, lambda instrument="classical", *, rate=48000, seed=0, tuning=None: None),
    (tirando.Guitar.send, lambda self, message: None),
    (tirando.Guitar.render, lambda self, frames: None),
    (tirando.Guitar.is_silent, lambda self: None),
    (tirando.Guitar.reset, lambda self: None),
]
NAMES = """INSTRUMENTS FingeredNote Guitar Instrument Note Options TirandoError TirandoWarning __version__ calibrate
    fingering render render_strings"""
OPTIONS = """instrument amp cabinet soundfont tuning capo transpose track mute tempo bpm bars repeat pattern style
    channel_per_string humanize seed room length"""
LABELS = dict(start=float, end=float, pitch=float, guitar=int, string=int, fret=int, track=int, instrument=str)
SHEET = b"| C | G | Am | F |\n"


def test_every_name_is_exported() -> None:
    assert set(NAMES.split()) <= set(tirando.__all__) & set(dir(tirando))
    assert resources.files("tirando").joinpath("py.typed").is_file()
    assert isinstance(tirando.__version__, str)
    assert isinstance(tirando.INSTRUMENTS, list)
    instruments = "classical steel twelve-string ukulele electric bass linear nukulele"
    assert set(instruments.split()) <= set(tirando.INSTRUMENTS)
    assert issubclass(tirando.TirandoError, ValueError)
    assert issubclass(tirando.TirandoWarning, UserWarning)


@pytest.mark.parametrize(("function", "released"), SIGNATURES)
def test_parameters_keep_their_names_places_and_defaults(
    function: Callable[..., object], released: Callable[..., object]
) -> None:
    parameters = dict(inspect.signature(function).parameters)
    order = list(parameters)
    for place, (name, old) in enumerate(inspect.signature(released).parameters.items()):
        new = parameters.pop(name)
        assert new.kind in (old.kind, new.POSITIONAL_OR_KEYWORD), name
        assert old.kind == old.KEYWORD_ONLY or order[place] == name
        assert old.default is old.empty or new.default == old.default, name
    for name, new in parameters.items():
        assert new.default is not new.empty or new.kind in (new.VAR_POSITIONAL, new.VAR_KEYWORD), name


def test_the_dictionaries_keep_their_keys() -> None:
    assert set(OPTIONS.split()) <= tirando.Options.__optional_keys__
    assert not tirando.Options.__required_keys__
    assert LABELS.items() <= typing.get_type_hints(tirando.FingeredNote).items()
    note = tirando.fingering([tirando.Note(0.25, 0.75, 64)])[0]
    assert (note["start"], note["end"], note["pitch"], note["instrument"]) == (0.25, 0.75, 64, "classical")
    assert (note["guitar"], note["string"], note["fret"], note["track"]) == (1, 1, 0, 1)


@pytest.mark.filterwarnings("ignore::tirando.TirandoWarning")
@pytest.mark.parametrize(
    "options",
    [
        {"instrument": "electric", "amp": "crunch", "tuning": "D2 A2 D3 G3 B3 E4", "capo": 2, "transpose": 1.0},
        {"instrument": {1: "steel"}, "track": 1, "mute": [], "tempo": 2.0, "bars": (1, 2), "repeat": 2},
        {"bpm": 90.0, "pattern": "D-DU-UDU", "style": "plectrum", "channel_per_string": False},
        {"humanize": 0.5, "seed": 7, "room": 0.3},
    ],
)
def test_every_function_takes_the_options(options: tirando.Options) -> None:
    sound = tirando.render(SHEET, rate=8000, length=0.5, **options)
    strings = tirando.render_strings(SHEET, rate=8000, length=0.5, **options)
    assert (sound.shape, sound.dtype, strings.shape, strings.dtype) == ((4000, 2), np.float32, (4000, 6), np.float32)
    assert tirando.fingering(SHEET, **options)


@pytest.mark.parametrize("option", ["cabinet", "soundfont", "instrument"])
def test_an_option_that_names_a_file_opens_it(option: str, tmp_path: Path) -> None:
    with pytest.raises(tirando.TirandoError, match="missing-file"):
        tirando.render(SHEET, **{option: tmp_path / "missing-file"})


def test_a_score_is_a_path_or_its_content_or_notes(tmp_path: Path) -> None:
    path = tmp_path / "sheet.txt"
    path.write_bytes(SHEET)
    assert tirando.fingering(path) == tirando.fingering(str(path)) == tirando.fingering(SHEET)
    note = tirando.Note(0.0, 0.5, 64.0, 80.0, 2)
    assert (note.start, note.end, note.pitch, note.velocity, note.string) == tuple(note) == (0.0, 0.5, 64.0, 80.0, 2)
    assert tirando.fingering([note]) == tirando.fingering([tuple(note)]) == tirando.fingering([note._asdict()])


def test_a_guitar_keeps_its_attributes() -> None:
    guitar = tirando.Guitar("linear", rate=8000, seed=1, tuning="D2 A2 D3 G3 B3 E4")
    assert (guitar.rate, guitar.tuning) == (8000, [64, 59, 55, 50, 45, 38])
    assert guitar.send("/string1/fret?5; /string1/pluck; /string1/get?fret") == "/string1/fret?5"
    sound = guitar.render(100)
    assert (sound.shape, sound.dtype, guitar.is_silent()) == ((100, 2), np.float32, False)
    guitar.reset()
    assert guitar.is_silent()


def test_an_instrument_keeps_its_attributes(tmp_path: Path) -> None:
    text = (Path(__file__).parents[3] / "tests/second_release/version-2.toml").read_text(encoding="utf-8")
    instrument = tirando.Instrument("mine", text, "verdict", "report")
    assert (instrument.name, instrument.toml) == ("mine", text)
    assert (instrument.verdict, instrument.report) == ("verdict", "report")
    assert len({instrument, dataclasses.replace(instrument)}) == 1
    instrument.save(tmp_path / "mine.toml")
    assert tirando.Guitar(instrument).tuning == tirando.Guitar(tmp_path / "mine.toml").tuning == [55]

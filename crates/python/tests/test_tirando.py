"""The installed package, beside the command that TIRANDO names."""

import io
import json
import os
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import soundfile
import tirando
from numpy.typing import NDArray

ROOT = Path(__file__).parents[3]
BAND = ROOT / "examples/pieces/night-shift.txt"
RATE = 48000


def command(*words: str | Path) -> bytes:
    program = os.environ.get("TIRANDO", ROOT / "target/debug/tirando")
    return subprocess.run([program, *words], check=True, capture_output=True).stdout


def cents_off(samples: NDArray[np.float32], pitch: float) -> float:
    """How far the strongest partial within half an octave lies from the pitch."""
    size, hertz = 1 << 20, 440 * 2 ** ((pitch - 69) / 12)
    spectrum = np.abs(np.fft.rfft(samples * np.hanning(len(samples)), size))
    low, high = (int(ratio * hertz / RATE * size) for ratio in (0.7, 1.4))
    return float(abs(1200 * np.log2((low + spectrum[low:high].argmax()) * RATE / size / hertz)))


def test_sound_and_labels_are_the_commands() -> None:
    flags = ["--instrument", "2=steel", "--bars", "1-1", "--transpose", "2"]
    options = tirando.Options(instrument={2: "steel"}, bars=(1, 1), transpose=2)
    wav = command("render", BAND, *flags, "--seed", "1", "--rate", "44100", "--format", "f32", "-o", "-")
    sound = tirando.render(BAND, rate=44100, seed=1, **options)
    assert sound.dtype == np.float32
    np.testing.assert_array_equal(sound, soundfile.read(io.BytesIO(wav), dtype="float32")[0])
    assert tirando.fingering(BAND.read_bytes(), **options) == json.loads(command("fingering", BAND, *flags, "--json"))


def test_each_string_has_its_own_channel() -> None:
    notes = [tirando.Note(0, 1, 64, string=2), (0, 1, 46)]
    assert [(note["string"], note["fret"]) for note in tirando.fingering(notes)] == [(5, 1), (2, 5)]
    strings, mix = tirando.render_strings(notes), tirando.render(notes)
    assert strings.shape == (len(mix), 6)
    levels = strings.std(axis=0)
    assert min(levels[[1, 4]]) > 3 * max(levels[[0, 2, 3, 5]])
    assert max(cents_off(strings[:RATE, 1], 64), cents_off(strings[:RATE, 4], 46)) < 10
    # A string that is not heard has no knock, and so shakes the open strings less.
    assert (strings.sum(axis=1) - mix.mean(axis=1)).std() < 0.02 * mix.std()
    np.testing.assert_array_equal(tirando.render(tirando.fingering(notes)), mix)


def test_a_guitar_gives_the_same_samples_in_any_blocks() -> None:
    whole, pieces = (tirando.Guitar("steel", seed=3) for _ in range(2))
    for guitar in (whole, pieces):
        guitar.send("/string3/fret?2; /string3/pluck")
    sound = whole.render(RATE)
    np.testing.assert_array_equal(sound, np.concatenate([pieces.render(size) for size in (0, 1, 999, RATE - 1000)]))
    assert cents_off(sound[:, 0], 57) < 10
    assert whole.send("/string3/get?fret").endswith("2")


def test_calibration_takes_arrays_and_folders(tmp_path: Path) -> None:
    note = np.pad(tirando.render([(0, 2, 57)], length=2), ((2000, 0), (0, 0)))
    soundfile.write(tmp_path / "note.wav", note, RATE, subtype="FLOAT")
    mine = tirando.calibrate([note], rate=RATE, tuning="A3", name="mine")
    assert cents_off(tirando.render([(0, 1, 60)], instrument=mine)[:RATE, 0], 60) < 10
    assert tirando.fingering([(0, 1, 60)], instrument=mine)[0]["instrument"] == "mine"
    tirando.calibrate(tmp_path, tuning="A3").save(tmp_path / "mine.toml")
    assert tirando.Guitar(tmp_path / "mine.toml").tuning == [57]
    # One array in stereo is heard as its file is.
    assert tirando.calibrate(note, rate=RATE, tuning="A3").toml == (tmp_path / "mine.toml").read_text()
    assert "A3" in mine.verdict


def test_calibration_can_leave_the_sound_as_recorded() -> None:
    note = np.pad(tirando.render([(0, 2, 57)], length=2)[:, 0], (2000, 0))
    clipped = np.clip(note, -0.4 * note.max(), 0.4 * note.max())
    for as_recorded, words in [(False, "peaks were estimated"), (True, "were not restored")]:
        with pytest.warns(tirando.TirandoWarning, match=words):
            tirando.calibrate([clipped], rate=RATE, tuning="A3", as_recorded=as_recorded)


def test_bad_input_raises_with_our_messages() -> None:
    with pytest.raises(FileNotFoundError, match="missing.mid"):
        tirando.render("missing.mid")
    with pytest.raises(TypeError, match="no option 'sead'"):
        tirando.render(BAND, sead=1)
    for call, message in [
        (lambda: tirando.render(b"MThd"), "damaged MIDI file at byte"),
        (lambda: tirando.render(BAND, instrument="lute"), "no such instrument"),
        (lambda: tirando.render(BAND, rate=5), "rate"),
        (lambda: tirando.render(BAND, amp={2: "loud"}), "amp: expected one of"),
        (lambda: tirando.render(BAND, bars=(4, 2)), "bars: expected"),
        (lambda: tirando.render([(0, float("nan"), 60)]), "out of range"),
        (lambda: tirando.Guitar().send("/string9/pluck"), "string9"),
        (lambda: tirando.calibrate([np.zeros(RATE)], rate=RATE), "#0"),
    ]:
        with pytest.raises(tirando.TirandoError, match=message):
            call()
    with pytest.warns(tirando.TirandoWarning, match="moved by octaves"):
        tirando.fingering([(0, 1, 20)])


def test_another_thread_runs_while_one_renders() -> None:
    # With no switches by the clock, this thread can go on only if the other lets go of the GIL.
    interval, guitar, done = sys.getswitchinterval(), tirando.Guitar(), []
    guitar.send("/string6/pluck")
    thread = threading.Thread(target=lambda: done.extend(len(guitar.render(10 * RATE)) for _ in range(50)))
    sys.setswitchinterval(1000)
    try:
        thread.start()
        assert len(done) < 50
    finally:
        sys.setswitchinterval(interval)
        thread.join()


def test_the_manual_s_examples_run(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names: dict[str, object] = {}
    for code in re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S):
        exec(code, names)
    assert "notes" in names

"""Plays the VST3 in pedalboard: `python crates/plugin/tests/vst3.py target/bundled/Tirando.vst3`."""

import ctypes
import struct
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pedalboard
from numpy.typing import NDArray

RATE = 48_000
Sound = NDArray[np.float32]


def play(plugin: pedalboard.ExternalPlugin, *messages: tuple[list[int], float], reset: bool = True) -> Sound:
    events = [(bytes(message), seconds) for message, seconds in messages]
    sound: Sound = plugin(events, duration=1.0, sample_rate=RATE, buffer_size=256, reset=reset)
    return np.asarray(sound.mean(axis=0))


def cents(sound: Sound, pitch: float) -> float:
    """How far the strongest frequency within three semitones of a MIDI pitch lies from it."""
    spectrum = abs(np.fft.rfft(sound[RATE // 4 :] * np.hanning(len(sound) - RATE // 4), 1 << 20))
    offsets = 1200 * np.log2(np.fft.rfftfreq(1 << 20, 1 / RATE)[1:] / 440) - 100 * (pitch - 69)
    return float(offsets[np.argmax(spectrum[1:] * (abs(offsets) < 300))])


def level_db(sound: Sound) -> float:
    return float(10 * np.log10(np.mean(sound**2)))


def call(instance: ctypes.c_void_p, slot: int, *arguments: object) -> int:
    """Calls the method in a slot of a VST3 interface."""
    table = ctypes.cast(instance, ctypes.POINTER(ctypes.POINTER(ctypes.c_void_p)))[0]
    result: int = ctypes.CFUNCTYPE(ctypes.c_uint32)(table[slot])(instance, *arguments)
    return result


def tail_seconds(library: Path) -> float:
    """Asks the plugin itself, since pedalboard does not pass the tail on."""
    query, initialize, terminate, class_info, create, set_up, get_tail, set_active = 0, 3, 4, 5, 6, 7, 10, 11
    component_id = bytes.fromhex("E831FF31F2D54301928EBBEE25697802")
    processor_id = bytes.fromhex("42043F99B7DA453CA569E79D9AAEC33D")
    module = ctypes.CDLL(str(library))
    module.ModuleEntry(ctypes.c_void_p(module._handle))
    module.GetPluginFactory.restype = ctypes.c_void_p
    factory = ctypes.c_void_p(module.GetPluginFactory())
    info = ctypes.create_string_buffer(256)
    component, processor = ctypes.c_void_p(), ctypes.c_void_p()
    assert call(factory, class_info, 0, info) == 0
    assert call(factory, create, info, component_id, ctypes.byref(component)) == 0
    # Any object will do as the host.
    assert call(component, initialize, factory) == 0
    assert call(component, query, processor_id, ctypes.byref(processor)) == 0
    assert call(processor, set_up, struct.pack("iiid", 0, 0, 256, RATE)) == 0
    assert call(component, set_active, 1) == 0
    frames = call(processor, get_tail)
    assert call(component, set_active, 0) == 0 and call(component, terminate) == 0
    return frames / RATE


def check(path: str) -> None:
    # Its parameters are attributes that exist only at run time.
    plugin: Any = pedalboard.load_plugin(path)
    assert plugin.is_instrument and plugin.name == "Tirando"
    note = ([0x90, 57, 96], 0.1)
    plain = play(plugin, note)
    assert abs(cents(plain, 57)) < 3 and level_db(plain) > -50
    assert not plain[: RATE // 10 - 1].any() and plain[RATE // 10 : RATE // 10 + 64].any()
    assert abs(cents(play(plugin, ([0xE0, 127, 127], 0.0), note), 59)) < 3
    assert level_db(play(plugin, note, ([0x80, 57, 0], 0.2))[RATE // 2 :]) < level_db(plain[RATE // 2 :]) - 20
    held = play(plugin, ([0xE0, 0, 64], 0.0), ([0xB0, 64, 127], 0.0), note, ([0x80, 57, 0], 0.2))
    assert abs(level_db(held) - level_db(plain)) < 1

    # Automation: the level falls by 12 dB while the note rings.
    level = plugin.parameters["level_db"] if "level_db" in plugin.parameters else plugin.parameters["level"]
    play(plugin, note)
    loud = play(plugin, reset=False)
    play(plugin, note)
    level.raw_value = (60 - 12) / 72
    soft = play(plugin, reset=False)
    assert abs(level_db(loud[RATE // 4 :]) - level_db(soft[RATE // 4 :]) - 12) < 0.5

    plugin.instrument = "steel"
    next(it for name, it in plugin.parameters.items() if name.startswith("capo")).raw_value = 2 / 12
    changed = play(plugin, note)
    assert abs(cents(changed, 59)) < 3
    other: Any = pedalboard.load_plugin(path)
    other.raw_state = plugin.raw_state
    assert other.instrument == "steel" and np.allclose(play(other, note), changed, atol=1e-4)

    if sys.platform == "linux":
        assert 10 < tail_seconds(next(Path(path).glob("Contents/*/Tirando.so"))) < 100


if __name__ == "__main__":
    if sys.argv[1] == "--child":
        check(sys.argv[2])
    else:
        # In a process of its own, to see that the plugin prints nothing.
        child = subprocess.run([sys.executable, __file__, "--child", sys.argv[1]], capture_output=True, text=True)
        if child.returncode or child.stdout or child.stderr:
            sys.exit(f"status {child.returncode}\n{child.stdout}{child.stderr}")
        print("The VST3 plays in tune, follows automation and state, and has a tail.")

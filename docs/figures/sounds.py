"""Renders the README's sounds into docs/sounds. An argument names a `tirando` that is already built.

They are encoded by ffmpeg, because Tirando's own MP3 files have a fixed bit rate that is twice as high.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from spectrogram import ROOT

SOUNDS: dict[str, str] = {
    "classical": "romance.txt --bars 1-8 --length 19.5 --humanize 0.7 --room 0.3",
    "steel": "water-is-wide.txt --bars 1-5 --length 15.7 --humanize 0.7 --room 0.2",
    "band": "night-shift.txt --length 15.5 --humanize 0.5 --room 0.2",
}
MAX_BYTES = 1_000_000
FADE_OUT = "areverse,afade=duration=1.5,areverse"


def make(tirando: list[str], arguments: str, mp3: Path) -> None:
    piece, *flags = arguments.split()
    with tempfile.TemporaryDirectory() as folder:
        wav = Path(folder) / "sound.wav"
        score = ROOT / "examples" / "pieces" / piece
        subprocess.run([*tirando, "render", score, *flags, "--loudness", "-18", "-o", wav], check=True)
        encoding = ["-af", FADE_OUT, "-b:a", "128k", "-bitexact"]
        subprocess.run(["ffmpeg", "-loglevel", "error", "-y", "-i", wav, *encoding, mp3], check=True)


def main() -> None:
    tirando = sys.argv[1:] or ["cargo", "run", "--quiet", "--release", f"--manifest-path={ROOT}/Cargo.toml", "--"]
    paths = {name: ROOT / "docs" / "sounds" / f"{name}.mp3" for name in SOUNDS}
    for name, arguments in SOUNDS.items():
        make(tirando, arguments, paths[name])
    total = sum(path.stat().st_size for path in paths.values())
    if total >= MAX_BYTES:
        sys.exit(f"The sounds take {total} bytes, and must stay under {MAX_BYTES}.")


if __name__ == "__main__":
    main()

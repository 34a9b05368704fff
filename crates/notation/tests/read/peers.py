"""Lists notes as mido and PyGuitarPro read them: a path, a tab, then start, end and pitch of each.

With `--write FOLDER`, first has PyGuitarPro write random songs there, and lists those.
"""

import random
import sys
from collections import defaultdict
from fractions import Fraction
from pathlib import Path

Note = list[float]


def midi_notes(path: str) -> list[Note]:
    import mido

    try:
        file = mido.MidiFile(path)
    except (EOFError, OSError, ValueError):  # RMID, unknown chunks, running status across SysEx
        return []
    if file.type == 2 or file.ticks_per_beat < 0:  # it cannot time these
        return []
    now, notes, held = 0.0, [], defaultdict(list)
    for message in file:
        now += message.time
        if message.type in ("note_on", "note_off") and message.channel != 9:
            key = message.channel, message.note
            if message.type == "note_on" and message.velocity:
                notes.append([now, now, message.note])
                held[key].append(notes[-1])
            elif held[key]:
                held[key].pop(0)[1] = now
    return notes


def guitar_pro_notes(path: str) -> list[Note]:
    import guitarpro as gp

    song = gp.parse(path) if path[-1] in "345" else None
    if not song or any(header.repeatClose > 0 for header in song.measureHeaders):
        return []
    beats = [(t, i, b) for t in song.tracks for m in t.measures for i, v in enumerate(m.voices) for b in v.beats]
    changes = [(b.start, b.effect.mixTableChange) for _, _, b in beats if b.effect.mixTableChange]
    tempos = [(960, song.tempo)] + [(at, change.tempo.value) for at, change in changes if change.tempo]
    tempos.sort(key=lambda tempo: tempo[0])

    def seconds(tick: Fraction) -> float:
        ends = [at for at, _ in tempos[1:]] + [tick]
        spans = zip(tempos, ends, strict=True)
        return float(sum(max(0, min(end, tick) - at) / 16 / bpm for (at, bpm), end in spans))

    notes, last = [], {}
    for track, voice, beat in beats:
        for note in beat.notes:
            key, end = (track.number, voice, note.string), seconds(beat.start + beat.duration.time)
            if note.type == gp.NoteType.tie and key in last:
                last[key][1] = end
            elif not note.effect.harmonic and not track.isPercussionTrack:
                last[key] = [seconds(beat.start), end, note.realValue + track.offset]
                notes.append(last[key])
    return notes


def write_song(path: Path, version: tuple[int, int, int], chance: random.Random) -> None:
    """A song with all that a reader must step over correctly to find the next note."""
    import guitarpro as gp

    def sometimes() -> bool:
        return chance.random() < 0.15

    def bend() -> gp.BendEffect:
        return gp.BendEffect(gp.BendType.bend, 100, [gp.BendPoint(0, 0), gp.BendPoint(6, 4)])

    def add_beat(voice: gp.Voice, duration: gp.Duration, sounded: set[int]) -> None:
        beat = gp.Beat(voice, duration=duration, status=gp.BeatStatus.normal)
        voice.beats.append(beat)
        strings = len(voice.measure.track.strings)
        for string in sorted(chance.sample(range(1, strings + 1), chance.randint(0, 3))):
            tied = string in sounded and sometimes()
            note = gp.Note(beat, chance.randint(0, 20), chance.choice([47, 95, 111]), string)
            note.type = gp.NoteType.tie if tied else gp.NoteType.normal
            for name in "hammer letRing vibrato palmMute staccato ghostNote accentuatedNote".split():
                setattr(note.effect, name, sometimes())
            note.effect.bend = bend() if sometimes() else None
            note.effect.slides = [gp.SlideType.shiftSlideTo] * sometimes()
            if sometimes():
                note.effect.tremoloPicking = gp.TremoloPickingEffect(gp.Duration(16))
                note.effect.leftHandFinger = gp.Fingering.index
            sounded.add(string)
            beat.notes.append(note)
        if not beat.notes:
            beat.status = gp.BeatStatus.rest
        if sometimes():
            beat.text = "più"
            beat.effect.stroke = gp.BeatStroke(gp.BeatStrokeDirection.down, 32)
            beat.effect.tremoloBar = bend()
        if sometimes():
            beat.effect.chord = gp.Chord(strings, name="Am", firstFret=1, newFormat=True, show=True)
            beat.effect.chord.sharp = beat.effect.chord.add = False
        if sometimes():
            change = beat.effect.mixTableChange = gp.MixTableChange(volume=gp.MixTableItem(9))
            if voice is voice.measure.voices[0] and voice.measure.track.number == 1:
                change.tempo = gp.MixTableItem(chance.randint(40, 200))

    song = gp.Song(title="Étude", notice=["a", "b"], tempo=chance.randint(40, 200), tracks=[], measureHeaders=[])
    for number in range(1, 7):
        header = gp.MeasureHeader(number, marker=gp.Marker("A") if sometimes() else None)
        header.timeSignature = gp.TimeSignature(chance.randint(2, 5))
        header.keySignature = chance.choice([gp.KeySignature.CMajor, gp.KeySignature.AMajor])
        song.addMeasureHeader(header)
    triplet = gp.Duration(8, tuplet=gp.Tuplet(3, 2))
    quintuplet = gp.Duration(16, tuplet=gp.Tuplet(5, 4))
    quarters = [[gp.Duration(4)], [gp.Duration(8, True), gp.Duration(16)], [triplet] * 3, [quintuplet] * 5]
    for number in range(1, chance.randint(2, 4)):
        strings = [gp.GuitarString(n + 1, 64 - 5 * n) for n in range(chance.randint(4, 7))]
        track = gp.Track(song, number, offset=chance.randint(0, 5), strings=strings)
        song.tracks.append(track)
        for voice in range(2 if version[0] == 5 else 1):
            sounded: set[int] = set()
            for measure in track.measures:
                for _ in range(measure.timeSignature.numerator):
                    for duration in chance.choice(quarters):
                        add_beat(measure.voices[voice], duration, sounded)
    gp.write(song, str(path), version)


def main(paths: list[str]) -> None:
    if paths[0] == "--write":
        folder, paths = Path(paths[1]), []
        for seed, version in enumerate([(3, 0, 0), (4, 0, 6), (5, 0, 0), (5, 1, 0)] * 10):
            paths.append(str(folder / f"song{seed}.gp{version[0]}"))
            write_song(Path(paths[-1]), version, random.Random(seed))
    for path in paths:
        if notes := guitar_pro_notes(path) if ".gp" in Path(path).suffix else midi_notes(path):
            print(path, " ".join(str(number) for note in notes for number in note), sep="\t")


if __name__ == "__main__":
    main(sys.argv[1:])

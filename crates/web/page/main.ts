/** The page: joins the sources of scores, the transport and the views to the guitar. */

import { Guitar } from "../lib/index.js";
import { ScoreReader, type Note, type Piece, type Score, type ScoreOptions } from "../lib/scores.js";
import { listenToKeys, listenToMidi } from "./controllers.js";
import { find, guarded, make, showError } from "./dom.js";
import { Fretboard } from "./fretboard.js";
import { listenForScores } from "./sources.js";
import { Tablature } from "./tablature.js";
import { Tracks } from "./tracks.js";
import { Transport } from "./transport.js";

/** A loop is written out for about this long, so that notes ring over its seam. Then it starts again. */
const LOOP_SECONDS = 300;
const MAX_PASSES = 100;

const input = (id: string) => find(id, HTMLInputElement);
const [speed, loop, first, last, pattern] = [input("speed"), input("loop"), input("first"), input("last"), input("pattern")];
const instrument = find("instrument", HTMLSelectElement);

interface Opened {
  name: string;
  score: Score;
  piece: Piece;
}

class Page {
  readonly #fretboard: Fretboard;
  readonly #tablature: Tablature;
  readonly #tracks: Tracks;
  readonly #transport: Transport;
  #reader: Promise<ScoreReader> | undefined;
  #opened: Opened | undefined;
  /** The notes and the capo of the guitar that is shown. */
  #shown: { notes: Note[]; capo: number } = { notes: [], capo: 0 };
  /** Changes wait for each other, so that the last one asked for is the one that holds. */
  #queue: Promise<unknown> = Promise.resolve();

  constructor(
    context: AudioContext,
    private readonly guitar: Guitar,
    instrumentNames: string[],
  ) {
    // Browsers start sound only after the user has done something.
    const wake = () => context.resume();
    const midi = guarded((message: ArrayLike<number>) => Promise.all([wake(), guitar.midi(message)]));
    const change = guarded(() => this.#inTurn(() => this.#reopen()));
    this.#fretboard = new Fretboard(
      find("fretboard", HTMLElement),
      guarded(({ string, fret }) => Promise.all([wake(), guitar.send(`/string${string}/fret?${fret}; /string${string}/pluck`)])),
    );
    this.#transport = new Transport(guitar, wake, (seconds, isPlaying) => this.#follow(seconds, isPlaying));
    this.#tablature = new Tablature(find("tablature", HTMLCanvasElement), guarded((seconds) => this.#transport.seek(seconds)));
    this.#tracks = new Tracks(find("tracks", HTMLElement), instrumentNames, { show: guarded(() => this.#showTrack()), change });
    this.#fretboard.setNeck({ tuning: [...guitar.tuning], capo: 0 });

    instrument.append(...instrumentNames.map((name) => new Option(name)));
    instrument.onchange = guarded(async () => {
      await guitar.setInstrument(instrument.value);
      this.#fretboard.setNeck({ tuning: [...guitar.tuning], capo: 0 });
    });
    [speed, loop, first, last, pattern].forEach((control) => (control.onchange = change));
    speed.oninput = () => (find("percent", HTMLElement).textContent = `${speed.value} %`);
    const report = (text: string) => (find("status", HTMLElement).textContent = text);
    find("midi", HTMLButtonElement).onclick = guarded(() => Promise.all([wake(), listenToMidi(midi, report)]));
    this.#offerDownload("wav", (reader, score) => reader.wav(score, this.#options()));
    this.#offerDownload("musicxml", (reader, score) => reader.musicXml(score, this.#options()));
    listenToKeys(midi);
    listenForScores((name, score) => this.#inTurn(() => this.#open(name, score)));
    const onSpace = guarded(async (event: KeyboardEvent) => {
      if (event.code === "Space" && event.target === document.body && this.#opened) {
        event.preventDefault();
        await this.#transport.toggle();
      }
    });
    addEventListener("keydown", onSpace);
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => undefined);
    return done;
  }

  /** The readers are fetched only once there is a score to read. */
  #readers(): Promise<ScoreReader> {
    return (this.#reader ??= ScoreReader.create());
  }

  async #read(name: string, score: Score, options: ScoreOptions): Promise<Piece> {
    const piece = await (await this.#readers()).open(score, options).catch((cause: Error) => {
      throw new Error(`${name}: ${cause.message}`);
    });
    showError("");
    return piece;
  }

  async #open(name: string, score: Score): Promise<void> {
    const piece = await this.#read(name, score, {});
    [speed.value, loop.checked, first.value, last.value, pattern.value] = ["100", false, "", "", ""];
    speed.dispatchEvent(new Event("input"));
    first.disabled = last.disabled = piece.bars.length === 0;
    [first.placeholder, last.placeholder] = [String(piece.bars[0]?.number ?? ""), String(piece.bars.at(-1)?.number ?? "")];
    find("patterns", HTMLElement).hidden = piece.format !== "chord sheet";
    find("title", HTMLElement).textContent = piece.title ?? name;
    this.#tracks.setPiece(piece);
    await this.#present({ name, score, piece }, 1, false);
    find("piece", HTMLElement).hidden = find("settings", HTMLElement).hidden = false;
    find("play", HTMLButtonElement).focus();
  }

  async #reopen(): Promise<void> {
    if (!this.#opened) return;
    const { name, score } = this.#opened;
    const once = await this.#read(name, score, this.#options());
    const isRepeated = loop.checked && once.notes.length > 0;
    const repeat = isRepeated ? Math.min(MAX_PASSES, 1 + Math.ceil(LOOP_SECONDS / once.seconds)) : 1;
    const piece = isRepeated ? await this.#read(name, score, { ...this.#options(), repeat }) : once;
    await this.#present({ name, score, piece }, repeat, true);
  }

  #options(): ScoreOptions {
    const options: ScoreOptions = { ...this.#tracks.options(), tempo: speed.valueAsNumber / 100 };
    const bar = (field: HTMLInputElement, unset: number) => (field.value ? Math.max(0, Math.round(field.valueAsNumber)) : unset);
    if (first.value || last.value) options.bars = [bar(first, 0), bar(last, 1e6)];
    if (pattern.value) options.pattern = pattern.value;
    return options;
  }

  async #present(opened: Opened, passes: number, keepsPlace: boolean): Promise<void> {
    this.#opened = opened;
    find("warnings", HTMLElement).replaceChildren(...opened.piece.warnings.map((warning) => make("li", warning)));
    await this.#showTrack();
    await this.#transport.load(opened.piece, passes, loop.checked, keepsPlace);
  }

  /** Shows the chosen track, and gives the live guitar its instrument and tuning, to play along. */
  async #showTrack(): Promise<void> {
    const piece = this.#opened?.piece;
    const track = piece?.tracks.find(({ number }) => number === this.#tracks.shown);
    const guitar = track?.guitars[0] ?? 0;
    const neck = piece?.guitars[guitar - 1];
    this.#shown = { notes: piece?.notes.filter((note) => note.guitar === guitar) ?? [], capo: neck?.capo ?? 0 };
    this.#tablature.setNotes(this.#shown.notes, piece?.bars ?? [], neck?.tuning.length ?? 0);
    if (neck && track?.instrument) {
      instrument.value = track.instrument;
      this.#fretboard.setNeck(neck);
      await this.guitar.setInstrument(track.instrument, neck.tuning);
      await this.guitar.send(`/capo?${neck.capo}; /amp?${track.amp ?? "none"}`);
    }
    this.#tablature.draw();
  }

  #follow(seconds: number, isPlaying: boolean): void {
    this.#tablature.draw(seconds);
    const sounding = this.#shown.notes.filter(({ start, end }) => isPlaying && start <= seconds && seconds < end);
    this.#fretboard.show(sounding.map(({ string, fret }) => ({ string, fret: fret + this.#shown.capo })));
  }

  #offerDownload(extension: string, write: (reader: ScoreReader, score: Score) => Promise<Blob>): void {
    const button = find(extension, HTMLButtonElement);
    button.onclick = guarded(async () => {
      if (!this.#opened) return;
      const { name, score } = this.#opened;
      button.disabled = true;
      const file = await write(await this.#readers(), score).finally(() => (button.disabled = false));
      const link = Object.assign(make("a"), { href: URL.createObjectURL(file), download: `${name.replace(/\.\w+$/, "")}.${extension}` });
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    });
  }
}

guarded(async () => {
  if (!isSecureContext) {
    throw new Error("Sound needs this page to be served from localhost or over HTTPS.");
  }
  const context = new AudioContext();
  const guitar = await Guitar.create(context);
  guitar.node.connect(context.destination);
  new Page(context, guitar, await guitar.instruments());
})();

/** Reads MIDI, MusicXML, Guitar Pro, tablature and chord sheets, in a Worker. */

import { Client, fetchModule } from "./client.js";
import type { Operation, Response } from "./wasm.js";

/** The flags of `tirando render` that have these names. */
export interface ScoreOptions {
  instrument?: string;
  /** Track numbers, each with its instrument. */
  trackInstruments?: [number, string][];
  amp?: string;
  /** Track numbers, each with its amplifier. */
  trackAmps?: [number, string][];
  /** The open strings, the one nearest the floor last, as in "D2 A2 D3 G3 B3 E4". */
  tuning?: string;
  track?: number;
  mute?: number[];
  transpose?: number;
  capo?: number;
  /** A factor on the speed. */
  tempo?: number;
  bpm?: number;
  style?: string;
  channelPerString?: boolean;
  /** The first and the last bar. */
  bars?: [number, number];
  repeat?: number;
  pattern?: string;
  humanize?: number;
  room?: number;
  seed?: number;
  /** In seconds. */
  length?: number;
}

/** The options as the command's flags, each a name and a text. The library reads and checks them. */
function flags({ trackInstruments, trackAmps, mute, bars, ...others }: ScoreOptions): [string, string][] {
  const given: [string, string | number | boolean | null | undefined][] = Object.entries(others);
  given.push(["bars", bars?.join("-")]);
  for (const [track, name] of trackInstruments ?? []) given.push(["instrument", `${track}=${name}`]);
  for (const [track, name] of trackAmps ?? []) given.push(["amp", `${track}=${name}`]);
  for (const track of mute ?? []) given.push(["mute", track]);
  const flagName = (key: string) => key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  return given.filter(([, value]) => value !== undefined && value !== null).map(([key, value]) => [flagName(key), String(value)]);
}

/** Times are seconds. Guitars and strings count from 1, and frets from the capo. */
export interface Note {
  start: number;
  end: number;
  pitch: number;
  guitar: number;
  string: number;
  fret: number;
  track: number;
  instrument: string;
}

export interface Track {
  number: number;
  name: string | null;
  guitars: number[];
  /** Null if no guitar plays it. */
  instrument: string | null;
  amp: string | null;
  /** Who plays it, in words. */
  playedBy: string;
}

export interface Neck {
  /** MIDI pitches, string 1 first. */
  tuning: number[];
  capo: number;
}

/** Titles, names and warnings quote the file, so show them as text and never as HTML. */
export interface Piece {
  title: string | null;
  format: string | null;
  /** When the last note ends. */
  seconds: number;
  bpm: number | null;
  bars: { number: number; start: number; end: number }[];
  tracks: Track[];
  guitars: Neck[];
  /** In the order of their starts. A control script has none. */
  notes: Note[];
  warnings: string[];
  /** The performance, for `Guitar.load`. */
  script: string;
}

/** A file's content, or its text. */
export type Score = Uint8Array | string;

/** Methods reject with a `TirandoError` if the score or an option is refused. */
export class ScoreReader {
  readonly #client: Client;
  readonly #worker: Worker;

  private constructor(module: WebAssembly.Module) {
    this.#worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    this.#client = new Client((request) => this.#worker.postMessage(request));
    this.#worker.onmessage = ({ data }: MessageEvent<Response>) => this.#client.receive(data);
    this.#worker.onerror = () => this.#client.fail("the score readers could not be started");
    this.#worker.postMessage(module);
  }

  static async create(): Promise<ScoreReader> {
    return new ScoreReader(await WebAssembly.compile(await fetchModule(new URL("./scores.wasm", import.meta.url))));
  }

  /** Reads, fingers and performs a score. */
  async open(score: Score, options: ScoreOptions = {}): Promise<Piece> {
    return JSON.parse(new TextDecoder().decode(await this.#run("open", score, options))) as Piece;
  }

  /** The sound as a 24-bit stereo WAV file at -16 LUFS. */
  async wav(score: Score, options: ScoreOptions = {}, rate = 48000): Promise<Blob> {
    return new Blob([await this.#run("wav", score, options, rate)], { type: "audio/wav" });
  }

  /** The fingering as MusicXML with tablature. */
  async musicXml(score: Score, options: ScoreOptions = {}): Promise<Blob> {
    return new Blob([await this.#run("musicxml", score, options)], { type: "application/vnd.recordare.musicxml+xml" });
  }

  /** Ends the Worker. */
  close(): void {
    this.#worker.terminate();
    this.#client.fail("the score reader was closed");
  }

  async #run(operation: Operation, score: Score, options: ScoreOptions, value = 0): Promise<Uint8Array<ArrayBuffer>> {
    const json = JSON.stringify(flags(options));
    // Both requests are posted at once, so that no other call comes between them.
    const [, result] = await Promise.all([
      this.#client.bytes("set_file", score),
      this.#client.bytes(operation, json, value),
    ]);
    return result;
  }
}

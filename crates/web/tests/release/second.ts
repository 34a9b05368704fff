/**
 * All that the package had in the second release (commit dca54e8), which was its first. Leave this
 * file as it is. It imports the built package by its name, so it needs `npm run build`.
 *
 * `tsc` checks the types: a later release may take more and give more, but not less.
 */

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "node:test";

import { Guitar, TirandoError } from "tirando-web";
import { ScoreReader } from "tirando-web/scores";
import type { Neck, Note, Piece, Score, ScoreOptions, Track } from "tirando-web/scores";

/** Compiles only if a value of the first type can be used as the second. */
type Fits<Given extends Wanted, Wanted> = Given;

// Methods are written as properties, whose parameters `tsc` checks strictly.
interface ReleasedGuitar {
  readonly node: AudioWorkletNode;
  tuning: readonly number[];
  onprogress: ((seconds: number | null) => void) | null;
  instruments: () => Promise<string[]>;
  setInstrument: (name: string, tuning?: readonly number[]) => Promise<void>;
  send: (message: string) => Promise<string>;
  midi: (message: ArrayLike<number>) => Promise<void>;
  load: (script: string) => Promise<void>;
  play: (seconds?: number) => Promise<void>;
  pause: () => Promise<void>;
}

interface ReleasedReader {
  open: (score: Uint8Array | string, options?: ReleasedOptions) => Promise<Piece>;
  wav: (score: Uint8Array | string, options?: ReleasedOptions, rate?: number) => Promise<Blob>;
  musicXml: (score: Uint8Array | string, options?: ReleasedOptions) => Promise<Blob>;
  close: () => void;
}

interface ReleasedOptions {
  instrument?: string;
  trackInstruments?: [number, string][];
  mute?: number[];
  transpose?: number;
  capo?: number;
  tempo?: number;
  bars?: [number, number];
  repeat?: number;
  pattern?: string;
  humanize?: number;
  room?: number;
  seed?: number;
}

type ReleasedNote = Record<"start" | "end" | "pitch" | "guitar" | "string" | "fret" | "track", number> & {
  instrument: string;
};

interface ReleasedTrack {
  number: number;
  name: string | null;
  guitars: number[];
  instrument: string | null;
  amp: string | null;
  playedBy: string;
}

interface ReleasedPiece {
  title: string | null;
  format: string | null;
  seconds: number;
  bpm: number | null;
  bars: { number: number; start: number; end: number }[];
  tracks: Track[];
  guitars: Neck[];
  notes: Note[];
  warnings: string[];
  script: string;
}

/** The arguments that a method was released with, which it must still take. */
type Arguments<Class, Names extends keyof Class> = {
  [Name in Names]: Class[Name] extends (...values: infer Values) => unknown ? Values : never;
};
type GuitarMethod = Exclude<keyof ReleasedGuitar, "node" | "tuning" | "onprogress">;

export type Checks = [
  Fits<Guitar, ReleasedGuitar>,
  Fits<Arguments<ReleasedGuitar, GuitarMethod>, Arguments<Guitar, GuitarMethod>>,
  Fits<ReleasedGuitar["onprogress"], Guitar["onprogress"]>,
  Fits<[context: BaseAudioContext, instrument?: string], Parameters<typeof Guitar.create>>,
  Fits<ReturnType<typeof Guitar.create>, Promise<Guitar>>,
  Fits<ScoreReader, ReleasedReader>,
  Fits<Arguments<ReleasedReader, keyof ReleasedReader>, Arguments<ScoreReader, keyof ReleasedReader>>,
  Fits<typeof ScoreReader.create, () => Promise<ScoreReader>>,
  Fits<typeof TirandoError, new (message?: string) => Error>,
  Fits<Uint8Array | string, Score>,
  Fits<ReleasedOptions, ScoreOptions>,
  Fits<keyof ReleasedOptions, keyof ScoreOptions>,
  Fits<Note, ReleasedNote>,
  Fits<Track, ReleasedTrack>,
  Fits<Neck, { tuning: number[]; capo: number }>,
  Fits<Piece, ReleasedPiece>,
];

export function assignToFields(guitar: Guitar): void {
  guitar.onprogress = null;
  guitar.tuning = [64];
}

void test("the classes and their methods are exported", () => {
  const methods: [object, string][] = [
    [Guitar, "create"],
    [Guitar.prototype, "instruments setInstrument send midi load play pause"],
    [ScoreReader, "create"],
    [ScoreReader.prototype, "open wav musicXml close"],
  ];
  for (const [owner, names] of methods) {
    for (const name of names.split(" ")) {
      assert.equal(typeof Reflect.get(owner, name), "function", name);
    }
  }
  const error = new TirandoError("why");
  assert.ok(error instanceof Error);
  assert.deepEqual([error.name, error.message], ["TirandoError", "why"]);
});

void test("the files that a bundler copies keep their names", () => {
  for (const name of ["guitar.wasm", "scores.wasm", "worklet.js", "worker.js"]) {
    assert.ok(existsSync(`dist/${name}`), name);
  }
});

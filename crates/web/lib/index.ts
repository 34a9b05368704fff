/** Tirando's guitar as a Web Audio node. The score readers load apart, from `tirando-web/scores`. */

import { Client, fetchModule } from "./client.js";
import type { Response } from "./wasm.js";
import type { Progress } from "./worklet.js";

export { TirandoError } from "./client.js";

/**
 * A guitar to play live, and beside it a player of control scripts. Methods reject with a
 * `TirandoError` if their input is refused.
 *
 * ```ts
 * const context = new AudioContext();
 * const guitar = await Guitar.create(context, "steel");
 * guitar.node.connect(context.destination);
 * await guitar.send("/string5/fret?3; /strum?5?1");
 * ```
 */
export class Guitar {
  /** The stereo output. */
  readonly node: AudioWorkletNode;
  /** The live guitar's open strings as MIDI pitches, string 1 first. */
  tuning: readonly number[] = [];
  /** Called with the script's time while it plays, and with null once it has stopped. */
  onprogress: ((seconds: number | null) => void) | null = null;
  readonly #client: Client;

  private constructor(node: AudioWorkletNode) {
    this.node = node;
    this.#client = new Client((request) => node.port.postMessage(request));
    node.onprocessorerror = () => this.#client.fail("this browser cannot run WebAssembly with SIMD for sound");
    node.port.onmessage = ({ data }: MessageEvent<Response | Progress>) => {
      if (typeof data === "number") {
        this.onprogress?.(data < 0 ? null : data);
      } else {
        this.#client.receive(data);
      }
    };
  }

  /** Loads the WebAssembly, and builds one of the built-in instruments. */
  static async create(context: BaseAudioContext, instrument = "classical"): Promise<Guitar> {
    const [wasm] = await Promise.all([
      fetchModule(new URL("./guitar.wasm", import.meta.url)),
      context.audioWorklet.addModule(new URL("./worklet.js", import.meta.url)),
    ]);
    const options = { numberOfInputs: 0, outputChannelCount: [2], processorOptions: { wasm } };
    const guitar = new Guitar(new AudioWorkletNode(context, "tirando", options));
    await guitar.setInstrument(instrument);
    return guitar;
  }

  /** The names of the built-in instruments. */
  async instruments(): Promise<string[]> {
    return (await this.#client.text("instruments")).split("\n");
  }

  /** Changes the live guitar. A tuning is MIDI pitches, string 1 first. */
  async setInstrument(name: string, tuning?: readonly number[]): Promise<void> {
    const strings = tuning ? `@tuning ${[...tuning].reverse().join(" ")}` : "";
    const header = `@instrument ${JSON.stringify(name)}\n${strings}`;
    this.tuning = (await this.#client.text("set_up", header, this.node.context.sampleRate)).split(" ").map(Number);
  }

  /** Sends the live guitar a message of the control protocol, and gives the answer to any `get`. */
  send(message: string): Promise<string> {
    return this.#client.text("send", message);
  }

  /** Sends the live guitar a MIDI message. It chooses the string and the fret. */
  async midi(message: ArrayLike<number>): Promise<void> {
    await this.#client.bytes("midi", Uint8Array.from(message));
  }

  /** Makes a control script ready to play, such as the `script` of a piece. */
  async load(script: string): Promise<void> {
    await this.#client.bytes("load", script, this.node.context.sampleRate);
  }

  /** Plays the script from this time. Earlier notes are heard only if a gesture on them is under way. */
  async play(seconds = 0): Promise<void> {
    await this.#client.bytes("play", "", seconds);
  }

  /** Stops the script. */
  async pause(): Promise<void> {
    await this.#client.bytes("pause");
  }
}

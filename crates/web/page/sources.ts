/** The ways in which a score arrives: chosen, dropped, pasted, typed or picked from the examples. */

import type { Score } from "../lib/scores.js";
import { isTyping } from "./controllers.js";
import { find, guarded } from "./dom.js";

/** The readers' own limit, checked before a larger file is read into memory. */
const MAX_BYTES = 64 << 20;

export function listenForScores(open: (name: string, score: Score) => Promise<void>): void {
  const openFile = async (file: File) => {
    if (file.size > MAX_BYTES) {
      throw new Error(`${file.name}: the file's size is over the limit of 64 MiB`);
    }
    await open(file.name, new Uint8Array(await file.arrayBuffer()));
  };
  const receive = guarded(async (data: DataTransfer | null) => {
    const [file, text] = [data?.files[0], data?.getData("text/plain")];
    if (file) await openFile(file);
    else if (text) await open("Pasted text", text);
  });

  const [input, examples] = [find("file", HTMLInputElement), find("examples", HTMLSelectElement)];
  find("choose", HTMLButtonElement).onclick = () => input.click();
  input.onchange = guarded(async () => {
    const file = input.files?.[0];
    input.value = "";
    if (file) await openFile(file);
  });
  examples.onchange = guarded(async () => {
    const name = examples.value;
    if (name) await open(name, await (await fetch(`examples/${name}`)).text());
  });
  find("read", HTMLButtonElement).onclick = guarded(() => open("Typed text", find("text", HTMLTextAreaElement).value));
  addEventListener("paste", (event) => {
    if (!isTyping(event)) receive(event.clipboardData);
  });
  addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dropping");
    receive(event.dataTransfer);
  });
}

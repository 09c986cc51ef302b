// The problem's text: typed, opened or dropped, with the service's faults marked at their lines.

import { parseJson } from "../common/api.js";
import { byId, fill, html } from "../common/dom.js";
import { onDrop } from "../common/drops.js";
import { locate } from "./pointer.js";

// Browsers crawl on a text area that holds more than this.
const LARGEST_EDITABLE = 2_000_000;

export class Editor {
  #area = byId("problem");
  #hint = this.#area.placeholder;
  #unshown = null;
  #hasUnsentEdits = false;
  #isSent = false;

  constructor({ onSolve, onFile }) {
    const form = byId("problem-form");
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      onSolve();
    });
    this.#area.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
    });
    this.#area.addEventListener("input", () => {
      this.#hasUnsentEdits = true;
      this.#holdUnshown(null);
      fill(byId("fault-lines"));
    });
    this.#area.addEventListener("scroll", () => {
      byId("fault-lines").style.translate = `0 ${-this.#area.scrollTop}px`;
    });
    byId("enlarge").addEventListener("click", ({ target }) => {
      target.ariaPressed = document.body.classList.toggle("editing");
    });
    acceptFiles(onFile);
  }

  /** What to send: the text, or a file that the editor cannot show. */
  get body() {
    return this.#unshown ?? this.#area.value;
  }

  async load(file) {
    const text = file.size <= LARGEST_EDITABLE ? decode(await file.arrayBuffer()) : null;
    this.#area.value = text ?? "";
    this.#area.scrollTo(0, 0);
    this.#holdUnshown(text === null ? file : null);
    this.#markAccepted();
  }

  /** Shows a job's problem, unless it came from here or would overwrite what the user has typed. */
  async offer(text) {
    const isKept = this.#isSent || this.#hasUnsentEdits;
    this.#isSent = false;
    if (isKept) return;
    const isLaidOut = text.length > LARGEST_EDITABLE || text.trim().includes("\n");
    await this.load(new Blob([isLaidOut ? text : JSON.stringify(parseJson(text), null, 2)]));
  }

  markSent() {
    this.#isSent = true;
    this.#markAccepted();
  }

  #markAccepted() {
    this.#hasUnsentEdits = false;
    this.showFaults([]);
  }

  showFaults(faults) {
    if (faults.length) byId("json").open = true;
    const places = faults.map((fault) => this.#placeOf(fault));
    const marks = places.filter(Boolean).map(({ line }) => html("i", { style: { "--number": line } }));
    fill(byId("fault-lines"), marks);
    fill(byId("faults"), faults.map((fault, k) => this.#describe(fault, places[k])));
    this.#area.ariaInvalid = faults.length > 0;
    if (places[0]) this.#reveal(places[0]);
  }

  #describe(fault, place) {
    const where = [place && `Line ${place.line}`, fault.pointer].filter(Boolean).join(" · ");
    const onclick = () => this.#reveal(this.#placeOf(fault));
    const parts = [where && html("code", {}, where), html("span", {}, fault.detail)];
    return html("button", { type: "button", class: "finding bad", onclick }, parts);
  }

  #placeOf({ pointer, detail }) {
    const text = this.#area.value;
    const range = pointer ? locate(text, pointer) : locateSyntaxError(text, detail);
    if (!range) return null;
    const lines = text.slice(0, range.start).split("\n");
    return { ...range, line: lines.length, column: lines.at(-1).length };
  }

  #reveal(place) {
    const area = this.#area;
    area.focus();
    if (!place) return;
    area.setSelectionRange(place.start, place.end);
    const { lineHeight, fontSize } = getComputedStyle(area);
    const characterWidth = 0.6 * parseFloat(fontSize);
    area.scrollTo(
      place.column * characterWidth - area.clientWidth / 4,
      place.line * parseFloat(lineHeight) - area.clientHeight / 2,
    );
  }

  #holdUnshown(file) {
    this.#unshown = file;
    this.#area.placeholder = file ? "This problem cannot be shown here.\nSolve sends it as it is." : this.#hint;
  }
}

function acceptFiles(onFile) {
  const picker = byId("file");
  byId("open-file").addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    onFile(picker.files[0]);
    picker.value = "";
  });
  onDrop("problem", ([file]) => onFile(file));
}

/** The text of UTF-8 or marked UTF-16. Anything else is null, and left for the service to judge. */
function decode(buffer) {
  const [first, second] = new Uint8Array(buffer);
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[[first, second]] ?? "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(buffer);
    return text.includes("\0") ? null : text;
  } catch {
    return null;
  }
}

function locateSyntaxError(text, detail) {
  const [, line, column] = detail.match(/line (\d+),? column (\d+)/) ?? [];
  if (!line) return null;
  const before = text.split("\n", line - 1).reduce((sum, { length }) => sum + length + 1, 0);
  const start = before + Math.max(column - 1, 0);
  return { start, end: start + 1 };
}

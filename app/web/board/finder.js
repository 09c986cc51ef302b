// Finds orders and vehicles by any part of their id, address or meta.

import { byId, fill } from "../common/dom.js";
import { count, number, text } from "../common/units.js";
import { current } from "../plan/current.js";
import { addressOf, whoAndWhere } from "../plan/names.js";
import { finding } from "./findings.js";

const MOST_LISTED = 8;

const folded = (words) => words.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replaceAll("ß", "ss");
// By an order's or a vehicle's part of the problem, which outlasts the plans.
const searchTexts = new WeakMap();

export class Finder {
  #input = byId("find");
  #select;

  constructor(select) {
    this.#select = select;
    this.#input.addEventListener("input", () => {
      const [best] = this.refresh();
      if (best?.name === this.#input.value.trim()) select(best);
    });
    this.#input.addEventListener("keydown", (event) => {
      if (event.key === "Enter") byId("found").querySelector("button")?.click();
      if (event.key === "ArrowDown") byId("found").querySelector("button")?.focus();
    });
  }

  clear() {
    this.#input.value = "";
    this.refresh();
  }

  /** Lists the matches, and gives them, the best first. */
  refresh() {
    const query = this.#input.value.trim();
    const found = query ? matches(current.plan, query) : [];
    const more = found.length > MOST_LISTED ? `. The first ${number(MOST_LISTED)}:` : "";
    const note = found.length ? `${count(found.length, "result")}${more}` : `No order or vehicle matches “${query}”.`;
    byId("found-note").textContent = query && note;
    const choose = (target) => {
      byId("inspector").focus(); // The list is about to go.
      this.clear();
      this.#select(target);
    };
    fill(byId("found"), found.slice(0, MOST_LISTED).map((target, k) => finding("", k, () => choose(target), target.name, describe(target))));
    return found;
  }
}

function matches({ orders, tours, idle }, query) {
  const words = folded(query).split(/\s+/);
  const rank = ({ name }) => (name === query ? 0 : name.toLowerCase() === query.toLowerCase() ? 1 : 2);
  return [...orders.values(), ...tours, ...idle]
    .filter((target) => words.every((word) => searchText(target).includes(word)))
    .sort((a, b) => rank(a) - rank(b));
}

function searchText({ name, source, stops, colour }) {
  if (!searchTexts.has(source)) {
    const own = colour ? [] : stops;
    const metas = [source, ...own.map((stop) => stop.source)].flatMap(({ meta }) => Object.values(meta ?? {}));
    searchTexts.set(source, folded([name, ...own.map(addressOf), ...metas.map(text)].join("\n")));
  }
  return searchTexts.get(source);
}

function describe({ colour, stops, tour }) {
  if (colour) return "Vehicle";
  return [stops.length && whoAndWhere(stops.at(-1)), tour?.name ?? "unassigned"].filter(Boolean).join(" · ");
}

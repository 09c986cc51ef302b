// A row for each vehicle, and under the chosen one a row for each of its stops.

import { byId, html, keepingFocus } from "../common/dom.js";
import { act } from "../dispatch/acting.js";
import { markDone } from "../dispatch/day.js";
import { placeBeside, shiftStop } from "../dispatch/moves.js";
import { toggleOrderPin } from "../dispatch/pins.js";
import { stopRow, vehicleRow } from "./rows.js";

const TICK_SPACING = 90;
const FEWEST_TICKS = 3;
const LABEL_SHARE = 0.35;
const DRAWN_AHEAD = 100;
const STOPS_IN_BLOCK = 10;
const SCROLLING_EDGE = 26;
const SCROLL_STEP = 8;

export class Timeline {
  #lanes = byId("lanes");
  #select;
  #plan;
  #selection;
  #axis;
  #width;
  // The { tour, stop } of each row. A vehicle's row has no stop.
  #subjects = new WeakMap();
  // There may be thousands of rows, so vehicles and blocks of stops stay empty until near the view.
  #undrawn = new Map();
  #dropMark = html("i", { class: "drop-mark" });

  constructor(select) {
    this.#select = select;
    this.#lanes.addEventListener("click", (event) => this.#choose(event));
    this.#lanes.addEventListener("keydown", (event) => this.#edit(event) || this.#moveFocus(event));
    this.#lanes.addEventListener("scroll", () => this.#drawRowsInView());
    new ResizeObserver(() => requestAnimationFrame(() => this.#resize())).observe(this.#lanes);
  }

  show(plan, selection) {
    [this.#plan, this.#selection, this.#width] = [plan, selection, this.#lanes.offsetWidth];
    const { tours, idle, units, now } = plan;
    this.#undrawn.clear();
    byId("calendar").textContent = units.calendar;
    const { from, to, x } = (this.#axis = timeAxis(plan));
    const ticks = units.ticks(from, to, ((1 - LABEL_SHARE) * this.#width) / TICK_SPACING, FEWEST_TICKS);
    const open = tours.length === 1 ? tours[0] : selection.tour;
    const rows = [...tours, ...idle].filter(selection.isShown).map((tour) => {
      const { row, draw } = vehicleRow(tour, tour === open, selection, x, units);
      this.#subjects.set(row, { tour });
      this.#undrawn.set(row, draw);
      return html("div", { class: "tour", style: { "--colour": tour.colour } }, row, tour === open && this.#stopBlocks(tour));
    });
    const at = (time) => ({ style: { left: `${x(time)}%` } });
    const labels = ticks.map(({ time, label }) => html("span", at(time), label));
    const grid = [...ticks.map(({ time }) => html("i", at(time))), now != null && html("i", { class: "now", ...at(now) })];
    keepingFocus(this.#lanes, () => {
      this.#lanes.replaceChildren(
        html("div", { class: "axis", "aria-hidden": true }, html("div", {}, labels)),
        html("div", { class: "rows" }, html("div", { class: "grid" }, grid), rows),
      );
      this.#drawRowsInView();
    });
    // One stop for the Tab key; the arrow keys move between the rows.
    this.#lanes.querySelector("button").tabIndex = 0;
  }

  /** Scrolls the timeline, but not the page, to what is chosen. */
  reveal() {
    const lanes = this.#lanes;
    const chosen = [...lanes.querySelectorAll("[aria-current=true]")];
    const vehicle = lanes.querySelector("[aria-expanded=true]");
    if (!vehicle) return;
    const frame = lanes.getBoundingClientRect();
    const top = frame.top + lanes.firstChild.offsetHeight;
    const isInView = (row) => {
      const box = row.getBoundingClientRect();
      return box.top >= top + vehicle.offsetHeight && box.bottom <= frame.bottom;
    };
    const wanted = chosen.includes(document.activeElement) ? [document.activeElement] : chosen;
    if (!chosen.length) {
      // The last stop that is done comes first.
      const { stops } = this.#subjects.get(vehicle).tour;
      const past = Math.max(stops.findLastIndex(({ done }) => done), 0) / stops.length;
      const whole = vehicle.parentElement.getBoundingClientRect();
      lanes.scrollTop += whole.top - top + past * (whole.height - vehicle.offsetHeight);
    } else if (!wanted.some(isInView)) {
      lanes.scrollTop += wanted[0].getBoundingClientRect().top - top - vehicle.offsetHeight - wanted[0].offsetHeight;
    }
    this.#drawRowsInView();
  }

  // These three are for controls/dragging.js.

  /** A finger takes a stop by its grip, since it scrolls anywhere else. */
  grab({ target, clientX, pointerType }) {
    if (pointerType === "touch" && !target.closest(".grip")) return null;
    const stop = this.#stopAt(target, clientX);
    return stop?.order && !stop.done ? stop : null;
  }

  placeAt(element, x, y) {
    const row = element?.closest("#lanes button");
    if (!row) return this.#dropMark.remove();
    const { tour, stop } = this.#subjects.get(row);
    const [box, frame] = [row, this.#lanes.lastChild].map((each) => each.getBoundingClientRect());
    const mark = (left, top, width, height) => {
      Object.assign(this.#dropMark.style, { left: `${left - frame.left}px`, top: `${top - frame.top}px`, width: `${width}px`, height: `${height}px` });
      this.#lanes.lastChild.append(this.#dropMark);
    };
    if (stop) {
      const isAfter = y > box.top + box.height / 2;
      mark(box.left, (isAfter ? box.bottom : box.top) - 2, box.width, 4);
      return placeBeside(stop, isAfter);
    }
    const nearest = this.#stopAt(element, x);
    if (!nearest) {
      mark(box.left, box.top, box.width, box.height);
      return { vehicle: tour, words: `To ${tour.name}, where it fits best` };
    }
    mark(x - 2, box.top, 4, box.height);
    return placeBeside(nearest, this.#offset(nearest, element, x) > 0);
  }

  scrollFor(x, y) {
    const lanes = this.#lanes;
    const { left, right, top, bottom } = lanes.getBoundingClientRect();
    const isNear = (edge) => x >= left && x <= right && Math.abs(y - edge) < SCROLLING_EDGE;
    const before = lanes.scrollTop;
    lanes.scrollTop += SCROLL_STEP * (isNear(Math.min(bottom, byId("outcome").getBoundingClientRect().top)) - isNear(top));
    return lanes.scrollTop !== before;
  }

  /** A row's own stop, or on a vehicle's lane the order's stop that is nearest. */
  #stopAt(element, x) {
    const { tour, stop } = this.#subjects.get(element.closest("button")) ?? {};
    if (stop || !tour || !element.closest("svg")) return stop;
    const distances = tour.stops.map((each) => (each.order ? Math.abs(this.#offset(each, element, x)) : Infinity));
    return tour.stops[distances.indexOf(Math.min(...distances))];
  }

  /** How far `x` lies to the right of a stop, in the lane that holds `element`. */
  #offset({ start, departure }, element, x) {
    const { left, width } = element.closest("svg").getBoundingClientRect();
    return x - left - (width * this.#axis.x((start + departure) / 2)) / 100;
  }

  #choose({ target, clientX }) {
    const { tour } = this.#subjects.get(target.closest("button")) ?? {};
    if (!tour) return;
    const stop = this.#stopAt(target, clientX);
    const isChosen = this.#selection.tour === tour && !this.#selection.order;
    this.#select(stop?.order ?? (isChosen && !stop ? null : tour));
  }

  #edit(event) {
    const { stop } = this.#subjects.get(event.target) ?? {};
    if (!stop?.order || event.ctrlKey || event.metaKey) return false;
    const keys = event.altKey
      ? { ArrowUp: [shiftStop, stop, -1], ArrowDown: [shiftStop, stop, 1] }
      : { p: [toggleOrderPin, stop.order], d: this.#plan.now != null && [markDone, stop], m: [] };
    const action = keys[event.altKey ? event.key : event.key.toLowerCase()];
    if (!action) return false;
    event.preventDefault();
    this.#select(stop.order);
    if (action.length) act(...action);
    else byId("details").querySelector("select")?.focus();
    return true;
  }

  #stopBlocks(tour) {
    const [selection, { units }] = [this.#selection, this.#plan];
    const rowOf = (stop, k) => {
      const row = stopRow(tour, k, selection, this.#axis.x, units);
      this.#subjects.set(row, { tour, stop });
      return row;
    };
    return Array.from({ length: Math.ceil(tour.stops.length / STOPS_IN_BLOCK) }, (_, number) => {
      const first = number * STOPS_IN_BLOCK;
      const stops = tour.stops.slice(first, first + STOPS_IN_BLOCK);
      const block = html("div", { class: "block", style: { "--stops": stops.length } });
      const draw = () => stops.map((stop, k) => rowOf(stop, first + k));
      // `reveal` looks for the chosen rows, wherever they are.
      if (stops.some((stop) => selection.order?.stops.includes(stop))) block.append(...draw());
      else this.#undrawn.set(block, draw);
      return block;
    });
  }

  #resize() {
    if (this.#plan && this.#lanes.offsetWidth !== this.#width) this.show(this.#plan, this.#selection);
    else this.#drawRowsInView();
  }

  #drawRowsInView() {
    const frame = this.#lanes.getBoundingClientRect();
    const near = [];
    for (const [element, draw] of this.#undrawn) {
      const { top, bottom } = element.getBoundingClientRect();
      if (top >= frame.bottom + DRAWN_AHEAD) break;
      if (bottom > frame.top - DRAWN_AHEAD) near.push([element, draw]);
    }
    for (const [element, draw] of near) {
      element.append(...draw());
      this.#undrawn.delete(element);
    }
  }

  #moveFocus(event) {
    if (event.key === "Home") this.#lanes.scrollTop = 0;
    if (event.key === "End") this.#lanes.scrollTop = this.#lanes.scrollHeight;
    this.#drawRowsInView();
    const rows = [...this.#lanes.querySelectorAll("button")];
    const at = rows.indexOf(document.activeElement);
    const next = rows[{ ArrowUp: at - 1, ArrowDown: at + 1, Home: 0, End: rows.length - 1 }[event.key]];
    if (!next) return;
    event.preventDefault();
    next.focus();
  }
}

function timeAxis({ tours, now, opens, closes }) {
  const times = tours.length ? tours.flatMap(({ stops }) => [stops[0].arrival, stops.at(-1).departure]) : [opens, closes];
  const [first, last] = [Math.min(...times, now ?? Infinity), Math.max(...times, now ?? -Infinity)];
  const margin = (last - first || 100) / 50;
  const [from, to] = [first - margin, last + margin];
  const x = (time) => Math.min(Math.max((100 * (time - from)) / (to - from), 0), 100).toFixed(2);
  return { from, to, x };
}

// A row for each vehicle, and under the chosen one a row for each of its stops.

import { byId, fill, html, keepingFocus } from "../common/dom.js";
import { stopLane, tourLane } from "./lanes.js";
import { count } from "../common/units.js";
import * as wording from "../plan/wording.js";

const TICK_SPACING = 90;
const LABEL_SHARE = 0.3;
const DRAWN_AHEAD = 100;
const STOPS_IN_BLOCK = 10;

export class Timeline {
  #lanes = byId("lanes");
  #select;
  // There may be thousands of rows, so vehicles and blocks of stops stay empty until near the view.
  #undrawn = new Map();

  constructor(select) {
    this.#select = select;
    this.#lanes.addEventListener("keydown", (event) => this.#moveFocus(event));
    this.#lanes.addEventListener("scroll", () => this.#drawRowsInView());
  }

  show({ tours, units }, selection) {
    this.#undrawn.clear();
    byId("calendar").textContent = units.calendar;
    if (!tours.length) {
      fill(this.#lanes, html("p", { class: "muted" }, "No vehicle has a tour."));
      return;
    }
    const axis = timeAxis(tours);
    const ticks = units.ticks(axis.from, axis.to, Math.max(((1 - LABEL_SHARE) * this.#lanes.clientWidth) / TICK_SPACING, 3));
    const open = tours.length === 1 ? tours[0] : selection.tour;
    const rows = tours.map((tour) =>
      html(
        "div",
        { class: "tour", style: { "--colour": tour.colour } },
        this.#tourRow(tour, tour === open, selection, axis, units),
        tour === open && this.#stopBlocks(tour, selection, axis, units),
      ),
    );
    const labels = ticks.map(({ time, label }) => html("span", { style: { left: `${axis.x(time)}%` } }, label));
    const grid = ticks.map(({ time }) => html("i", { style: { left: `${axis.x(time)}%` } }));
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
    if (!chosen.length) lanes.scrollTop += vehicle.parentElement.getBoundingClientRect().top - top;
    else if (!chosen.some(isInView)) {
      lanes.scrollTop += chosen[0].getBoundingClientRect().top - top - vehicle.offsetHeight - chosen[0].offsetHeight;
    }
    this.#drawRowsInView();
  }

  #tourRow(tour, isOpen, selection, axis, units) {
    const visits = tour.stops.filter(({ order }) => order);
    const broken = tour.figures.violations.total;
    const facts = [count(visits.length, "stop"), tour.trips > 1 && count(tour.trips, "trip"), units.duration(tour.figures.duration)];
    const note = broken ? count(broken, "violation") : facts.filter(Boolean).join(" · ");
    const onclick = ({ target, clientX }) => {
      const lane = target.closest("svg");
      if (!lane) return this.#select(selection.tour === tour && !selection.order ? null : tour);
      const { left, width } = lane.getBoundingClientRect();
      const distance = ({ start, departure }) => Math.abs(left + (width * axis.x((start + departure) / 2)) / 100 - clientX);
      this.#select(visits.toSorted((a, b) => distance(a) - distance(b))[0]?.order ?? tour);
    };
    const attributes = { class: "vehicle", "aria-expanded": isOpen, "data-key": `vehicle ${tour.key}`, onclick };
    return this.#drawLater(row(`${tour.name}: ${note}`, attributes), () => [
      html("span", { class: "label" }, html("b", {}, tour.name), html("small", { class: broken ? "broken" : "" }, note)),
      tourLane(tour, selection.tour === tour ? selection.order : null, axis.x),
    ]);
  }

  #stopBlocks(tour, selection, axis, units) {
    return Array.from({ length: Math.ceil(tour.stops.length / STOPS_IN_BLOCK) }, (_, number) => {
      const first = number * STOPS_IN_BLOCK;
      const stops = tour.stops.slice(first, first + STOPS_IN_BLOCK);
      const block = html("div", { class: "block", style: { "--stops": stops.length } });
      const draw = () => stops.map((_, k) => this.#stopRow(tour, first + k, selection, axis, units));
      // `reveal` looks for the chosen rows, wherever they are.
      if (stops.some((stop) => selection.order?.stops.includes(stop))) block.append(...draw());
      else this.#drawLater(block, draw);
      return block;
    });
  }

  #stopRow(tour, k, selection, axis, units) {
    const stop = tour.stops[k];
    const problems = stop.violations.map((violation) => wording.violation(violation, stop, units));
    const time = units.time(stop.start);
    const attributes = {
      class: problems.length ? "stop broken" : stop.late ? "stop late" : "stop",
      "aria-current": Boolean(stop.order) && stop.order === selection.order,
      "data-key": `${stop.type} ${stop.order?.key ?? k}`,
      onclick: () => this.#select(stop.order ?? tour),
    };
    return row([`${wording.stopName(stop)}${stop.done ? ", done," : ""} at ${time}.`, ...(stop.late ? [wording.lateness(stop, units)] : []), ...problems].join(" "), attributes, [
      html(
        "span",
        { class: "label" },
        html("i", { class: `pin ${stop.type}` }, stop.number),
        html("span", {}, stop.order?.name ?? (stop.type === "reload" ? `Reload for trip ${stop.trip}` : wording.stopType(stop))),
        html("small", {}, stop.done ? `✓ ${time}` : time),
      ),
      stopLane(stop, tour.stops[k - 1], axis.x),
    ]);
  }

  #drawLater(element, draw) {
    this.#undrawn.set(element, draw);
    return element;
  }

  #drawRowsInView() {
    const frame = this.#lanes.getBoundingClientRect();
    const near = [...this.#undrawn].filter(([element]) => {
      const { top, bottom } = element.getBoundingClientRect();
      return bottom > frame.top - DRAWN_AHEAD && top < frame.bottom + DRAWN_AHEAD;
    });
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

function row(title, attributes, children) {
  return html("button", { ...attributes, tabindex: -1, title, "aria-label": title }, children);
}

function timeAxis(tours) {
  const first = Math.min(...tours.map(({ stops }) => stops[0].arrival));
  const last = Math.max(...tours.map(({ stops }) => stops.at(-1).departure));
  const margin = (last - first || 100) / 50;
  const [from, to] = [first - margin, last + margin];
  const x = (time) => Math.min(Math.max((100 * (time - from)) / (to - from), 0), 100).toFixed(2);
  return { from, to, x };
}

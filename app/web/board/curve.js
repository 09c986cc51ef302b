// The cost of each solution seen, against the search's time.

import { byId, fill, html, svg } from "../common/dom.js";
import { seconds } from "../common/units.js";
import { isRunning } from "../plan/current.js";
import { leftOut } from "../plan/plan.js";

export class Curve {
  #jobId = null;
  #solution = null;
  #history = [];

  show({ job, solution, plan, isEdited }) {
    if (job?.id !== this.#jobId) [this.#jobId, this.#history] = [job?.id, []];
    byId("curve").hidden = !solution || isEdited;
    if (!solution || isEdited) return;
    if (solution !== this.#solution || !this.#history.length) {
      const { search, cost, violations } = (this.#solution = solution);
      this.#history.push({ elapsed: search.elapsed, cost, broken: violations.total, leftOut: leftOut(solution).length });
    }
    draw(this.#history, isRunning(job), plan);
  }
}

/** `history` holds { elapsed, cost, broken, leftOut }: the last two count violations and unassigned orders. */
function draw(history, isSearching, { units, now }) {
  const [first, last] = [history[0], history.at(-1)];
  const costs = history.map(({ cost }) => cost);
  const [least, most] = [Math.min(...costs), Math.max(...costs)];
  const x = ({ elapsed }) => (last.elapsed ? (100 * elapsed) / last.elapsed : 100);
  const y = ({ cost }) => (most > least ? 10 + (75 * (most - cost)) / (most - least) : 50);
  const steps = `M${x(first)} ${y(first)}${history.map((point) => `H${x(point)}V${y(point)}`).join("")}`;
  const dots = (points) => points.map((point) => `M${x(point)} ${y(point)}h0`).join("");
  const changes = history.filter((point, k) => point.cost !== history[k - 1]?.cost);
  byId("curve").hidden = !isSearching && (changes.length === 1 || now != null);
  const chart = svg(
    "svg",
    { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true },
    svg("path", { class: "area", d: `${steps}V100H${x(first)}z` }),
    svg("path", { class: "line", d: steps }),
    svg("path", { class: "dots", d: dots([last]) }),
    svg("path", { class: "dots short", d: dots(changes.filter((point) => gain(point, last))) }),
  );
  const course = [...new Set([first.cost, last.cost].map((cost) => units.cost(cost)))].join(" → ");
  const caption = html(
    "figcaption",
    {},
    html("span", {}, [`Cost ${course}`, gain(first, last)].filter(Boolean).join(", ")),
    html("span", {}, seconds(last.elapsed)),
  );
  fill(byId("curve"), caption, chart);
}

/** What a later solution has won besides cost, which is why its cost may be higher. */
function gain(earlier, later) {
  if (later.broken < earlier.broken) return "fewer violations";
  return later.leftOut < earlier.leftOut ? "more served" : null;
}

// What needs a dispatcher's attention: violations, unassigned orders, changes and warnings.

import { byId, fill, html } from "../common/dom.js";
import { number } from "../common/units.js";
import { advice } from "../plan/advice.js";
import { whoAndWhere } from "../plan/names.js";
import * as wording from "../plan/wording.js";

const FIRST_LISTED = 30;

// The titles of the groups that the user has asked to see in full.
const unfolded = new Set();

export function showFindings(plan, select) {
  const { tours, solution, units } = plan;
  const orders = [...plan.orders.values()];
  const stops = tours.flatMap((tour) => tour.stops);
  const broken = stops.filter(({ violations }) => violations.length);
  const missed = orders.filter((order) => order.unassigned && !order.isSpare);
  const changes = Object.groupBy(plan.changes ?? [], ({ kind }) => (kind === "retimed" ? "times" : "vehicles"));

  const ofStop = (tone, stop, detail) => {
    const target = stop.order ?? stop.tour;
    return finding(tone, `${stop.type} ${target.key}`, () => select(target), wording.stopName(stop), detail);
  };
  const ofBroken = (stop) => ofStop("bad", stop, stop.violations.map((each) => wording.violation(each, stop, units)).join(" "));
  const ofMissed = (order) => {
    const title = `${order.name}: ${wording.reason(order.unassigned)}`;
    const entry = finding("warn", order.key, () => select(order), title, whoAndWhere(order.stops.at(-1)), advice(order));
    entry.dataset.order = order.key; // It can be dragged to a vehicle.
    return entry;
  };
  const ofChange = (change) =>
    finding("changed", `changed ${change.order?.key}`, () => select(change.order), change.name, wording.change(change, units));

  const group = (title, items = [], describe) => {
    const listed = unfolded.has(title) ? items : items.slice(0, FIRST_LISTED);
    const onclick = () => {
      unfolded.add(title);
      showFindings(plan, select);
    };
    const more = listed.length < items.length && html("button", { class: "quiet", "data-key": title, onclick }, `Show all ${number(items.length)}`);
    return items.length ? [html("h2", {}, `${title} · ${number(items.length)}`), ...listed.map(describe), more] : null;
  };
  fill(
    byId("findings"),
    !broken.length && !missed.length && html("p", { class: "finding good" }, "Every order is served, and no rule is broken."),
    group("Stops that break a rule", broken, ofBroken),
    group("Unassigned orders", missed, ofMissed),
    group("Orders that changed", changes.vehicles, ofChange),
    group("Times that changed", changes.times, ofChange),
    group("Late stops", stops.filter(({ late, violations }) => late && !violations.length), (stop) => ofStop("warn", stop, wording.lateness(stop, units))),
    group("Warnings", solution.warnings, (warning) => html("p", { class: "finding" }, warning)),
    group("Alternatives not used", orders.filter(({ isSpare }) => isSpare), (order) => finding("", order.key, () => select(order), order.name, order.unassigned.detail)),
  );
}

export function finding(tone, key, onclick, title, ...lines) {
  const details = lines.filter(Boolean).map((line) => html("span", {}, line));
  return html("button", { type: "button", class: `finding ${tone}`, "data-key": key, onclick }, html("b", {}, title), details);
}

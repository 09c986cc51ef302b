// What needs a dispatcher's attention: violations, unassigned orders and warnings.

import { byId, fill, html } from "../common/dom.js";
import { keyOf } from "../plan/plan.js";
import { number, text } from "../common/units.js";
import * as wording from "../plan/wording.js";

export function showFindings({ tours, orders, solution, units }, select) {
  const finding = (tone, key, target, title, detail) =>
    html(
      "button",
      { class: `finding ${tone}`, "data-key": key, onclick: () => select(target) },
      html("b", {}, title),
      html("span", {}, detail),
    );
  const violations = tours
    .flatMap(({ stops }) => stops.filter(({ violations }) => violations.length))
    .map((stop) => {
      const sentences = stop.violations.map((violation) => wording.violation(violation, stop, units));
      const target = stop.order ?? stop.tour;
      return finding("bad", `${stop.type} ${target.key}`, target, wording.stopName(stop), sentences.join(" "));
    });
  const late = tours
    .flatMap(({ stops }) => stops.filter(({ late, violations }) => late && !violations.length))
    .map((stop) => finding("warn", `${stop.type} ${stop.order.key}`, stop.order, wording.stopName(stop), wording.lateness(stop, units)));
  const spare = [...orders.values()]
    .filter(({ isSpare }) => isSpare)
    .map((order) => finding("", order.key, order, order.name, order.unassigned.detail));
  const unassigned = [...orders.values()]
    .filter((order) => order.unassigned && !order.isSpare)
    .map((order) => {
      const title = `${order.name}: ${wording.reason(order.unassigned)}`;
      return finding("warn", order.key, order, title, order.unassigned.detail);
    });
  const moved = (solution.changes ?? [])
    .filter(({ change }) => change === "moved")
    .map(({ order: id, from, to }) => {
      const order = orders.get(keyOf(id));
      return finding("", `moved ${order.key}`, order, order.name, `From ${text(from)} to ${text(to)}.`);
    });
  const warnings = solution.warnings.map((warning) => html("p", { class: "finding" }, warning));
  const allClear = !violations.length && !unassigned.length;
  fill(
    byId("findings"),
    allClear && html("p", { class: "finding good" }, "Every order is served, and no rule is broken."),
    group("Stops that break a rule", violations),
    group("Unassigned orders", unassigned),
    group("Changes of vehicle", moved),
    group("Late stops", late),
    group("Warnings", warnings),
    group("Alternatives not used", spare),
  );
}

function group(title, entries) {
  return entries.length ? [html("h2", {}, `${title} · ${number(entries.length)}`), ...entries] : null;
}

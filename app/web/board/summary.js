// The head of the page: how the job stands, and the plan's main figures.

import { byId, fill, html } from "../common/dom.js";
import { leftOut } from "../plan/plan.js";
import { count, number, seconds } from "../common/units.js";
import * as wording from "../plan/wording.js";

const STATES = {
  queued: "Waiting for a solver",
  running: "Searching",
  succeeded: "Finished",
  cancelled: "Stopped",
  failed: "Failed",
};

export const isLive = (job) => job.status === "queued" || job.status === "running";

export function showStatus(job, solution) {
  const after = solution && !isLive(job) ? ` after ${seconds(solution.search.elapsed)}` : "";
  const verdict = [html("h2", {}, STATES[job.status] + after), ...(solution ? badges(solution) : [])];
  // A screen reader speaks the verdict each time that it is replaced.
  if (verdict.map((part) => part.textContent).join("") !== byId("verdict").textContent) {
    fill(byId("verdict"), verdict);
  }
  byId("progress").value = job.progress;
  byId("progress").hidden = byId("stop").hidden = !isLive(job);
  byId("download").disabled = !solution;
}

function badges(solution) {
  const { violations, proven_optimal } = solution;
  const unassigned = leftOut(solution);
  const badge = (tone, label) => html("span", { class: `badge ${tone}` }, label);
  return [
    proven_optimal && badge("proof", "✓ Proven optimal"),
    violations.total ? badge("bad", count(violations.total, "violation")) : badge("good", "No violations"),
    unassigned.length && badge("warn", `${count(unassigned.length, "order")} unassigned`),
  ].filter(Boolean);
}

export function showFigures({ solution, units, orders, tours }, fleetSize) {
  const total = (name) => solution.tours.reduce((sum, tour) => sum + (tour[name] ?? 0), 0);
  const share = (part, whole) => [number(part), html("small", {}, ` of ${number(whole)}`)];
  const parts = Object.entries(solution.costs ?? {});
  const served = orders.size - solution.unassigned.length;
  const trips = tours.reduce((sum, tour) => sum + tour.trips, 0);
  const figures = [
    [parts.length > 1 ? "Cost" : `Cost (${wording.objective(solution.objective)})`, number(solution.cost)],
    ["Orders served", share(served, served + leftOut(solution).length)],
    ["Vehicles", share(solution.tours.length, fleetSize)],
    trips > tours.length && ["Trips", number(trips)],
    total("distance") > 0 && ["Distance", units.distance(total("distance"))],
    ["Driving", units.duration(total("travel_time"))],
    ["Waiting", units.duration(total("waiting"))],
    ...(parts.length > 1 ? parts : []).map(([part, cost]) => [`Cost: ${wording.costPart(part)}`, number(cost)]),
  ];
  const entry = ([label, value]) => html("div", {}, html("dt", {}, label), html("dd", {}, value));
  fill(byId("figures"), figures.filter(Boolean).map(entry));
}

// The head of the page: how the job stands, and the plan's main figures.

import { byId, fill, html } from "../common/dom.js";
import { count, number, seconds } from "../common/units.js";
import { isRunning } from "../plan/current.js";
import { leftOut } from "../plan/plan.js";
import * as wording from "../plan/wording.js";

export function showStatus({ job, problem, solution, isEdited }) {
  document.title = [problem?.name, "Tourwright"].filter(Boolean).join(" · ");
  byId("summary").hidden = !job;
  if (!job) return;
  const after = solution && !isEdited && !isRunning(job) ? ` after ${seconds(solution.search.elapsed)}` : "";
  const state = isEdited && !isRunning(job) ? "Changed in this browser" : wording.jobState(job) + after;
  const heading = problem.name ? [html("h2", {}, problem.name), html("span", { class: "muted" }, state)] : [html("h2", {}, state)];
  const verdict = [...heading, ...(solution ? badges(solution, isEdited) : [])];
  // A screen reader speaks the verdict each time that it is replaced.
  if (verdict.map((part) => part.textContent).join("") !== byId("verdict").textContent) {
    fill(byId("verdict"), verdict);
  }
  byId("progress").value = job.progress;
  byId("download").disabled = !solution;
}

function badges(solution, isEdited) {
  const { violations, proven_optimal } = solution;
  const unassigned = leftOut(solution);
  const badge = (tone, label) => html("span", { class: `badge ${tone}` }, label);
  return [
    proven_optimal && !isEdited && badge("proof", "✓ Proven optimal"),
    violations.total ? badge("bad", count(violations.total, "violation")) : badge("good", "No violations"),
    unassigned.length && badge("warn", `${count(unassigned.length, "order")} unassigned`),
  ].filter(Boolean);
}

export function showFigures({ problem, solution, units, orders, tours, now }) {
  const total = (name) => solution.tours.reduce((sum, tour) => sum + (tour[name] ?? 0), 0);
  const share = (part, whole) => [number(part), html("small", {}, ` of ${number(whole)}`)];
  const parts = Object.entries(solution.costs ?? {}).filter(([part, cost]) => cost || part !== "changes");
  const served = orders.size - solution.unassigned.length;
  const trips = tours.reduce((sum, tour) => sum + tour.trips, 0);
  const stops = tours.flatMap((tour) => tour.stops);
  const visits = stops.filter(({ order }) => order);
  const rests = stops.filter(({ type }) => type === "rest").length;
  const { late } = wording.punctuality(stops, units);
  const figures = [
    [`Cost (${wording.objective(solution.objective)})`, units.cost(solution.cost)],
    ["Orders served", share(served, served + leftOut(solution).length)],
    now != null && ["Stops done", share(visits.filter(({ done }) => done).length, visits.length)],
    ["Vehicles", share(solution.tours.length, problem.vehicles.length)],
    trips > tours.length && ["Trips", number(trips)],
    rests > 0 && ["Rests", number(rests)],
    total("distance") > 0 && ["Distance", units.distance(total("distance"))],
    ["Driving", units.duration(total("travel_time"))],
    ["Waiting", units.duration(total("waiting"))],
    late && ["Late", late],
  ];
  const entry = ([label, value], kind) => html("div", { class: kind }, html("dt", {}, label), html("dd", {}, value));
  const ofPart = ([part, cost]) => entry([`Cost: ${wording.costPart(part)}`, units.cost(cost)], "part");
  fill(byId("figures"), figures.filter(Boolean).map((figure) => entry(figure, "whole")), parts.length > 1 && parts.map(ofPart));
}

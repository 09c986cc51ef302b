// The bar under the plan: what the last change did, or why it was refused, with undo and redo.

import { byId, fill, html } from "../common/dom.js";
import { count, number } from "../common/units.js";
import { act, onActing } from "../dispatch/acting.js";
import { current, isRunning, onChange, redo, toRedo, toUndo, undo } from "../plan/current.js";
import { leftOut } from "../plan/plan.js";

const HINT = "Drag a stop to another turn or vehicle, or choose it to see what can be done.";
const LIVE_HINT = "Choose a stop to mark it done, or a vehicle to report it late or broken down.";
const ROUNDING = 1e-6;

export function connectOutcome() {
  const steps = { undo: () => toUndo() && undo(), redo: () => toRedo() && redo() };
  for (const [id, step] of Object.entries(steps)) byId(id).addEventListener("click", () => act(step));
  addEventListener("keydown", (event) => {
    const key = (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase();
    if (!["z", "y"].includes(key) || event.target.closest("input, textarea, dialog")) return;
    event.preventDefault();
    act(key === "y" || event.shiftKey ? steps.redo : steps.undo);
  });
  // On a narrow screen it lies over the page, which has to leave room for it.
  new ResizeObserver(([{ target }]) => document.documentElement.style.setProperty("--outcome", `${target.offsetHeight}px`)).observe(byId("outcome"));
  onChange(show);
  onActing(({ isBusy = false, refusal }) => {
    byId("outcome").classList.toggle("busy", isBusy);
    if (refusal) say([html("b", { class: "refusal" }, refusal)]);
    else if (!isBusy) show(current);
  });
}

function show({ job, plan, label, before }) {
  byId("outcome").hidden = !plan;
  if (!plan) return;
  const isSearching = isRunning(job);
  for (const [id, version] of Object.entries({ undo: toUndo(), redo: toRedo() })) {
    // Not `disabled`, which would take the focus away.
    byId(id).ariaDisabled = isSearching || !version;
    byId(id).title = version?.label ?? "";
  }
  if (isSearching) say([html("span", { class: "muted" }, "The plan can be changed once the search has ended.")]);
  else if (!label) say([html("span", { class: "muted" }, plan.now == null ? HINT : LIVE_HINT)]);
  else say([html("b", {}, `${label}.`), ...(before ? effects(plan, before) : [])]);
}

function effects({ solution, units, changes }, before) {
  // The charge for a change of vehicle only steers a search.
  const paid = ({ cost, costs }) => cost - (costs?.changes ?? 0);
  const extra = paid(solution) - paid(before);
  const badge = (tone, label) => html("span", { class: `badge ${tone}` }, label);
  const difference = (tone, noun, measure, rest = "") => {
    const more = measure(solution) - measure(before);
    return more !== 0 && badge(more > 0 ? tone : "good", `${count(Math.abs(more), `${more > 0 ? "more" : "fewer"} ${noun}`)}${rest}`);
  };
  return [
    Math.abs(extra) > ROUNDING * solution.cost ? badge(extra < 0 ? "good" : "warn", `Cost ${units.costChange(extra)}`) : badge("", "Same cost"),
    difference("bad", "violation", ({ violations }) => violations.total),
    difference("warn", "order", (each) => leftOut(each).length, " unassigned"),
    changes?.length > 0 && badge("changed", `${number(changes.length)} of ${count(current.plan.orders.size, "order")} changed`),
  ].filter(Boolean);
}

/** A screen reader speaks the parts each time that they are replaced. */
function say(parts) {
  if (parts.map((part) => part.textContent).join("") !== byId("effect").textContent) fill(byId("effect"), parts);
}

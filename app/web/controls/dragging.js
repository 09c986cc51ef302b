// Drags a stop or an unassigned order to a place in a tour, with a mouse or a finger.
//
// A view answers three questions. `grab(event)`: which stop does this press take hold of?
// `placeAt(element, x, y, stop)`: which place is that? A place is { vehicle, index, words }, with no
// `index` for the vehicle's best. `scrollFor(x, y)` lets it scroll while the pointer rests at its edge.

import { html } from "../common/dom.js";
import { act } from "../dispatch/acting.js";
import { moveOrder, moveStop } from "../dispatch/moves.js";
import { current, isRunning } from "../plan/current.js";
import * as wording from "../plan/wording.js";

const LEAST_TRAVEL = 6;
const EDGE = 70;
const SCROLL_STEP = 10;

export function watchDragging(views, select) {
  addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !event.isPrimary || !current.plan || isRunning(current.job)) return;
    const stop = views.map((view) => view.grab(event)).find(Boolean) ?? grabUnassigned(event);
    if (stop) drag(stop, event, views, select);
  });
}

function grabUnassigned({ target, pointerType }) {
  return pointerType !== "touch" && current.plan.orders.get(target.closest("[data-order]")?.dataset.order)?.stops[0];
}

function drag(stop, press, views, select) {
  const ending = new AbortController();
  const on = (type, listener) => addEventListener(type, listener, { signal: ending.signal, capture: true });
  const hint = html("span", {});
  const ghost = html("div", { id: "ghost", "aria-hidden": true }, html("b", {}, wording.stopName(stop)), hint);
  let [x, y] = [press.clientX, press.clientY];
  let frame = 0;

  const findPlace = () => {
    const element = document.elementFromPoint(x, y);
    return views.map((view) => view.placeAt(element, x, y, stop)).find(Boolean);
  };
  const follow = () => {
    if (!views.some((view) => view.scrollFor?.(x, y))) scrollBy(0, SCROLL_STEP * ((y > innerHeight - EDGE) - (y < EDGE)));
    hint.textContent = findPlace()?.words ?? "Drop it on a tour";
    const left = Math.max(Math.min(x + 14, innerWidth - ghost.offsetWidth - 4), 0);
    ghost.style.translate = `${left}px ${y - ghost.offsetHeight - 14}px`;
    frame = requestAnimationFrame(follow);
  };
  const end = () => {
    ending.abort();
    cancelAnimationFrame(frame);
    for (const view of views) view.placeAt(null);
    document.body.classList.remove("dragging");
    ghost.remove();
  };

  on("pointermove", (event) => {
    if (!event.isPrimary) return;
    [x, y] = [event.clientX, event.clientY];
    if (ghost.isConnected || Math.hypot(x - press.clientX, y - press.clientY) < LEAST_TRAVEL) return;
    document.body.append(ghost);
    document.body.classList.add("dragging");
    addEventListener("pointerup", swallowClick, { once: true });
    follow();
  });
  on("pointerup", async () => {
    const place = ghost.isConnected && findPlace();
    end();
    if (!place) return;
    const { vehicle, index } = place;
    if (await (index == null ? act(moveOrder, stop.order, vehicle) : act(moveStop, stop, vehicle, index))) select(stop.order);
  });
  on("pointercancel", end);
  on("pointerdown", end); // A second finger zooms.
  on("keydown", (event) => {
    if (event.key !== "Escape") return;
    event.stopPropagation();
    end();
  });
}

/** The release that ends a drag must not also choose a row. */
function swallowClick() {
  addEventListener("click", (event) => event.stopPropagation(), { capture: true, signal: AbortSignal.timeout(0) });
}

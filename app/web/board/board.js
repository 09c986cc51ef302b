// Shows the current plan in all the views, and keeps them agreed on what is chosen.

import { byId } from "../common/dom.js";
import { watchDragging } from "../controls/dragging.js";
import { OrderPanel } from "../controls/order-panel.js";
import { TourMap } from "../map/map.js";
import { current, onChange } from "../plan/current.js";
import { Timeline } from "../timeline/timeline.js";
import { Curve } from "./curve.js";
import { showDetails } from "./details.js";
import { Finder } from "./finder.js";
import { showFindings } from "./findings.js";
import { showFigures, showStatus } from "./summary.js";

export class Board {
  #plan = null;
  // Keys, not objects: they must outlast the plan, which each change replaces.
  #chosen = {};
  #frame = 0;
  #isPressed = false;
  #select = (target) => this.#choose(target);
  #map = new TourMap(this.#select);
  #timeline = new Timeline(this.#select);
  #finder = new Finder(this.#select);
  #orderPanel = new OrderPanel(this.#map, this.#select);
  #curve = new Curve();

  constructor() {
    onChange((_, isNew) => this.#update(isNew));
    watchDragging([this.#timeline, this.#map], this.#select);
    byId("plan").addEventListener("keydown", ({ key }) => key === "Escape" && this.#choose(null));
    byId("only-changes").addEventListener("change", () => this.#drawSelection());
    // A button that is replaced between press and release loses its click, so drawing waits.
    addEventListener("pointerdown", ({ target, button }) => {
      this.#isPressed = button === 0 && Boolean(target.closest("#plan button"));
    });
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => (this.#isPressed = false));
  }

  #update(isNew) {
    if (isNew) {
      this.#plan = null;
      this.#chosen = {};
      this.#map.reset();
      this.#finder.clear();
      byId("only-changes").checked = false;
      byId("start").hidden = Boolean(current.problem);
      byId("plan").hidden = byId("figures").hidden = true;
    }
    showStatus(current);
    this.#curve.show(current);
    if (current.plan !== this.#plan) this.#drawSoon();
  }

  #drawSoon() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => (this.#isPressed ? this.#drawSoon() : this.#draw()));
  }

  #draw() {
    if (!current.plan || current.plan === this.#plan) return;
    this.#plan = current.plan;
    byId("plan").hidden = byId("figures").hidden = false;
    byId("only-changes").parentElement.hidden = !this.#plan.changes?.length;
    showFigures(this.#plan);
    showFindings(this.#plan, this.#select);
    this.#finder.refresh();
    this.#drawSelection();
    if (current.isEdited && this.#chosen.order) this.#timeline.reveal();
  }

  #drawSelection() {
    const { orders, tours, idle, changes } = this.#plan;
    const order = orders.get(this.#chosen.order);
    const tour = order ? order.tour : [...tours, ...idle].find(({ key }) => key === this.#chosen.vehicle);
    const changed = new Set(byId("only-changes").checked ? changes?.flatMap(({ from, to }) => [from, to]) : []);
    const isShown = (vehicle) => !changed.size || vehicle === tour || changed.has(vehicle?.name);
    const selection = { order, tour, isShown };
    this.#map.show(this.#plan, selection);
    this.#timeline.show(this.#plan, selection);
    showDetails(this.#plan, selection, this.#select, this.#orderPanel);
  }

  /** `target` is an order, a vehicle or null. */
  #choose(target) {
    this.#chosen = target?.colour ? { vehicle: target.key } : { order: target?.key };
    if (current.plan === this.#plan) this.#drawSelection();
    else this.#draw();
    if (!target) return;
    this.#map.reveal();
    this.#timeline.reveal();
    byId("inspector").scrollTop = byId("details").scrollTop = 0;
    // The details may have come up over the row that was tapped.
    document.querySelector("#lanes .stop:focus")?.scrollIntoView({ block: "nearest" });
  }
}

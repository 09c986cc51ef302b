// Shows one job in all the views, and keeps them agreed on what is chosen.

import { showCurve } from "./curve.js";
import { showDetails } from "./details.js";
import { byId, fill, html } from "../common/dom.js";
import { showFindings } from "./findings.js";
import { TourMap } from "../map/map.js";
import { buildPlan, leftOut } from "../plan/plan.js";
import { change } from "../plan/current.js";
import { inPlainForm } from "../plan/spellings.js";
import { isLive, showFigures, showStatus } from "./summary.js";
import { Timeline } from "../timeline/timeline.js";
import { text } from "../common/units.js";

export class Board {
  solution = null;
  #problem = null;
  #job = null;
  #plan = null;
  #history = [];
  // Keys, not objects: they must outlast the plan, which each better solution replaces.
  #chosen = {};
  #frame = 0;
  #isPressed = false;
  #select = (target) => this.#choose(target);
  #map = new TourMap(this.#select);
  #timeline = new Timeline(this.#select);

  constructor() {
    byId("find").addEventListener("input", ({ target }) => {
      const order = [...this.#plan.orders.values()].find(({ name }) => name === target.value);
      if (order) this.#choose(order);
    });
    byId("plan").addEventListener("keydown", ({ key }) => key === "Escape" && this.#choose(null));
    // A button that is replaced between press and release loses its click, so drawing waits.
    addEventListener("pointerdown", ({ target, button }) => {
      this.#isPressed = button === 0 && Boolean(target.closest("#plan button"));
    });
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => (this.#isPressed = false));
    new ResizeObserver(() => this.#drawSoon()).observe(document.querySelector("main"));
  }

  /** Clears the board for a job on `problem`, or with null for none. */
  open(problem) {
    this.#problem = problem && inPlainForm(problem);
    this.solution = this.#plan = null;
    change({ job: null, problem, solution: null, plan: null, isEdited: false });
    this.#history = [];
    this.#chosen = {};
    this.#map.reset();
    byId("start").hidden = Boolean(problem);
    byId("summary").hidden = byId("plan").hidden = true;
    byId("find").value = "";
    fill(byId("figures"));
    fill(byId("curve"));
    fill(byId("order-ids"), (problem?.orders ?? []).map(({ id }) => html("option", { value: text(id) })));
  }

  update(job, solution = this.solution) {
    this.#job = job;
    change({ job });
    if (solution && solution !== this.solution) {
      const { search, cost, violations } = (this.solution = solution);
      this.#history.push({ elapsed: search.elapsed, cost, broken: violations.total, leftOut: leftOut(solution).length });
      this.#drawSoon();
    }
    byId("summary").hidden = false;
    showStatus(job, this.solution);
  }

  #drawSoon() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => (this.#isPressed ? this.#drawSoon() : this.#draw()));
  }

  #draw() {
    if (!this.solution) return;
    this.#plan = buildPlan(this.#problem, this.solution);
    change({ solution: this.solution, plan: this.#plan });
    byId("plan").hidden = false;
    showFigures(this.#plan, this.#problem.vehicles.length);
    showCurve(this.#history, isLive(this.#job));
    showFindings(this.#plan, this.#select);
    this.#drawSelection();
  }

  #drawSelection() {
    const order = this.#plan.orders.get(this.#chosen.order);
    const tour = order ? order.tour : this.#plan.tours.find(({ key }) => key === this.#chosen.vehicle);
    this.#map.show(this.#plan, { order, tour });
    this.#timeline.show(this.#plan, { order, tour });
    showDetails(this.#plan, { order, tour }, this.#select);
  }

  /** `target` is an order, a tour or null. */
  #choose(target) {
    this.#chosen = target?.figures ? { vehicle: target.key } : { order: target?.key };
    if (byId("find").value !== target?.name) byId("find").value = "";
    this.#drawSelection();
    if (!target) return;
    this.#map.reveal();
    this.#timeline.reveal();
    byId("inspector").scrollTop = 0;
  }
}

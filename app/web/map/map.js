// The map: keeps the view, answers gestures, and paints at most once a frame.

import { byId } from "../common/dom.js";
import { placeBeside } from "../dispatch/moves.js";
import { whoAndWhere } from "../plan/names.js";
import { coordinatesOf } from "../plan/projection.js";
import * as wording from "../plan/wording.js";
import { ZOOM_STEP, watchGestures } from "./gestures.js";
import { Layer, clearedContext } from "./layer.js";
import { Streets } from "./streets.js";
import { Viewport, gap } from "./viewport.js";

const REACH = 14;
const TILE_OPACITY = 0.55;

export class TourMap {
  #canvas = byId("canvas");
  #viewport = new Viewport();
  #streets = new Streets(() => this.#repaint());
  #layer = new Layer(() => this.#repaint());
  #plan = null;
  #selection = {};
  // Picks the points that the view is fitted to, until the user moves it.
  #framed = null;
  #frame = 0;
  #isHoldingStop = false;
  #onPick = null;

  constructor(select) {
    const moving = (move) => (...values) => {
      this.#framed = null;
      move.apply(this.#viewport, values);
      this.#repaint();
    };
    const [pan, zoom] = [moving(this.#viewport.pan), moving(this.#viewport.zoom)];
    watchGestures(this.#canvas, {
      pan: (...steps) => this.#isHoldingStop || pan(...steps),
      zoom,
      fit: () => this.fit(),
      tap: (position) => (this.#onPick ? this.#picked(position) : select(this.#nextOrderAt(position))),
      hover: (position) => this.#hover(position),
    });
    byId("zoom-in").addEventListener("click", () => zoom(ZOOM_STEP));
    byId("zoom-out").addEventListener("click", () => zoom(1 / ZOOM_STEP));
    byId("zoom-fit").addEventListener("click", () => this.fit());
    new ResizeObserver(() => this.#layer.discard()).observe(this.#canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#layer.discard());
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => (this.#isHoldingStop = false));
  }

  show(plan, selection) {
    this.#plan = plan;
    this.#selection = selection;
    byId("map").hidden = plan.points.length === 0;
    this.#streets.show(plan.geographic);
    this.#layer.discard();
  }

  reset() {
    this.#framed = (plan) => plan.nearPoints;
  }

  fit() {
    this.#framed = (plan) => plan.points;
    this.#repaint();
  }

  /** Brings the chosen order into view. A view that the user has set keeps its zoom. */
  reveal() {
    const points = this.#selection.order?.stops.map(({ point }) => point).filter(Boolean) ?? [];
    if (this.#framed) {
      if (!points.every((point) => this.#viewport.shows(point))) this.#framed = (plan) => [...plan.nearPoints, ...points];
    } else if (points.length && !points.some((point) => this.#viewport.shows(point))) this.#viewport.centreOn(points[0]);
  }

  /** Hands the coordinates of the next tap to `onPick`. Null takes that back. */
  pick(onPick) {
    this.#onPick = onPick;
    byId("pick-note").hidden = !onPick;
    if (onPick) this.#canvas.focus();
  }

  // These two are for controls/dragging.js.

  /** Only the chosen order's stops can be dragged, so that the map pans everywhere else. */
  grab({ target, offsetX, offsetY }) {
    if (target !== this.#canvas || this.#onPick) return null;
    const stop = this.#stopsAt([offsetX, offsetY]).find(({ order, done }) => order === this.#selection.order && !done);
    this.#isHoldingStop = Boolean(stop);
    return stop;
  }

  placeAt(element, x, y, dragged) {
    if (element !== this.#canvas) return null;
    const { left, top } = element.getBoundingClientRect();
    const stop = this.#stopsAt([x - left, y - top]).find((each) => each.tour && each !== dragged);
    return stop && placeBeside(stop, true);
  }

  #picked(position) {
    const onPick = this.#onPick;
    this.pick(null);
    onPick(coordinatesOf(this.#viewport.toPlane(position), this.#plan.geographic));
  }

  #repaint() {
    this.#frame ||= requestAnimationFrame(() => this.#paint());
  }

  #paint() {
    this.#frame = 0;
    const [canvas, viewport] = [this.#canvas, this.#viewport];
    if (!this.#plan || !canvas.clientWidth) return;
    Object.assign(viewport, { width: canvas.clientWidth, height: canvas.clientHeight });
    if (this.#framed) viewport.fit([...this.#framed(this.#plan), ...this.#plan.tours.flatMap(({ path }) => path)]);
    const context = clearedContext(canvas, viewport);
    context.globalAlpha = TILE_OPACITY;
    this.#streets.draw(context, viewport);
    context.globalAlpha = 1;
    const style = getComputedStyle(canvas);
    const colours = ["surface", "ink", "muted", "bad", "warn"].map((name) => [name, style.getPropertyValue(`--${name}`)]);
    this.#layer.draw(context, viewport, this.#plan, this.#selection, Object.fromEntries(colours));
  }

  #stopsAt(position) {
    const [centre, reach] = [this.#viewport.toPlane(position), REACH / this.#viewport.scale];
    const found = [];
    for (const { stops } of this.#plan.orders.values()) {
      for (const stop of stops) if (stop.point && gap(stop.point, centre) <= reach) found.push(stop);
    }
    return found.sort((a, b) => gap(a.point, centre) - gap(b.point, centre));
  }

  /** Repeated taps step through the orders that share a place. */
  #nextOrderAt(position) {
    const orders = [...new Set(this.#stopsAt(position).map(({ order }) => order))];
    return orders[orders.indexOf(this.#selection.order) + 1] ?? null;
  }

  #hover(position) {
    const [nearest, ...others] = this.#stopsAt(position);
    this.#canvas.classList.toggle("pointing", Boolean(nearest));
    const name = nearest && wording.stopName(nearest) + (others.length ? ` and ${others.length} more` : "");
    this.#canvas.title = nearest ? `${name}\n${whoAndWhere(nearest)}`.trim() : "";
  }
}

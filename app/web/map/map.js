// The map: keeps the view, answers gestures, and paints at most once a frame.

import { byId } from "../common/dom.js";
import { ZOOM_STEP, watchGestures } from "./gestures.js";
import { paintPlan } from "./painting.js";
import { Tiles } from "./tiles.js";
import { Viewport, gap } from "./viewport.js";
import * as wording from "../plan/wording.js";

const REACH = 14;
const TILE_OPACITY = 0.55;

export class TourMap {
  #canvas = byId("canvas");
  #viewport = new Viewport();
  #tiles = byId("map").dataset.tiles ? new Tiles(byId("map").dataset.tiles, () => this.#repaint()) : null;
  #plan = null;
  #selection = {};
  // Picks the points that the view is fitted to, until the user moves it.
  #framed = null;
  #frame = 0;

  constructor(select) {
    const moving = (move) => (...values) => {
      this.#framed = null;
      move.apply(this.#viewport, values);
      this.#repaint();
    };
    const [pan, zoom] = [moving(this.#viewport.pan), moving(this.#viewport.zoom)];
    watchGestures(this.#canvas, {
      pan,
      zoom,
      fit: () => this.fit(),
      tap: (position) => select(this.#nextOrderAt(position)),
      hover: (position) => this.#hover(position),
    });
    byId("zoom-in").addEventListener("click", () => zoom(ZOOM_STEP));
    byId("zoom-out").addEventListener("click", () => zoom(1 / ZOOM_STEP));
    byId("zoom-fit").addEventListener("click", () => this.fit());
    new ResizeObserver(() => this.#repaint()).observe(this.#canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#repaint());
  }

  show(plan, selection) {
    this.#plan = plan;
    this.#selection = selection;
    byId("map").hidden = plan.points.length === 0;
    byId("attribution").hidden = !(this.#tiles && plan.geographic);
    this.#repaint();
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

  #repaint() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#paint());
  }

  #paint() {
    const [canvas, viewport] = [this.#canvas, this.#viewport];
    if (!this.#plan || !canvas.clientWidth) return;
    Object.assign(viewport, { width: canvas.clientWidth, height: canvas.clientHeight });
    if (this.#framed) viewport.fit([...this.#framed(this.#plan), ...this.#plan.tours.flatMap(({ path }) => path)]);
    canvas.width = viewport.width * devicePixelRatio;
    canvas.height = viewport.height * devicePixelRatio;
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    context.globalAlpha = TILE_OPACITY;
    if (this.#plan.geographic) this.#tiles?.draw(context, viewport);
    const style = getComputedStyle(canvas);
    const colours = ["surface", "ink", "muted", "bad", "warn"].map((name) => [name, style.getPropertyValue(`--${name}`)]);
    paintPlan(context, viewport, this.#plan, this.#selection, Object.fromEntries(colours));
  }

  #stopsAt(position) {
    const distance = ({ point }) => (point ? gap(this.#viewport.toScreen(point), position) : Infinity);
    return [...this.#plan.orders.values()]
      .flatMap(({ stops }) => stops.filter((stop) => distance(stop) <= REACH))
      .sort((a, b) => distance(a) - distance(b));
  }

  /** Repeated taps step through the orders that share a place. */
  #nextOrderAt(position) {
    const orders = [...new Set(this.#stopsAt(position).map(({ order }) => order))];
    return orders[orders.indexOf(this.#selection.order) + 1] ?? null;
  }

  #hover(position) {
    const [nearest, ...others] = this.#stopsAt(position);
    this.#canvas.classList.toggle("pointing", Boolean(nearest));
    this.#canvas.title = nearest ? wording.stopName(nearest) + (others.length ? ` and ${others.length} more` : "") : "";
  }
}

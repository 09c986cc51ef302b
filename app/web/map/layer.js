// The picture of the tours. Thousands of stops take too long to paint in every frame, so while the
// view moves, their last picture is moved with it, and is painted afresh once the view rests.

import { paintPlan } from "./painting.js";

const MOST_POINTS_IN_A_FRAME = 2000;
const REST_MILLISECONDS = 150;

export class Layer {
  #canvas = document.createElement("canvas");
  // The corners of the picture in the plane, or null if it is out of date.
  #corners = null;
  #timer = 0;
  #repaint;

  constructor(repaint) {
    this.#repaint = repaint;
  }

  discard() {
    this.#corners = null;
    this.#repaint();
  }

  draw(context, viewport, plan, selection, theme) {
    clearTimeout(this.#timer);
    const corners = [[0, 0], [viewport.width, viewport.height]].map((position) => viewport.toPlane(position));
    const hasMoved = this.#corners && `${corners}` !== `${this.#corners}`;
    const points = plan.tours.reduce((sum, { path }) => sum + path.length, plan.solution.unassigned.length);
    if (hasMoved && points > MOST_POINTS_IN_A_FRAME) {
      this.#timer = setTimeout(() => this.discard(), REST_MILLISECONDS);
    } else if (hasMoved || !this.#corners) {
      paintPlan(clearedContext(this.#canvas, viewport), viewport, plan, selection, theme);
      this.#corners = corners;
    }
    const [[left, top], [right, bottom]] = this.#corners.map((corner) => viewport.toScreen(corner));
    context.drawImage(this.#canvas, left, top, right - left, bottom - top);
  }
}

/** Of a canvas as large as the viewport, in CSS pixels. */
export function clearedContext(canvas, { width, height }) {
  const size = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
  if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
  const context = canvas.getContext("2d");
  context.reset();
  context.scale(size.width / width, size.height / height);
  return context;
}

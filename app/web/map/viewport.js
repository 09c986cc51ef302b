// Which part of the plane the map shows, and how large.

const MARGIN = 40;
// One place alone has no extent to fit. On the globe, this much is a few streets.
const LONE_EXTENT = 2e-5;
const [WIDEST, CLOSEST] = [1 / 8, 4096];

export const gap = (a, b) => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

export class Viewport {
  width = 0;
  height = 0;
  scale = 1;
  #centre = [0, 0];
  #fittedScale = 1;

  toScreen([x, y]) {
    return [(x - this.#centre[0]) * this.scale + this.width / 2, (y - this.#centre[1]) * this.scale + this.height / 2];
  }

  toPlane([x, y]) {
    return [(x - this.width / 2) / this.scale + this.#centre[0], (y - this.height / 2) / this.scale + this.#centre[1]];
  }

  shows(point) {
    const [x, y] = this.toScreen(point);
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  fit(points) {
    const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
      const values = points.map((point) => point[axis]);
      return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    });
    const extent = Math.max((right - left) / (this.width - 2 * MARGIN), (bottom - top) / (this.height - 2 * MARGIN));
    this.scale = this.#fittedScale = extent > 0 ? 1 / extent : this.height / LONE_EXTENT;
    this.centreOn([(left + right) / 2, (top + bottom) / 2]);
  }

  centreOn(point) {
    this.#centre = point;
  }

  pan(dx, dy) {
    this.centreOn(this.toPlane([this.width / 2 - dx, this.height / 2 - dy]));
  }

  /** Zooms so that what lies under the screen position `anchor` stays there. */
  zoom(factor, anchor = [this.width / 2, this.height / 2]) {
    const held = this.toPlane(anchor);
    this.scale = Math.min(Math.max(this.scale * factor, this.#fittedScale * WIDEST), this.#fittedScale * CLOSEST);
    const [x, y] = this.toScreen(held);
    this.pan(anchor[0] - x, anchor[1] - y);
  }
}

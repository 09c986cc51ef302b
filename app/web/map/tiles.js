// Background tiles from the server of a template with {z}, {x} and {y}.

const TILE_PIXELS = 256;
const DEEPEST_LEVEL = 19;
const MOST_KEPT = 400;

export class Tiles {
  #images = new Map();

  constructor(template, onLoad, onError) {
    this.template = template;
    this.onLoad = onLoad;
    this.onError = onError;
  }

  draw(context, viewport) {
    const z = Math.min(Math.max(Math.round(Math.log2(viewport.scale / TILE_PIXELS)), 0), DEEPEST_LEVEL);
    const side = 2 ** z;
    const tileAt = (position) =>
      viewport.toPlane(position).map((value) => Math.min(Math.max(Math.floor(value * side), 0), side - 1));
    const corner = (x, y) => viewport.toScreen([x / side, y / side]).map(Math.round);
    const [[left, top], [right, bottom]] = [tileAt([0, 0]), tileAt([viewport.width, viewport.height])];
    for (let x = left; x <= right; x++) {
      for (let y = top; y <= bottom; y++) {
        const image = this.#image({ x, y, z });
        const [[x0, y0], [x1, y1]] = [corner(x, y), corner(x + 1, y + 1)];
        if (image.complete && image.naturalWidth) context.drawImage(image, x0, y0, x1 - x0, y1 - y0);
      }
    }
  }

  #image(tile) {
    const src = this.template.replace(/\{([xyz])\}/g, (_, axis) => tile[axis]);
    const image = this.#images.get(src) ?? Object.assign(new Image(), { onload: this.onLoad, onerror: this.onError, src });
    // A Map keeps the order of insertion, so its first key is the tile unused for longest.
    this.#images.delete(src);
    this.#images.set(src, image);
    if (this.#images.size > MOST_KEPT) this.#images.delete(this.#images.keys().next().value);
    return image;
  }
}

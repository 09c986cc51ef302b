// Which tiles lie under the map: the operator's, or else OpenStreetMap's once this browser has asked for them.

import { byId } from "../common/dom.js";
import { recall, remember } from "../common/remembered.js";
import { Tiles } from "./tiles.js";

export class Streets {
  #own = byId("map").dataset.tiles;
  #offered = this.#own ? "" : byId("map").dataset.offeredTiles;
  #isWanted = recall("streets") === this.#offered;
  #isGeographic = false;
  #tiles;

  constructor(repaint) {
    this.#tiles = new Tiles(this.#own || this.#offered, repaint, () => (byId("no-tiles").hidden = false));
    byId("toggle-streets").addEventListener("click", () => {
      this.#isWanted = !this.#isWanted;
      // The consent is to this server alone.
      remember("streets", this.#isWanted && this.#offered);
      this.show(this.#isGeographic);
      repaint();
    });
  }

  show(isGeographic) {
    this.#isGeographic = isGeographic;
    byId("attribution").hidden = !(isGeographic && this.#own);
    byId("streets").hidden = !(isGeographic && this.#offered);
    byId("toggle-streets").textContent = this.#isWanted ? "Hide streets" : "Show streets";
    byId("streets-note").hidden = this.#isWanted;
    byId("osm-credit").hidden = !this.#isWanted;
    if (!this.#isOn) byId("no-tiles").hidden = true;
  }

  draw(context, viewport) {
    if (this.#isOn) this.#tiles.draw(context, viewport);
  }

  get #isOn() {
    return this.#isGeographic && Boolean(this.#own || this.#isWanted);
  }
}

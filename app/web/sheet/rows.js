// Faulty rows, mended in place. An entry stays once it is mended, so nothing moves under the hand.

import { fill, html } from "../common/dom.js";
import { reworded } from "./meanings.js";
import { cellKey } from "./source.js";

export class RowList {
  element = html("ol", { id: "faulty-rows" });
  #entries = new Map();
  #onChange;

  constructor(onChange) {
    this.#onChange = onChange;
  }

  get isEmpty() {
    return this.#entries.size === 0;
  }

  /** Each of the `faults` has a sheet and a row. */
  show(edits, faults, columns) {
    const byRow = Map.groupBy(faults, ({ sheet, row }) => `${sheet} ${row}`);
    for (const [key, entry] of this.#entries) {
      if (entry.edits === edits[entry.sheet] && (byRow.has(key) || entry.isEdited)) continue;
      entry.element.remove();
      this.#entries.delete(key);
    }
    for (const [key, [first]] of byRow) if (!this.#entries.has(key)) this.#add(key, new RowEntry(first, edits[first.sheet], this.#onChange));
    for (const [key, entry] of this.#entries) entry.show(byRow.get(key) ?? [], columns);
  }

  /** Leaves out every row that still has a fault. */
  leaveOutFaulty() {
    for (const entry of this.#entries.values()) if (entry.isFaulty) entry.leaveOut(true);
    this.#onChange();
  }

  #add(key, entry) {
    const later = [...this.#entries.values()].filter(({ sheet, row }) => sheet === entry.sheet && row > entry.row);
    this.element.insertBefore(entry.element, later.sort((a, b) => a.row - b.row)[0]?.element ?? null);
    this.#entries.set(key, entry);
  }
}

class RowEntry {
  isFaulty = true;
  #state = html("span", {});
  #fields = html("div", { class: "fields" });
  #causes = html("div", {});
  #inputs = new Map();
  #cells;
  #onChange;
  #toggle;
  #whole;

  constructor({ sheet, row, cells = {} }, edits, onChange) {
    Object.assign(this, { sheet, row, edits });
    [this.#cells, this.#onChange] = [cells, onChange];
    const name = `${sheet === "vehicles" ? "Vehicles, row" : "Row"} ${row}`;
    const toggle = () => {
      this.leaveOut(!this.#isLeftOut);
      onChange();
    };
    this.#toggle = html("button", { type: "button", class: "link", onclick: toggle });
    this.#whole = html("button", { type: "button", class: "link" }, "Edit the whole row");
    const glimpse = html("span", { class: "samples" }, Object.values(cells).filter(Boolean).join(" · "));
    const header = html("header", {}, html("b", {}, name), this.#state, glimpse, this.#whole, this.#toggle);
    this.element = html("li", {}, html("div", { role: "group", "aria-label": name }, header, this.#fields, this.#causes));
  }

  get isEdited() {
    return [...this.edits.values()].some(({ row }) => row === this.row);
  }

  get #isLeftOut() {
    return this.edits.has(cellKey(this));
  }

  leaveOut(isOut) {
    if (isOut) this.edits.set(cellKey(this), { sheet: this.sheet, row: this.row });
    else this.edits.delete(cellKey(this));
  }

  show(faults, columns) {
    this.isFaulty = faults.length > 0;
    const own = columns.filter(({ sheet }) => sheet === this.sheet);
    for (const { column, cell } of faults) {
      // The fault of a row as a whole may lie in any column that counts.
      if (column == null) for (const { header, key } of own) key === "meta" || this.#offer(header);
      else this.#offer(column, cell);
    }
    this.#whole.onclick = () => {
      for (const { header } of own) this.#offer(header);
      this.#fields.querySelector("input").focus();
      this.#whole.hidden = true;
    };
    const [tone, state] = this.#isLeftOut ? ["warn", "Left out"] : this.isFaulty ? ["bad", "To fix"] : ["good", "Fixed"];
    Object.assign(this.#state, { className: `badge ${tone}`, textContent: state });
    this.#toggle.textContent = this.#isLeftOut ? "Put back" : "Leave out";
    this.#fields.hidden = this.#isLeftOut;
    this.#whole.hidden = this.#isLeftOut || own.every(({ header }) => this.#inputs.has(header));
    const causes = `causes-${this.sheet}-${this.row}`;
    this.#causes.id = causes;
    fill(this.#causes, faults.map(({ cause }) => html("p", { class: "cause" }, reworded(cause, this.sheet))));
    for (const [header, input] of this.#inputs) {
      input.ariaInvalid = faults.some(({ column }) => column === header);
      input.setAttribute("aria-describedby", causes);
    }
  }

  #offer(column, cell = Object.hasOwn(this.#cells, column) ? this.#cells[column] : "") {
    if (this.#inputs.has(column)) return;
    const edit = { sheet: this.sheet, row: this.row, column };
    const onchange = ({ target }) => {
      this.edits.set(cellKey(edit), { ...edit, value: target.value });
      this.isFaulty = false; // until the next reading says otherwise
      this.#onChange();
    };
    this.#inputs.set(column, html("input", { value: cell ?? "", autocomplete: "off", onchange }));
    this.#fields.append(html("label", { class: "field" }, column, this.#inputs.get(column)));
  }
}

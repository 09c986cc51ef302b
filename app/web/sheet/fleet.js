// The short form that describes a fleet. It is sent as a sheet of vehicles, a row for each kind.

import { fill, html } from "../common/dom.js";
import { recall, remember } from "../common/remembered.js";
import { reworded } from "./meanings.js";
import { PLACE_HINT, readPlace } from "./places.js";

const FIRST_KIND = { id: "Van", count: "1", start: "", end: "", returns: "yes", from: "08:00", to: "17:00", break: "", break_from: "12:00", break_to: "13:30", skills: "" };
const FIRST_ROW = 2;
const PLACE_PARTS = ["address", "lat", "lon"];

export class FleetForm {
  #list = html("div", { class: "kinds" });
  #add = html("button", { type: "button", onclick: () => this.#addKind() }, "Add another kind of vehicle");
  element = html("div", { id: "fleet" }, this.#list, this.#add);
  #kinds = recallKinds();
  #dimensions = [""];
  #onChange;

  constructor(onChange) {
    this.#onChange = onChange;
    this.#draw();
  }

  /** The form asks for a capacity in each of the orders' dimensions. A plain amount's is "". */
  set dimensions(names) {
    if (JSON.stringify(names) === JSON.stringify(this.#dimensions)) return;
    this.#dimensions = names;
    this.#draw();
  }

  /** The first field that must be filled in or corrected. */
  get unfinished() {
    return this.element.querySelector("input:invalid");
  }

  /** { text, map } for an import, or null while a field is unfinished. */
  get sheet() {
    if (this.unfinished) return null;
    const rows = this.#kinds.map((kind) => this.#cells(kind));
    const headers = Object.keys(rows[0]).filter((header) => rows.some((row) => row[header] !== ""));
    const quoted = (cells) => cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(",");
    const text = [headers, ...rows.map((row) => headers.map((header) => row[header]))].map(quoted).join("\r\n");
    const map = this.#dimensions.flatMap((name, k) =>
      headers.includes(`capacity_${k}`) ? [`vehicles:capacity_${k}=capacity${name && `:${name}`}`] : [],
    );
    return { text, map };
  }

  /** Shows the faults of its sheet, each under its kind of vehicle. */
  showFaults(faults) {
    [...this.#list.children].forEach((fieldset, k) => {
      const own = faults.filter(({ row }) => (row ?? FIRST_ROW) === FIRST_ROW + k);
      for (const input of fieldset.querySelectorAll("input")) {
        input.ariaInvalid = own.some(({ column }) => column?.replace(/_(address|lat|lon)$/, "") === input.name);
      }
      fill(fieldset.querySelector(".causes"), own.map(({ cause }) => html("p", { class: "finding bad" }, reworded(cause, "vehicles"))));
    });
  }

  #cells({ start, end, capacity, break_from, break_to, ...plain }) {
    const place = (prefix, typed) => PLACE_PARTS.map((part) => [`${prefix}_${part}`, readPlace(typed)[part] ?? ""]);
    const hasBreak = Number(plain.break) > 0;
    return {
      ...plain,
      ...(hasBreak ? { break_from, break_to } : { break: "", break_from: "", break_to: "" }),
      ...Object.fromEntries([...place("start", start), ...place("end", plain.returns === "no" ? "" : end)]),
      ...Object.fromEntries(this.#dimensions.map((name, k) => [`capacity_${k}`, capacity.get(name) ?? ""])),
    };
  }

  #draw() {
    fill(this.#list, this.#kinds.map((kind, turn) => this.#fieldset(kind, turn)));
  }

  #fieldset(kind, turn) {
    const field = (label, name, attributes, value = kind[name], keep = (typed) => (kind[name] = typed)) => {
      const oninput = ({ target }) => {
        keep(target.value.trim());
        this.#store();
      };
      const input = html("input", { name, value, "data-key": `${name} ${turn}`, autocomplete: "off", oninput, onchange: this.#onChange, ...attributes });
      return html("label", { class: `field ${name}` }, label, input);
    };
    const capacity = (name, k) =>
      field(name ? `Capacity, ${name}` : "Capacity", `capacity_${k}`, { type: "number", min: 0, step: "any", placeholder: "No limit" },
        kind.capacity.get(name) ?? "", (typed) => kind.capacity.set(name, typed));
    const end = field("Ends at", "end", { placeholder: "Back at the start", title: PLACE_HINT });
    const endsAtLastStop = ({ target }) => {
      kind.returns = (end.control.disabled = target.checked) ? "no" : "yes";
      this.#store();
      this.#onChange();
    };
    const box = html("input", { type: "checkbox", "data-key": `returns ${turn}`, onchange: endsAtLastStop });
    box.checked = end.control.disabled = kind.returns === "no";
    const filled = { required: "", pattern: ".*\\S.*" };
    return html(
      "fieldset",
      { "aria-label": `Kind of vehicle ${turn + 1}` },
      html(
        "div",
        { class: "fields" },
        field("Name", "id", filled),
        field("How many", "count", { type: "number", min: 1, required: "" }),
        field("Starts at", "start", { ...filled, placeholder: "Address, or latitude, longitude", title: PLACE_HINT }),
        field("Shift starts", "from", { type: "time" }),
        field("Shift ends", "to", { type: "time" }),
        this.#dimensions.map(capacity),
      ),
      html(
        "details",
        kind.end || box.checked || kind.skills || kind.break ? { open: "" } : {},
        html("summary", {}, "End, break and skills"),
        html(
          "div",
          { class: "fields" },
          end,
          html("label", { class: "check" }, box, "Ends at its last stop instead"),
          field("Break, minutes", "break", { type: "number", min: 0, placeholder: "None" }),
          field("Break, earliest", "break_from", { type: "time" }),
          field("Break, latest", "break_to", { type: "time" }),
          field("Skills", "skills", { placeholder: "Such as chilled, tail lift" }),
        ),
      ),
      html("div", { class: "causes" }),
      this.#kinds.length > 1 && html("button", { type: "button", class: "link", onclick: () => this.#removeKind(turn) }, "Remove this kind"),
    );
  }

  #addKind() {
    const last = this.#kinds.at(-1);
    this.#kinds.push({ ...last, id: "", count: "1", skills: "", capacity: new Map() });
    this.#changeKinds();
    this.#list.lastChild.querySelector("input").focus();
  }

  #removeKind(turn) {
    this.#kinds.splice(turn, 1);
    this.#changeKinds();
    this.#add.focus();
  }

  #changeKinds() {
    this.#store();
    this.#draw();
    this.#onChange();
  }

  #store() {
    remember("fleet", this.#kinds.map((kind) => ({ ...kind, capacity: Object.fromEntries(kind.capacity) })));
  }
}

function recallKinds() {
  const stored = recall("fleet");
  return (Array.isArray(stored) && stored.length ? stored : [FIRST_KIND]).map((kind) => ({
    ...Object.fromEntries(Object.entries(FIRST_KIND).map(([name, usual]) => [name, String(kind?.[name] ?? usual)])),
    capacity: new Map(Object.entries(kind?.capacity ?? {})),
  }));
}

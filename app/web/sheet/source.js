// The dropped files with the dispatcher's corrections, and what the service makes of them.
//
// reading: { problem, rows, columns, faults, warnings, tabs }. `problem` is null while there are faults.

import { requestJson } from "../common/api.js";
import { recall, remember } from "../common/remembered.js";

const REMEMBERED_LAYOUTS = 20;

export const cellKey = ({ row, column }) => JSON.stringify([row, column ?? null]);

export class Source {
  /** Each sheet's, by `cellKey`. One without a column leaves its row out. */
  edits = { orders: new Map(), vehicles: new Map() };
  /** The form's `tab` and `encoding`. */
  settings = {};
  /** The orders are a text that is not Unicode, so its encoding is a guess. */
  isLegacyText = false;
  /** Whether the workbook of orders has vehicles too; null until a header has been read. */
  #holdsVehicles = null;
  #layouts = {};
  // An answer may lack these, and the controls that undo its cause must stay.
  #overview = { columns: [], tabs: [] };
  #choices = new Map(Object.entries(recall("columns") ?? {}));

  constructor(orders, vehicles = null) {
    Object.assign(this, { orders, vehicles });
  }

  get hasVehicles() {
    return Boolean(this.vehicles ?? this.#holdsVehicles);
  }

  get rowsLeftOut() {
    return [...this.edits.orders.values()].filter(({ column }) => column == null).length;
  }

  useVehicles(file) {
    this.vehicles = file;
    this.#forget("vehicles");
  }

  set(name, value) {
    this.settings[name] = value;
    this.#holdsVehicles = null;
    this.#forget("orders");
  }

  /** How the dispatcher wants the columns of a sheet read: { header: "key" or "key:unit" }. */
  choices(sheet) {
    return this.#choices.get(this.#layouts[sheet]) ?? {};
  }

  /** Adds to the choices, or with null forgets them. They hold for any later sheet with the same headers. */
  choose(sheet, more) {
    const choices = more ? { ...this.choices(sheet), ...more } : {};
    this.#choices.delete(this.#layouts[sheet]);
    this.#choices.set(this.#layouts[sheet], choices);
    remember("columns", Object.fromEntries([...this.#choices].slice(-REMEMBERED_LAYOUTS)));
  }

  /** `fleetFor(reading)` gives the fleet form as { file, map }, or null while that is incomplete. */
  async read(day, fleetFor, signal) {
    this.isLegacyText = await isLegacyText(this.orders);
    let [reading, sent] = [null, null];
    // A first answer tells which remembered choices apply, and whether the fleet form is needed.
    for (;;) {
      const fleet = this.#holdsVehicles === false && !this.vehicles ? fleetFor(reading) : null;
      const map = [...this.#map(), ...(fleet?.map ?? [])];
      const wanted = JSON.stringify([map, fleet?.text]);
      if (wanted === sent) return reading;
      sent = wanted;
      const vehicles = fleet ? new File([fleet.text], "fleet form.csv") : this.vehicles;
      reading = await this.#send({ orders: this.orders, vehicles, ...day, ...this.settings }, map, signal);
      signal.throwIfAborted();
      this.#learn(reading, vehicles);
      Object.assign(reading, this.#overview);
    }
  }

  #learn({ columns = [], tabs = [] }, sentVehicles) {
    if (tabs.length) this.#overview.tabs = tabs;
    if (!columns.length) return;
    this.#overview.columns = columns;
    if (!sentVehicles) this.#holdsVehicles = columns.some(({ sheet }) => sheet === "vehicles");
    for (const role of this.hasVehicles ? ["orders", "vehicles"] : ["orders"]) {
      const headers = columns.filter(({ sheet }) => sheet === role).map(({ header }) => header);
      if (headers.length) this.#layouts[role] ??= JSON.stringify([role, ...headers]);
    }
  }

  #map() {
    return Object.keys(this.#layouts).flatMap((sheet) =>
      Object.entries(this.choices(sheet)).map(([header, meaning]) => `${sheet}:${header}=${meaning}`),
    );
  }

  async #send(fields, map, signal) {
    const body = new FormData();
    for (const [name, value] of Object.entries(fields)) if (value) body.append(name, value);
    for (const entry of map) body.append("map", entry);
    const edits = Object.values(this.edits).flatMap((ofSheet) => [...ofSheet.values()]);
    if (edits.length) body.append("edits", JSON.stringify(edits));
    try {
      return { faults: [], ...(await requestJson("v1/imports", { method: "POST", body, signal })) };
    } catch (error) {
      if (![400, 413, 415, 422].includes(error.status)) throw error;
      const { columns, warnings = [], tabs } = error.body;
      return { problem: null, columns, warnings, tabs, faults: error.faults.length ? error.faults : [{ detail: error.message }] };
    }
  }

  #forget(role) {
    delete this.#layouts[role];
    this.edits[role] = new Map();
    this.#overview.columns = this.#overview.columns.filter(({ sheet }) => sheet !== role);
  }
}

async function isLegacyText(file) {
  if (/\.(xls.?|ods)$/i.test(file.name)) return false;
  const text = await file.text();
  return text.includes("\ufffd") && !text.includes("\0");
}

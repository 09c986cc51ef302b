// A spreadsheet before it is planned: its faults, its columns, the day and the fleet.

import { ApiError } from "../common/api.js";
import { fill, html } from "../common/dom.js";
import { reporting, showNotice } from "../common/notices.js";
import { count } from "../common/units.js";
import { solve } from "../jobs.js";
import { columnTable } from "./columns.js";
import { DayForm } from "./day.js";
import { fileSettings } from "./file-settings.js";
import { FleetForm } from "./fleet.js";
import { isAmount, readKeys, reworded } from "./meanings.js";
import { bareAddresses, forgetCorrections, recallCorrections, withCorrections } from "./places.js";
import { RowList } from "./rows.js";

const DAY = new Intl.DateTimeFormat("en-GB", { weekday: "long", day: "numeric", month: "long", timeZone: "UTC" });
const ORDER_POINTER = /^\/orders\/(\d+)/;

export class Review {
  /** Reads the sheet again. A reading that is still under way is dropped. */
  read = () => (this.#latest = reporting(() => this.#read())());
  #latest = null;
  #requests = new AbortController();
  #source = null;
  #reading = null;
  #keys = null;
  #chooseVehicles;

  #rows = new RowList(this.read);
  #day = new DayForm(this.read);
  #fleet = new FleetForm(this.read);
  #title = html("h2", { tabindex: -1 });
  #settings = html("div", { class: "fields" });
  #remarks = html("div", { id: "sheet-remarks" });
  #leaveOut = html("button", { class: "link", onclick: () => this.#rows.leaveOutFaulty() }, "Leave out all that are still to fix");
  #rowCard = card("Rows to fix", this.#rows.element, this.#leaveOut);
  #tables = { orders: html("div", {}), vehicles: html("div", {}) };
  #inTables = {};
  #columnCard = card("How the columns were read", this.#tables.orders);
  #fleetChoice = html("p", { class: "muted" });
  #cards = html(
    "div",
    { class: "cards" },
    this.#columnCard,
    card("Day and fleet", this.#day.element, this.#fleet.element, this.#tables.vehicles, this.#fleetChoice),
  );
  #state = html("p", { id: "sheet-state", role: "status" });
  #planButton = html("button", { class: "primary", onclick: reporting(() => this.#plan()) }, "Plan the day");
  element = html("div", { id: "review", hidden: "" });

  constructor({ chooseOrders, chooseVehicles }) {
    this.#chooseVehicles = chooseVehicles;
    const head = html("header", { class: "row" }, this.#title, html("button", { onclick: chooseOrders }, "Choose another file"));
    this.element.append(
      html("div", { class: "card" }, head, this.#settings, this.#remarks),
      this.#rowCard,
      this.#cards,
      html("div", { id: "sheet-footer", class: "card row" }, this.#state, this.#planButton),
    );
  }

  get isOpen() {
    return this.#source !== null;
  }

  open(source) {
    this.#source = source;
    this.#reading = null;
    this.#day.reset();
    this.#title.textContent = source.orders.name;
    this.element.hidden = false;
    this.#rowCard.hidden = this.#cards.hidden = true;
    fill(this.#settings);
    fill(this.#remarks);
    this.#title.focus();
    return this.read();
  }

  /** With null, the fleet form takes the file's place. */
  useVehicles(file) {
    this.#source.useVehicles(file);
    return this.read();
  }

  async #read() {
    this.#requests.abort();
    const { signal } = (this.#requests = new AbortController());
    const fleetFor = (reading) => {
      if (reading?.columns.length) this.#fleet.dimensions = dimensionsOf(reading.columns);
      return this.#fleet.sheet;
    };
    this.#reading = null;
    this.#say("", "Reading the sheet…");
    try {
      [this.#keys, this.#reading] = await Promise.all([readKeys(), this.#source.read(this.#day.values, fleetFor, signal)]);
    } catch (error) {
      if (signal.aborted) return;
      this.#say("bad", "The sheet has not been read. Plan the day tries again.");
      throw error;
    }
    if (this.#day.giveWay(this.#reading.faults)) return this.#read();
    showNotice(null);
    this.#show(this.#reading);
  }

  #show({ problem, columns, faults, warnings, tabs }) {
    const source = this.#source;
    const at = Object.groupBy(faults, (fault) => this.#placeOf(fault, columns));
    this.#rows.show(source.edits, at.row ?? [], columns);
    this.#day.showFaults(at.day ?? []);
    this.#fleet.showFaults(at.fleet ?? []);
    this.#rowCard.hidden = this.#rows.isEmpty;
    this.#leaveOut.hidden = new Set(at.row?.map(({ row }) => row)).size < 2;
    this.#cards.hidden = !columns.length && !source.vehicles && !at.day;
    this.#columnCard.hidden = !columns.length;
    this.#fleet.element.hidden = source.hasVehicles;
    fill(this.#settings, fileSettings(source, tabs, this.read));
    fill(this.#remarks, findings("bad", (at.file ?? []).map(({ detail }) => detail)), findings("", warnings), problem && this.#corrections(problem));
    this.#showColumns("orders", columns, at.column);
    this.#showColumns("vehicles", source.hasVehicles ? columns : [], at.column);
    fill(this.#fleetChoice, this.#fleetChoices());

    const toFix = faults.length - (at.unfinished?.length ?? 0);
    if (problem) this.#say("good", readiness(problem, source.rowsLeftOut));
    else if (toFix) this.#say("bad", `${count(toFix, "fault")} to fix.`);
    else this.#say("", "The orders are read. Now describe the fleet.");
  }

  /** Where a fault is shown. */
  #placeOf({ pointer, sheet, row, column }, columns) {
    if (pointer === "/date" || pointer === "/timezone") return "day";
    if (!this.#source.hasVehicles && (sheet === "vehicles" || pointer === "/vehicles")) return this.#fleet.unfinished ? "unfinished" : "fleet";
    if (row != null) return "row";
    return columns.some((each) => each.sheet === sheet && each.header === column) ? "column" : "file";
  }

  #showColumns(sheet, columns, faults = []) {
    const own = (entries) => entries.filter((entry) => entry.sheet === sheet);
    const parts = { columns: own(columns), faults: own(faults), hasChoices: Object.keys(this.#source.choices(sheet)).length > 0 };
    const onChoose = (choices) => {
      delete this.#inTables[sheet];
      this.#source.choose(sheet, choices);
      this.read();
    };
    // Drawing it again would close a list that the dispatcher has just opened.
    if (this.#inTables[sheet] === JSON.stringify(parts)) return;
    this.#inTables[sheet] = JSON.stringify(parts);
    fill(this.#tables[sheet], parts.columns.length > 0 && columnTable(sheet, { ...parts, keys: this.#keys[sheet] }, onChoose));
  }

  #fleetChoices() {
    const link = (label, onclick) => html("button", { class: "link", "data-key": "fleet choice", onclick }, label);
    const { vehicles, hasVehicles } = this.#source;
    if (vehicles) return [`The vehicles are those of ${vehicles.name}. `, link("Do without this file", () => this.useVehicles(null))];
    const origin = hasVehicles ? "The vehicles are those of the workbook. " : "This browser remembers the fleet. ";
    return [origin, link("Use a file of vehicles", this.#chooseVehicles)];
  }

  #corrections(problem) {
    const corrections = recallCorrections();
    const replaced = bareAddresses(problem).filter((address) => corrections.has(address));
    const line = (address) => {
      const { lat, lon, address: other } = corrections.get(address);
      return html("li", {}, `${address} → ${lat == null ? other : `${lat}, ${lon}`}`);
    };
    const onclick = () => {
      forgetCorrections(replaced);
      this.#title.focus();
      this.read();
    };
    return replaced.length > 0 && html(
      "div",
      { class: "finding" },
      html("b", {}, "Addresses that you have corrected before"),
      html("ul", {}, replaced.map(line)),
      html("button", { class: "link", onclick }, "Forget these corrections"),
    );
  }

  async #plan() {
    if (this.#planButton.ariaDisabled === "true") return;
    this.#planButton.ariaDisabled = true;
    try {
      // Taking the focus ends an edit, which a tap does not always do. Its reading comes first.
      this.#planButton.focus();
      for (let awaited; awaited !== this.#latest; ) await (awaited = this.#latest);
      if (!this.#reading) await this.read();
      if (this.#reading?.problem) await this.#solve(this.#reading);
      else if (this.#reading) this.#turnToFault();
    } finally {
      this.#planButton.ariaDisabled = false;
    }
  }

  async #solve({ problem, rows }) {
    const name = this.#source.orders.name.replace(/\.\w+$/, "");
    try {
      await solveAlongStreets({ name, ...withCorrections(problem, recallCorrections()) });
    } catch (error) {
      if (!(error instanceof ApiError) || !error.faults.length) throw error;
      const faults = error.faults.map(({ pointer, detail }) => {
        const [, turn] = pointer?.match(ORDER_POINTER) ?? [];
        return { detail: turn ? `Row ${rows.orders[turn]}: ${detail}` : detail };
      });
      this.#show({ ...this.#reading, problem: null, faults });
      this.#turnToFault();
    }
  }

  #turnToFault() {
    const field = this.element.querySelector("[aria-invalid=true]:not([hidden] *)") ?? (this.#source.hasVehicles ? null : this.#fleet.unfinished);
    const message = this.element.querySelector("#sheet-remarks .bad, .cause, .finding.bad");
    field?.closest("details")?.setAttribute("open", "");
    (message ?? field)?.scrollIntoView({ block: "center" });
    if (!message || field?.ariaInvalid === "true") field?.focus({ preventScroll: true });
    if (!message) field?.reportValidity();
  }

  #say(tone, sentence) {
    Object.assign(this.#state, { className: tone, textContent: sentence });
  }
}

/** Only a service with a router can draw the streets, and only its refusal tells. */
function solveAlongStreets(problem) {
  return solve({ ...problem, options: { geometry: true } }).catch((error) => {
    if (!error.faults?.some(({ pointer }) => pointer === "/options/geometry")) throw error;
    return solve(problem);
  });
}

function readiness({ orders, vehicles, date }, rowsLeftOut) {
  const day = date ? ` for ${DAY.format(new Date(date))}` : "";
  const rest = rowsLeftOut ? ` ${count(rowsLeftOut, "row")} left out.` : "";
  return `${count(orders.length, "order")} and ${count(vehicles.length, "vehicle")} are ready${day}.${rest}`;
}

function card(title, ...parts) {
  return html("section", { class: "card", "aria-label": title }, html("h3", {}, title), parts);
}

const findings = (tone, sentences) => sentences.map((sentence) => html("p", { class: `finding ${tone}` }, reworded(sentence)));

/** An amount's dimension is its column's unit, or stands in a column of its own. */
function dimensionsOf(columns) {
  const names = columns
    .filter(({ sheet, key }) => sheet === "orders" && isAmount(key))
    .flatMap(({ key, unit }) => columns.find((other) => other.key === `${key}_type` && other.unit === unit)?.samples ?? [unit ?? ""]);
  return [...new Set(names)];
}

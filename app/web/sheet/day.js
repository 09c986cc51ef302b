// The day and the time zone of a sheet's clock times.

import { fill, html } from "../common/dom.js";
import { recall, remember } from "../common/remembered.js";
import { reworded } from "./meanings.js";

export class DayForm {
  #date = html("input", { type: "date", name: "date", onchange: () => (this.#isChosen = true) });
  #isChosen = false;
  #zone = html("input", { name: "timezone", required: "", list: "time-zones", autocomplete: "off", autocapitalize: "off" });
  #causes = html("div", {});
  element = html(
    "div",
    { id: "sheet-day" },
    html("div", { class: "fields" }, html("label", { class: "field" }, "Day", this.#date), html("label", { class: "field" }, "Time zone", this.#zone)),
    html("datalist", { id: "time-zones" }, Intl.supportedValuesOf("timeZone").map((value) => html("option", { value }))),
    this.#causes,
  );

  constructor(onChange) {
    this.#zone.value = recall("timezone") ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
    this.#zone.addEventListener("change", () => remember("timezone", this.#zone.value.trim() || null));
    this.element.addEventListener("change", onChange);
  }

  /** For a new sheet: today, unless the dispatcher has chosen a day. */
  reset() {
    if (!this.#isChosen) this.#date.value = today();
  }

  /** Today is only a guess, which gives way to a sheet's own dates. Says whether it did. */
  giveWay(faults) {
    const isWrong = !this.#isChosen && this.#date.value !== "" && faults.some(({ pointer }) => pointer === "/date");
    if (isWrong) this.#date.value = "";
    return isWrong;
  }

  get values() {
    return { date: this.#date.value, timezone: this.#zone.value.trim() };
  }

  showFaults(faults) {
    for (const input of [this.#date, this.#zone]) input.ariaInvalid = faults.some(({ pointer }) => pointer === `/${input.name}`);
    const causes = faults.map(({ cause, detail }) => html("p", { class: "finding bad" }, reworded(cause ?? detail)));
    fill(this.#causes, causes, !causes.length && !this.#date.value && html("p", { class: "muted" }, "The day is taken from the sheet."));
  }
}

function today() {
  const now = new Date();
  return new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

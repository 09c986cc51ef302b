// Takes a new order, or one that is left out, and offers the times at which it fits.

import { finding } from "../board/findings.js";
import { byId, fill, html } from "../common/dom.js";
import { keyOf, text } from "../common/units.js";
import { act, causeOf } from "../dispatch/acting.js";
import { bookOrder, quoteOrder } from "../dispatch/orders.js";
import { Refusal } from "../dispatch/requests.js";
import { planWithOrder } from "../dispatch/searches.js";
import { current, onChange } from "../plan/current.js";
import * as wording from "../plan/wording.js";
import { Mistyped, orderForm } from "./order-form.js";

export class OrderPanel {
  #panel = byId("order-panel");
  #map;
  #select;
  #read = null;
  // The plan that the quotes on show hold for.
  #quoted = null;

  constructor(map, select) {
    [this.#map, this.#select] = [map, select];
    byId("add-order").addEventListener("click", () => this.#add());
    byId("close-order").addEventListener("click", () => this.#leave());
    this.#panel.addEventListener("keydown", ({ key }) => key === "Escape" && this.#leave());
    this.#panel.addEventListener("input", () => fill(byId("quotes")));
    this.#panel.addEventListener("submit", (event) => {
      event.preventDefault();
      act((state) => this.#ask(state));
    });
    onChange(({ plan }, isNew) => {
      if (isNew) this.#close();
      else if (plan !== this.#quoted) fill(byId("quotes"));
    });
  }

  /** For an order of the plan that is in no tour. */
  quote({ key, name }) {
    this.#open(`Times for ${name}`, [], ({ orders }) => orders.find(({ id }) => keyOf(id) === key));
    byId("ask-quotes").focus();
    this.#panel.requestSubmit();
  }

  #add() {
    const pick = (input) =>
      this.#map.pick((coordinates) => {
        input.value = coordinates;
        fill(byId("quotes"));
        input.focus();
      });
    const { fields, read } = orderForm(current.plan, pick);
    this.#open("New order", fields, read);
    this.#panel.querySelector("input").select();
    this.#panel.scrollIntoView({ block: "nearest" });
  }

  #open(title, fields, read) {
    this.#read = read;
    byId("order-title").textContent = title;
    fill(byId("order-fields"), fields);
    fill(byId("quotes"));
    this.#panel.hidden = false;
  }

  #close() {
    this.#panel.hidden = true;
    this.#map.pick(null);
  }

  #leave() {
    this.#close();
    byId("add-order").focus();
  }

  async #ask(state) {
    try {
      const order = this.#read(state.problem);
      const quotes = await quoteOrder(state, order);
      this.#quoted = state.plan;
      fill(byId("quotes"), this.#describe(order, quotes, state.plan.units));
    } catch (error) {
      if (!(error instanceof Mistyped) && error.status !== 422) throw error;
      fill(byId("quotes"), html("p", { class: "finding bad" }, causeOf(error)));
      error.input?.focus();
    }
    byId("quotes").scrollIntoView({ block: "nearest" });
  }

  #describe(order, [own, ...slots], units) {
    const taking = (action, ...values) => async () => {
      const whileQuoted = (state) => {
        if (state.plan !== this.#quoted) throw new Refusal("The plan has changed since these quotes. Ask for them again.");
        return action(state, order, ...values);
      };
      if (!(await act(whileQuoted))) return;
      this.#close();
      this.#select(current.plan.orders.get(keyOf(order.id)));
      byId("inspector").focus();
    };
    const offer = (quote) => {
      const stop = quote.tour.stops.findLast((each) => keyOf(each.order) === keyOf(order.id));
      const when = quote.slot ? units.span(...quote.slot.map((end) => units.read(end))) : "as asked";
      const late = stop.late ? `, ${units.duration(stop.late)} late` : "";
      const detail = `${text(quote.vehicle)} at ${units.time(units.read(stop.start))}${late} · cost ${units.costChange(quote.extra_cost)}`;
      return finding(late ? "warn" : "good", `quote ${when}`, taking(bookOrder, quote), `Book ${when}`, detail);
    };
    const others = slots.filter(({ tour }) => tour);
    return [
      own.tour ? offer(own) : html("p", { class: "finding warn" }, html("b", {}, `Not as asked: ${wording.reason(own).toLowerCase()}`), own.detail),
      html("h3", {}, others.length ? "With another window" : "No other window fits the tours as they are."),
      others.map(offer),
      !own.tour && html("button", { type: "button", onclick: taking(planWithOrder) }, "Plan again with this order"),
    ];
  }
}

// A plan's addresses: how far the lookup has come, and the doubtful ones, to be corrected in place.

import { byId, fill, html } from "../common/dom.js";
import { reporting } from "../common/notices.js";
import { number, text } from "../common/units.js";
import { searchOn } from "../dispatch/searches.js";
import { solve } from "../jobs.js";
import { current, isRunning, onChange } from "../plan/current.js";
import * as wording from "../plan/wording.js";
import { PLACE_HINT, bareAddresses, readPlace, rememberCorrections, withCorrections } from "./places.js";

const MOST_USERS_NAMED = 3;

export function watchAddresses() {
  let shown = "";
  onChange(({ job, problem, solution }) => {
    const isLookingUp = wording.isLookingUp(job);
    const doubts = !job || isRunning(job) ? [] : solution ? doubtsOf(solution) : refusedIn(job, problem);
    // What is being typed must outlast changes to the plan that leave the doubts as they are.
    const next = JSON.stringify(isLookingUp ? job.addresses : doubts.map(({ location }) => location));
    if (next === shown) return;
    shown = next;
    byId("addresses").hidden = !isLookingUp && !doubts.length;
    fill(byId("addresses"), isLookingUp ? lookups(job.addresses) : doubts.length > 0 && doubtList(doubts));
  });
}

function lookups({ done, total, error }) {
  return html(
    "div",
    { id: "lookups" },
    html("label", {}, html("b", {}, `${number(done)} of ${number(total)} addresses looked up`), html("progress", { value: done, max: total })),
    html("p", { class: "muted" }, "The search begins when all are done. You can leave this page meanwhile."),
    error && html("p", { class: "finding warn", role: "alert" }, `The address service does not answer, and is being asked again. ${error}`),
  );
}

/** [{ location, users }], those that were not found first. */
function doubtsOf({ tours, unassigned }) {
  const uses = [
    ...unassigned.flatMap(({ order, pickup, delivery }) => [[pickup, order], [delivery, order]]),
    ...tours.flatMap(({ vehicle, stops }) => stops.map(({ location, order }) => [location, order ?? vehicle])),
  ];
  const byAddress = Map.groupBy(uses.filter(([location]) => location?.doubt), ([{ address }]) => address);
  return [...byAddress.values()]
    .map((group) => ({ location: group[0][0], users: [...new Set(group.map(([, user]) => text(user)))] }))
    .sort((a, b) => isFound(a) - isFound(b) || a.location.address.localeCompare(b.location.address));
}

/** A job fails on a vehicle's address that is not found, and its error quotes that. */
function refusedIn({ status, error }, problem) {
  if (status !== "failed") return [];
  const named = bareAddresses({ ...problem, orders: [] }).filter((address) => error.includes(address));
  return named.map((address) => ({ location: { address, doubt: "No plan can be made without this place." }, users: ["the fleet"] }));
}

const isFound = ({ location }) => location.lat != null;

function doubtList(doubts) {
  const missing = doubts.filter((doubt) => !isFound(doubt)).length;
  const corrections = new Map();
  const state = html("p", { class: "muted", role: "status" }, `${PLACE_HINT}. This browser remembers corrections for later sheets.`);
  const onsubmit = async (event) => {
    event.preventDefault();
    if (!corrections.size) return (state.textContent = "Change an address first.");
    const problem = withCorrections(current.problem, corrections);
    await (current.solution ? searchOn(current, problem, "Corrected addresses") : solve(problem));
    rememberCorrections(corrections);
  };
  return html(
    "details",
    missing ? { open: "" } : {},
    html(
      "summary",
      {},
      html("b", {}, "Addresses to check"),
      missing > 0 && html("span", { class: "badge bad" }, `${number(missing)} not found`),
      doubts.length > missing && html("span", { class: "badge warn" }, `${number(doubts.length - missing)} doubtful`),
    ),
    html(
      "form",
      { onsubmit: reporting(onsubmit) },
      html("ol", {}, doubts.map((doubt, turn) => entry(doubt, `doubt-${turn}`, corrections))),
      html("div", { class: "row" }, state, html("button", { class: "primary" }, "Plan with the corrections")),
    ),
  );
}

function entry(doubt, id, corrections) {
  const { location: { address, doubt: why }, users } = doubt;
  const oninput = ({ target }) => {
    const place = readPlace(target.value);
    target.setCustomValidity(Math.abs(place.lat) > 90 || Math.abs(place.lon) > 180 ? "Latitude comes first, from -90 to 90; then longitude, from -180 to 180." : "");
    // Beside coordinates, the address stays as the driver's label.
    if (place.address === "" || place.address === address) corrections.delete(address);
    else corrections.set(address, { address, ...place });
  };
  const others = users.length - MOST_USERS_NAMED;
  const label = users.slice(0, MOST_USERS_NAMED).join(", ") + (others > 0 ? ` and ${number(others)} more` : "");
  return html(
    "li",
    { class: isFound(doubt) ? "warn" : "bad" },
    html("label", { class: "field" }, `Address of ${label}`, html("input", { value: address, autocomplete: "off", "aria-describedby": id, oninput })),
    html("p", { id }, html("b", {}, isFound(doubt) ? "Doubtful. " : "Not found. "), why),
  );
}

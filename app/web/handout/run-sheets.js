// The run sheets of the plan on show, in a dialog from which they are printed or saved.

import { fill, html, saveFile } from "../common/dom.js";
import { recall, remember } from "../common/remembered.js";
import { count } from "../common/units.js";
import { leftOut } from "../plan/plan.js";
import { NAVIGATORS } from "./navigation.js";
import { runSheet } from "./run-sheet.js";

const STYLES = ["page/common/base.css", "page/handout/run-sheet.css"];

/** The sheets stay as they are while the dialog is open, whatever happens to the plan. */
export function openRunSheets(plan, title) {
  const vehicle = html(
    "select",
    { onchange: draw },
    html("option", { value: "" }, "All vehicles"),
    plan.tours.map(({ key, name }) => html("option", { value: key }, name)),
  );
  const navigator = html("select", { onchange: chooseNavigator }, Object.keys(NAVIGATORS).map((name) => html("option", {}, name)));
  if (Object.hasOwn(NAVIGATORS, recall("navigator"))) navigator.value = recall("navigator");
  const sheets = html("div", { id: "run-sheet-list" });
  const failure = html("p", { class: "callout bad", role: "alert", hidden: "" });
  const dialog = html(
    "dialog",
    { id: "run-sheets", "aria-labelledby": "run-sheets-title", onclose: () => dialog.remove() },
    html(
      "header",
      {},
      html("h2", { id: "run-sheets-title" }, "Run sheets"),
      html("label", {}, "Vehicle", vehicle),
      plan.geographic && html("label", {}, "Links open", navigator),
      html("button", { class: "primary", autofocus: "", onclick: () => print() }, "Print"),
      html("button", { onclick: saveForPhone, title: "One file to send to a driver. It needs no access to this service." }, "Save for a phone"),
      html("button", { class: "close", onclick: () => dialog.close() }, "Close"),
    ),
    failure,
    shortcomings(plan.solution),
    sheets,
  );

  function draw() {
    const tours = plan.tours.filter(({ key }) => [key, ""].includes(vehicle.value));
    fill(sheets, tours.map((tour) => runSheet(tour, { units: plan.units, title, linkTo: NAVIGATORS[navigator.value] })));
  }

  function chooseNavigator() {
    remember("navigator", navigator.value);
    draw();
  }

  async function saveForPhone() {
    const name = [title, vehicle.value ? vehicle.selectedOptions[0].text : "run sheets"].filter(Boolean).join(" - ");
    failure.hidden = true;
    try {
      saveFile(await standalone(name, sheets), `${name}.html`);
    } catch {
      Object.assign(failure, { hidden: false, textContent: "The service does not answer, so nothing was saved." });
    }
  }

  draw();
  document.body.append(dialog);
  dialog.showModal();
}

/** What the dispatcher should know before the sheets go out. */
function shortcomings(solution) {
  const [missing, broken] = [leftOut(solution).length, solution.violations.total];
  const sentences = [
    missing > 0 && `${count(missing, "order")} ${missing === 1 ? "is" : "are"} unassigned, and on no sheet.`,
    broken > 0 && `The plan has ${count(broken, "violation")}.`,
  ].filter(Boolean);
  return sentences.length > 0 && html("p", { class: "callout warn" }, sentences.join(" "));
}

/** A page that holds its styles, and may neither run nor load anything. */
async function standalone(name, sheets) {
  const styles = await Promise.all(STYLES.map(readStyle));
  const head = html(
    "head",
    {},
    html("meta", { charset: "utf-8" }),
    html("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    html("meta", { "http-equiv": "Content-Security-Policy", content: "default-src 'none'; style-src 'unsafe-inline'" }),
    html("title", {}, name),
  );
  const heading = html("h1", { class: "spoken" }, name);
  // The browser has escaped the users' text in each piece of markup.
  const page = `<!doctype html><html lang="en"><head>${head.innerHTML}<style>${styles.join("\n")}</style></head><body><main>${heading.outerHTML}${sheets.innerHTML}</main></body></html>`;
  return new Blob([page], { type: "text/html" });
}

async function readStyle(path) {
  const answer = await fetch(path);
  if (!answer.ok) throw new Error(path);
  return answer.text();
}

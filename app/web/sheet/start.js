// The page's first view: it takes spreadsheets, and hands them on to be reviewed.

import { request } from "../common/api.js";
import { byId, fill, html } from "../common/dom.js";
import { onDrop } from "../common/drops.js";
import { onNewKey, reporting } from "../common/notices.js";
import { showStart } from "../jobs.js";
import { Review } from "./review.js";
import { Source } from "./source.js";

const ACCEPTED = ".csv,.tsv,.txt,.xlsx,.xls,.ods";
const OF_VEHICLES = /vehicle|fleet|driver|\bvans\b|trucks/i;
const OF_ORDERS = /order|deliver|stop|job/i;
const SAMPLES = ["orders.csv", "vehicles.csv"];

export function offerStart() {
  const picker = (id, attributes, receive) => {
    const onchange = async ({ target }) => {
      const files = [...target.files];
      target.value = "";
      if (files.length) await receive(files);
    };
    return html("input", { id, type: "file", accept: ACCEPTED, hidden: "", onchange: reporting(onchange), ...attributes });
  };
  const orders = picker("orders-file", { multiple: "" }, open);
  const vehicles = picker("vehicles-file", {}, async ([file]) => review.useVehicles(await copied(file)));
  const review = new Review({ chooseOrders: () => orders.click(), chooseVehicles: () => vehicles.click() });
  const invitation = html(
    "div",
    { id: "invitation", class: "card" },
    html("img", { src: "page/icon.svg", alt: "", width: 56, height: 56 }),
    html("h2", {}, "Start from a spreadsheet"),
    html("p", {}, "Drop the day's orders here, as an Excel, OpenDocument or CSV file. You will see how it was read before anything is planned."),
    html(
      "div",
      { class: "row" },
      html("button", { class: "primary", onclick: () => orders.click() }, "Choose a spreadsheet"),
      html("button", { onclick: reporting(async () => open(await Promise.all(SAMPLES.map(sample)))) }, "Try a sample"),
    ),
    html("small", {}, "A row for each order, with an address, or a latitude and a longitude. Times, amounts and notes are optional. ",
      html("a", { href: `page/${SAMPLES[0]}`, download: "" }, "Download the sample")),
  );

  async function open(given) {
    if (given.length > 2) throw new Error("Give one file of orders, and at most one of vehicles.");
    const files = await Promise.all(given.map(copied));
    // Where the names do not say, there are more orders than vehicles.
    files.sort((a, b) => holdsVehicles(a) - holdsVehicles(b) || b.size - a.size);
    showStart();
    invitation.hidden = true;
    if (files.length === 1 && holdsVehicles(files[0]) && review.isOpen) await review.useVehicles(files[0]);
    else await review.open(new Source(...files));
  }

  fill(byId("start"), invitation, review.element, orders, vehicles);
  onDrop("sheets", reporting(open));
  onNewKey(() => review.isOpen && review.read());
}

const holdsVehicles = ({ name }) => OF_VEHICLES.test(name) && !OF_ORDERS.test(name);

/** A file is sent again with each correction, and a browser cannot read one that has changed since it was chosen. */
async function copied(file) {
  const content = await file.arrayBuffer().catch(() => {
    throw new Error(`${file.name} cannot be read. Is it a folder?`);
  });
  return new File([content], file.name);
}

const sample = async (name) => new File([await (await request(`page/${name}`)).blob()], name);

// The buttons that hand the plan on show to the drivers.

import { request } from "../common/api.js";
import { byId, fill, html, saveFile } from "../common/dom.js";
import { reporting } from "../common/notices.js";
import { current, isRunning, onChange } from "../plan/current.js";
import { openRunSheets } from "./run-sheets.js";

export function offerHandout() {
  const buttons = [
    html("button", { onclick: () => openRunSheets(current.plan, current.problem.name) }, "Run sheets"),
    html("button", { onclick: reporting(saveSpreadsheet), title: "An Excel workbook with a sheet for each vehicle" }, "Download spreadsheet"),
  ];
  fill(byId("handout"), buttons);
  // While a search runs, what was handed out would be out of date a moment later.
  onChange(({ job, solution }) => (byId("handout").hidden = isRunning(job) || !solution?.tours.length));
}

async function saveSpreadsheet() {
  const { problem, solution } = current;
  const answer = await request("v1/stops.xlsx", { method: "POST", body: JSON.stringify({ problem, solution }) });
  saveFile(await answer.blob(), `${problem.name || "plan"}.xlsx`);
}

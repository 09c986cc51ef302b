// How each column of a sheet was read, with the controls that correct it.

import { html } from "../common/dom.js";
import { DURATION_UNITS, groupOf, isAmount, isDuration, nameOf, reworded } from "./meanings.js";

/** `faults` are those of whole columns. `onChoose` gets { header: meaning }, or null to forget all choices. */
export function columnTable(sheet, { columns, keys, hasChoices, faults }, onChoose) {
  const layout = columns.find((column) => column.layout)?.layout;
  const heads = ["Column", "First values", "Read as"];
  const row = (column) => {
    const choose = (key, unit) => onChoose({ [column.header]: unit ? `${key}:${unit}` : key });
    const causes = faults.filter((fault) => fault.column === column.header).map(({ cause }) => reworded(cause, sheet));
    return html(
      "tr",
      { class: column.key === "meta" ? "noted" : "" },
      html("th", { scope: "row" }, column.header),
      html("td", { class: "samples", title: column.samples.join("\n") }, column.samples.join(" · ") || "Empty"),
      html(
        "td",
        {},
        html("div", { class: "row" }, keyField(column, keys, causes.length > 0, choose), unitField(column, choose)),
        causes.map((cause) => html("p", { class: "finding bad" }, cause)),
      ),
    );
  };
  return [
    layout && html("p", { class: "muted" }, `This is the layout of ${layout}, so its units and meanings hold.`),
    html(
      "table",
      { class: "columns" },
      html("thead", {}, html("tr", {}, heads.map((head) => html("th", { scope: "col" }, head)))),
      html("tbody", {}, columns.map(row)),
    ),
    hasChoices && html(
      "p",
      { class: "muted" },
      "Your choices hold for every sheet with these columns. ",
      html("button", { type: "button", class: "link", onclick: () => onChoose(null) }, "Forget my choices"),
    ),
  ];
}

function keyField({ sheet, header, key }, keys, isFaulty, choose) {
  const option = (each) => html("option", { value: each }, nameOf(sheet, each));
  const groups = Map.groupBy(keys.filter((each) => each !== "meta"), (each) => groupOf(sheet, each));
  const select = html(
    "select",
    { "aria-label": `Read ${header} as`, "aria-invalid": isFaulty, "data-key": `key ${sheet} ${header}`, onchange: () => choose(select.value) },
    option("meta"),
    [...groups].map(([label, members]) => html("optgroup", { label }, members.map(option))),
  );
  select.value = key;
  return select;
}

function unitField({ sheet, header, key, unit }, choose) {
  const attributes = {
    class: "unit",
    "aria-label": `Unit of ${header}`,
    "data-key": `unit ${sheet} ${header}`,
    onchange: ({ target }) => choose(key, target.value.trim()),
  };
  if (isAmount(key)) return html("input", { ...attributes, value: unit ?? "", placeholder: "Unit", autocapitalize: "off" });
  if (!isDuration(key)) return null;
  const options = DURATION_UNITS.map((name) => html("option", {}, name));
  return Object.assign(html("select", attributes, options), { value: unit ?? "min" });
}

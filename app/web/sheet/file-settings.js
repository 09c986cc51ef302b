// What a file may leave open: which tab of a workbook holds the orders, and a text's encoding.

import { html } from "../common/dom.js";

const ENCODINGS = {
  "": "As found",
  cp1250: "Central European",
  cp1251: "Cyrillic",
  cp1253: "Greek",
  cp1254: "Turkish",
  cp1255: "Hebrew",
  cp1256: "Arabic",
  cp1257: "Baltic",
  cp932: "Japanese",
  gb18030: "Chinese, simplified",
  cp950: "Chinese, traditional",
  cp949: "Korean",
  mac_roman: "Western, from an old Mac",
};

export function fileSettings(source, tabs, onChange) {
  const choice = (label, name, options) => {
    const onchange = ({ target }) => {
      source.set(name, target.value);
      onChange();
    };
    const select = html("select", { "data-key": name, onchange }, options.map(([value, text]) => html("option", { value }, text)));
    select.value = source.settings[name] ?? "";
    return html("label", { class: "field" }, label, select);
  };
  return [
    tabs.length > 1 && choice("Tab with the orders", "tab", [["", "As found"], ...tabs.map((tab) => [tab, tab])]),
    source.isLegacyText && choice("Alphabet, if letters look wrong", "encoding", Object.entries(ENCODINGS)),
  ];
}

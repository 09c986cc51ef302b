// The list of recent jobs, each a link that can be shared.

import { byId, fill, html } from "../common/dom.js";

const WHEN = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
  second: "2-digit",
});

export const linkTo = (id) => `#${new URLSearchParams({ job: id })}`;
export const linkedJob = () => new URLSearchParams(location.hash.slice(1)).get("job");

export function showRecent(jobs) {
  byId("recent").hidden = jobs.length === 0;
  fill(byId("jobs"), jobs.map(entry));
}

function entry({ id, status, created_at }) {
  const link = html(
    "a",
    { href: linkTo(id), title: id, "data-key": id, "aria-current": id === linkedJob() },
    html("time", { datetime: created_at }, WHEN.format(new Date(created_at))),
    html("span", { class: `status ${status}` }, status),
  );
  return html("li", {}, link);
}

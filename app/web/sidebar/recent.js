// The list of recent jobs, each a link that can be shared.

import { listJobs } from "../common/api.js";
import { byId, fill, html } from "../common/dom.js";
import { askForKey, onNewKey } from "../common/notices.js";
import { onChange } from "../plan/current.js";
import { jobState } from "../plan/wording.js";

const LISTED = 8;
const REFRESH_MILLISECONDS = 10_000;
const WHEN = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" });

export const linkTo = (id) => `#${new URLSearchParams({ job: id })}`;
export const linkedJob = () => new URLSearchParams(location.hash.slice(1)).get("job");

export function watchRecent() {
  let seen;
  onChange(({ job }) => {
    if (seen !== (seen = `${job?.id} ${job?.status}`)) refresh();
  });
  onNewKey(refresh);
  setInterval(() => document.hidden || refresh(), REFRESH_MILLISECONDS);
}

async function refresh() {
  try {
    show(await listJobs(LISTED));
  } catch (error) {
    // The list is a convenience: it stays as it was until the service answers again.
    if (error.status !== 401) return;
    askForKey();
    show([]);
  }
}

function show(jobs) {
  byId("recent").hidden = jobs.length === 0;
  fill(byId("jobs"), jobs.map(entry));
}

function entry(job) {
  const { id, name, status, created_at } = job;
  const link = html(
    "a",
    { href: linkTo(id), title: id, "data-key": id, "aria-current": id === linkedJob() },
    name && html("b", {}, name),
    html("time", { datetime: created_at }, WHEN.format(new Date(created_at))),
    html("span", { class: `status ${status}` }, jobState(job)),
  );
  return html("li", {}, link);
}

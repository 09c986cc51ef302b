// The controls of the whole plan: improve it, and run the day.

import { cancelJob } from "../common/api.js";
import { byId } from "../common/dom.js";
import { reporting } from "../common/notices.js";
import { act } from "../dispatch/acting.js";
import { setTime } from "../dispatch/day.js";
import { Refusal } from "../dispatch/requests.js";
import { improve } from "../dispatch/searches.js";
import { current, isRunning, onChange } from "../plan/current.js";

const STEP = 15;
const HOUR = 3600;

export function connectToolbar() {
  const onClick = (id, listener) => byId(id).addEventListener("click", listener);
  onClick("stop", reporting(() => cancelJob(current.job.id)));
  onClick("improve", () => act(improve, byId("keep").value));
  onClick("run-day", async () => (await act((state) => setTime(state, state.plan.opens))) && byId("now").focus());
  onClick("step", () => act((state) => setTime(state, state.plan.now + STEP * state.plan.units.typedDuration.size)));
  onClick("clock", () => act(setTime, Math.floor(Date.now() / 1000)));
  byId("day").addEventListener("submit", (event) => {
    event.preventDefault();
    act(setTypedTime, byId("now").value);
  });
  let shown = null;
  onChange(({ job, plan }) => {
    showMode(job, plan);
    if (plan?.now != null && plan !== shown) showDay(plan);
    shown = plan;
  });
}

function setTypedTime(state, typed) {
  const { units, now } = state.plan;
  if (Number.isNaN(units.parseTime(typed))) throw new Refusal(`“${typed}” is not a time. Write it like ${units.time(now)}.`);
  return setTime(state, units.parseTime(typed));
}

function showMode(job, plan) {
  const [isSearching, isLive] = [isRunning(job), plan?.now != null];
  const hadFocus = [byId("stop"), byId("improve")].includes(document.activeElement);
  byId("searching").hidden = !isSearching;
  byId("tools").hidden = isSearching || !plan;
  byId("day").hidden = byId("keep").hidden = !isLive;
  byId("run-day").hidden = isLive;
  byId("improve").textContent = isLive ? "Plan again" : "Improve";
  if (hadFocus) byId(isSearching ? "stop" : "improve").focus();
}

function showDay({ now, opens, closes, units, problem }) {
  const clock = Date.now() / 1000;
  byId("now").value = units.time(now);
  byId("step").textContent = `+${STEP} ${units.typedDuration.name}`;
  byId("clock").hidden = !(units.calendar && clock > opens - 12 * HOUR && clock < closes + 12 * HOUR);
  byId("keep").value = problem.live.keep?.trim().toLowerCase() ?? "nothing";
}

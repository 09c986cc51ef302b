// Starts jobs, and follows the one that the address names.

import * as api from "./common/api.js";
import { reporting, showNotice } from "./common/notices.js";
import { advance, amend, current, isRunning, onChange, open } from "./plan/current.js";
import { readDraft, saveDraft } from "./plan/drafts.js";
import { linkTo, linkedJob } from "./sidebar/recent.js";

let watching = new AbortController();

/** Solves a problem, given as an object, a text or a file, and shows its job. A refusal throws an ApiError. */
export async function solve(problem) {
  const isWritten = typeof problem === "string" || problem instanceof Blob;
  const { id } = await api.submitJob(isWritten ? problem : JSON.stringify(problem));
  location.hash = linkTo(id);
}

/** Leaves the plan on show for the page's first view. */
export function showStart() {
  location.hash = "";
}

/** Solves a problem as the next version of the plan on show, which stays until the job has a better one. */
export async function search(problem, label) {
  const { signal } = watching;
  const job = await api.submitJob(JSON.stringify(problem));
  if (signal.aborted) return;
  history.pushState(null, "", linkTo(job.id));
  advance({ job, problem, solution: current.solution, label });
  reporting(follow)(job.id, signal);
}

/** `onProblem` gets the job's problem as it was written. */
export async function openLinkedJob(onProblem) {
  watching.abort();
  const { signal } = (watching = new AbortController());
  const id = linkedJob();
  showNotice(null);
  if (!id) return open();
  try {
    const [text, draft] = await Promise.all([api.readProblemText(id, signal), readDraft(id)]);
    signal.throwIfAborted();
    open(api.parseJson(text));
    onProblem(text);
    await follow(id, signal);
    if (draft && !signal.aborted) advance({ ...draft, label: "Restored your changes" });
  } catch (error) {
    if (signal.aborted) return;
    open();
    throw error;
  }
}

async function follow(id, signal) {
  try {
    for await (const { name, data } of api.followJob(id, signal)) {
      signal.throwIfAborted();
      if (name === "interrupted") showNotice("The connection to the service is lost. Trying again…");
      else if (name === "solution") showEvent({ status: "running", progress: 0, id, ...current.job, solution: data });
      // The end is shown with `done`, which brings the last solution.
      else if (name === "done" || isRunning(data)) showEvent(data);
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}

function showEvent({ solution, ...job }) {
  showNotice(job.error);
  amend(solution ? { job, solution, isEdited: false } : { job });
}

/** Keeps the address and the stored draft in step with edits, undo and redo. */
export function keepVersions() {
  let last = {};
  const save = (version) =>
    saveDraft(version).catch(() => version.isEdited && showNotice("This browser cannot store your changes. A reload would lose them."));
  onChange(({ ...version }) => {
    const { job, isEdited } = version;
    if (job && last.job && job.id !== last.job.id) history.replaceState(null, "", linkTo(job.id));
    // A moment later, so that the change is painted first.
    if (job && !isRunning(job) && (isEdited || last.isEdited)) requestAnimationFrame(() => setTimeout(save, 50, version));
    last = version;
  });
}

// Connects the page's controls to the API. The address names the job on show.

import * as api from "./common/api.js";
import { Board } from "./board/board.js";
import { byId, saveFile } from "./common/dom.js";
import { askForKey, onNewKey, reporting, showNotice } from "./common/notices.js";
import { Editor } from "./sidebar/editor.js";
import { linkTo, linkedJob, showRecent } from "./sidebar/recent.js";
import { isLive } from "./board/summary.js";

const RECENT_JOBS = 8;
const RECENT_REFRESH_MILLISECONDS = 10_000;

const board = new Board();
const editor = new Editor({ onSolve: reporting(solve), onFile: reporting(solveFile) });
let watching = new AbortController();

async function solve() {
  byId("solve").disabled = true;
  try {
    const { id } = await api.submitJob(editor.body);
    editor.markAccepted();
    history.pushState(null, "", linkTo(id));
    reporting(watchLinkedJob)({ isInEditor: true });
  } catch (error) {
    if (!(error instanceof api.ApiError) || error.status === 401) throw error;
    editor.showFaults(error.faults.length ? error.faults : [{ detail: error.message }]);
  } finally {
    byId("solve").disabled = false;
  }
}

async function solveFile(file) {
  await editor.load(file);
  await solve();
}

async function watchLinkedJob({ isInEditor = false } = {}) {
  watching.abort();
  const { signal } = (watching = new AbortController());
  const id = linkedJob();
  showNotice(null);
  refreshRecent();
  if (!id) return board.open(null);
  try {
    const text = await api.readProblemText(id, signal);
    const problem = api.parseJson(text);
    board.open(problem);
    if (!isInEditor) editor.offer(text.trim().includes("\n") ? text : JSON.stringify(problem, null, 2));
    turnToBoard();
    await showEvents(id, signal);
  } catch (error) {
    if (signal.aborted) return;
    board.open(null);
    throw error;
  }
}

/** On a phone the board lies below the editor. Someone who is typing keeps the focus. */
function turnToBoard() {
  const main = document.querySelector("main");
  main.scrollIntoView();
  if (document.activeElement !== byId("problem")) main.focus();
}

async function showEvents(id, signal) {
  let job = { status: "running", progress: 0 };
  for await (const { name, data } of api.followJob(id, signal)) {
    signal.throwIfAborted();
    if (name === "interrupted") {
      showNotice("The connection to the service is lost. Trying again…");
      continue;
    }
    // The end is shown with `done`, which brings the last solution.
    if (name === "status" && !isLive(data)) continue;
    if (name !== "solution") {
      if (data.status !== job.status) refreshRecent();
      job = data;
    }
    showNotice(job.error);
    board.update(job, name === "solution" ? data : data.solution);
  }
}

async function refreshRecent() {
  try {
    showRecent(await api.listJobs(RECENT_JOBS));
  } catch (error) {
    // The list is a convenience: it stays as it was until the service answers again.
    if (error.status === 401) askForKey();
  }
}

function download() {
  saveFile(new Blob([JSON.stringify(board.solution, null, 2)], { type: "application/json" }), `solution-${linkedJob()}.json`);
}

for (const button of byId("examples").querySelectorAll("button")) {
  button.addEventListener("click", reporting(() => api.readExample(button.value).then(solveFile)));
}
onNewKey(reporting(() => watchLinkedJob()));
byId("stop").addEventListener("click", reporting(() => api.cancelJob(linkedJob())));
byId("download").addEventListener("click", download);
addEventListener("hashchange", reporting(() => watchLinkedJob()));
setInterval(() => document.hidden || refreshRecent(), RECENT_REFRESH_MILLISECONDS);
reporting(watchLinkedJob)();

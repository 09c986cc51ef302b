// Connects the parts of the page. The address names the job on show.

import { Board } from "./board/board.js";
import * as api from "./common/api.js";
import { byId, saveFile } from "./common/dom.js";
import { onNewKey, reporting } from "./common/notices.js";
import { connectOutcome } from "./controls/outcome.js";
import { connectToolbar } from "./controls/toolbar.js";
import { offerHandout } from "./handout/handout.js";
import { keepVersions, openLinkedJob, showStart, solve } from "./jobs.js";
import { current } from "./plan/current.js";
import { watchAddresses } from "./sheet/addresses.js";
import { offerStart } from "./sheet/start.js";
import { Editor } from "./sidebar/editor.js";
import { watchRecent } from "./sidebar/recent.js";

const editor = new Editor({ onSolve: reporting(solveEditor), onFile: reporting(solveFile) });
new Board();
connectToolbar();
connectOutcome();
offerStart();
watchAddresses();
offerHandout();
keepVersions();
watchRecent();

async function solveEditor() {
  byId("solve").disabled = true;
  try {
    await solve(editor.body);
    editor.markSent();
  } catch (error) {
    if (!(error instanceof api.ApiError) || error.status === 401) throw error;
    // The plan on show would pass for this problem's.
    if (current.problem) showStart();
    editor.showFaults(error.faults.length ? error.faults : [{ detail: error.message }]);
  } finally {
    byId("solve").disabled = false;
  }
}

async function solveFile(file) {
  await editor.load(file);
  await solveEditor();
}

const showLinkedJob = reporting(() =>
  openLinkedJob((text) => {
    editor.offer(text);
    // On a phone the editor lies below the plan. Someone who is typing keeps the focus.
    scrollTo(0, 0);
    if (document.activeElement !== byId("problem")) document.querySelector("main").focus({ preventScroll: true });
  }),
);

for (const button of byId("examples").querySelectorAll("button")) {
  button.addEventListener("click", reporting(() => api.readExample(button.value).then(solveFile)));
}
byId("download").addEventListener("click", () => {
  saveFile(new Blob([JSON.stringify(current.solution, null, 2)], { type: "application/json" }), `solution-${current.job.id}.json`);
});
onNewKey(showLinkedJob);
addEventListener("hashchange", showLinkedJob);
showLinkedJob();

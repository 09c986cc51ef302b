// What is on show. Every part of the page reads it here, and hears when it changes.
//
// job:      the job in the address, without its solution
// problem:  as the API takes it, with the dispatcher's pins and added orders
// solution: the job's, or what the dispatcher has made of it
// plan:     the two joined, as plan.js describes
// isEdited: the solution is no longer the job's
// label:    what the dispatcher did last
// before:   the solution that was on show until then, if that has changed it
//
// Without `plan`, these make a version. Undo and redo step through the versions.

import { buildPlan } from "./plan.js";

const NOTHING = { job: null, problem: null, solution: null, isEdited: false, label: "", before: null };
const MOST_VERSIONS = 100;

export const current = { ...NOTHING, plan: null };

const listeners = [];
let [past, version, future] = [[], NOTHING, []];

/** `listener` gets `current`, and whether it is another plan altogether. */
export function onChange(listener) {
  listeners.push(listener);
}

/** Forgets all versions, and shows this problem, or nothing. */
export function open(problem = null) {
  [past, future] = [[], []];
  show({ ...NOTHING, problem }, true);
}

/** Changes the version on show, as a search does. */
export function amend(parts) {
  show({ ...version, ...parts });
}

/** Shows a new version, which can be undone. */
export function advance(parts) {
  [past, future] = [[...past, version].slice(-MOST_VERSIONS), []];
  show({ ...version, isEdited: true, before: parts.solution ? version.solution : null, ...parts });
}

export const toUndo = () => (past.length ? version : null);
export const toRedo = () => future.at(-1);

export function undo() {
  future.push(version);
  show(past.pop());
}

export function redo() {
  past.push(version);
  show(future.pop());
}

export const isRunning = (job) => job?.status === "queued" || job?.status === "running";

function show(next, isNew = false) {
  const { problem, solution, before } = (version = next);
  const isSame = problem === current.problem && solution === current.solution;
  const plan = isSame ? current.plan : solution && buildPlan(problem, solution, before?.tours);
  Object.assign(current, version, { plan });
  for (const listener of listeners) listener(current, isNew);
}

// What is on show. Every part of the page reads it here, and hears when it changes.
//
// job:      the job in the address, without its solution
// problem:  as the API takes it, with the dispatcher's pins and added orders
// solution: the job's, or what the dispatcher has made of it
// plan:     the two joined, as plan.js describes
// isEdited: the solution is no longer the job's
//
// All are null while there is nothing to show, and the last three until the job has a solution.

export const current = { job: null, problem: null, solution: null, plan: null, isEdited: false };

const listeners = [];

export function onChange(listener) {
  listeners.push(listener);
}

export function change(parts) {
  Object.assign(current, parts);
  for (const listener of listeners) listener(current);
}

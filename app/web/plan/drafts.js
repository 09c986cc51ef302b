// Keeps a job's edited plan in this browser, so that a reload loses nothing.

import { parseJson } from "../common/api.js";

const KEPT_MILLISECONDS = 7 * 24 * 3600 * 1000;

const answerTo = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

let database;

async function drafts() {
  if (!database) {
    const opening = indexedDB.open("tourwright");
    opening.onupgradeneeded = () => opening.result.createObjectStore("drafts").createIndex("saved", "saved");
    database = answerTo(opening);
  }
  return (await database).transaction("drafts", "readwrite").objectStore("drafts");
}

/** Rejects where the browser has no room, or stores nothing. */
export async function saveDraft({ job, problem, solution, isEdited }) {
  const store = await drafts();
  if (!isEdited) return answerTo(store.delete(job.id));
  return answerTo(store.put({ saved: Date.now(), text: JSON.stringify({ problem, solution }) }, job.id));
}

/** { problem, solution }, or null. Old drafts are erased on the way. */
export async function readDraft(jobId) {
  try {
    const store = await drafts();
    const expired = await answerTo(store.index("saved").getAllKeys(IDBKeyRange.upperBound(Date.now() - KEPT_MILLISECONDS)));
    for (const key of expired) store.delete(key);
    const draft = await answerTo(store.get(jobId));
    return draft ? parseJson(draft.text) : null;
  } catch {
    return null; // A browser that stores nothing has no draft.
  }
}

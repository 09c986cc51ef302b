// Starts jobs, and follows the one that the address names.

import * as api from "./common/api.js";
import { linkTo } from "./sidebar/recent.js";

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

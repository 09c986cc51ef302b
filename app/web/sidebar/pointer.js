// Finds the place in a JSON text that a JSON pointer (RFC 6901) names.

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\],:]|[^\s{}[\],:"]+/g;

/**
 * The {start, end} of the member that `pointer` names in the valid JSON `text`.
 * For a missing member it is the nearest parent's, and for the whole document null.
 */
export function locate(text, pointer) {
  const wanted = pointer.split("/").slice(1).map(unescapeStep);
  const path = []; // For each open bracket: an array's index, an object's key, or null before a key.
  let found = null;
  let depthFound = 0;
  for (const { 0: token, index: start } of text.matchAll(TOKEN)) {
    const last = path.length - 1;
    if (token === "}" || token === "]") path.pop();
    else if (token === ",") path[last] = typeof path[last] === "number" ? path[last] + 1 : null;
    else if (token !== ":") {
      if (path[last] === null) path[last] = JSON.parse(token);
      if (path.length >= depthFound && path.length && path.every((step, k) => `${step}` === wanted[k])) {
        found = { start: path.length > depthFound ? start : found.start, end: start + token.length };
        depthFound = path.length;
      }
      if (token === "{" || token === "[") path.push(token === "[" ? 0 : null);
    }
  }
  return found;
}

const unescapeStep = (step) => step.replaceAll("~1", "/").replaceAll("~0", "~");

// The service's public API. Addresses are relative, so the page also works under a proxy's prefix.

const KEY_ITEM = "tourwright-api-key";
const RETRY_MILLISECONDS = 1000;

/** A refusal by the service, or with status 0 no answer at all. */
export class ApiError extends Error {
  constructor(status, body) {
    super(body.detail ?? body.title ?? `The service answered with status ${status}.`);
    this.status = status;
    this.body = body;
    this.faults = body.errors ?? [];
  }
}

export const storedKey = () => sessionStorage.getItem(KEY_ITEM) ?? "";
export const storeKey = (key) => sessionStorage.setItem(KEY_ITEM, key);

export const readExample = (name) => request(`page/${name}.json`).then((answer) => answer.blob());
export const listJobs = (limit) => requestJson(`v1/jobs?limit=${limit}`).then(({ jobs }) => jobs);
export const submitJob = (body) => requestJson("v1/jobs", { method: "POST", body });
export const post = (path, body) => requestJson(path, { method: "POST", body: JSON.stringify(body) });
export const cancelJob = (id) => request(`${jobPath(id)}/cancel`, { method: "POST" });
export const readProblemText = (id, signal) =>
  request(`${jobPath(id)}/problem`, { signal }).then((answer) => answer.text());

/** Yields a job's events up to `done`. A broken stream yields `interrupted` and is opened again. */
export async function* followJob(id, signal) {
  while (true) {
    try {
      for await (const event of readEvents(await request(`${jobPath(id)}/events`, { signal }))) {
        yield event;
        if (event.name === "done") return;
      }
    } catch (error) {
      if (signal.aborted || (error.status >= 400 && error.status < 500)) throw error;
    }
    yield { name: "interrupted" };
    await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
  }
}

// EventSource cannot send the API key, so the stream is parsed here.
async function* readEvents(answer) {
  const reader = answer.body.pipeThrough(new TextDecoderStream()).getReader();
  let [unfinished, name, data] = ["", "", ""];
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (unfinished + chunk.value).split(/\r?\n/);
    unfinished = lines.pop();
    for (const line of lines) {
      if (line.startsWith("event:")) name = line.slice("event:".length).trim();
      else if (line.startsWith("data:")) data += line.slice("data:".length);
      else if (!line && data) {
        yield { name, data: parseJson(data) };
        data = "";
      }
    }
  }
}

const jobPath = (id) => `v1/jobs/${encodeURIComponent(id)}`;

export const requestJson = async (path, options) => parseJson(await (await request(path, options)).text());

/** `fetch` with the API key, which throws an ApiError unless it succeeds. A body is JSON or a FormData. */
export async function request(path, options = {}) {
  const headers = { ...options.headers };
  if (options.body && !(options.body instanceof FormData)) headers["Content-Type"] = "application/json";
  if (storedKey()) headers.Authorization = `Bearer ${storedKey()}`;
  const answer = await fetch(path, { ...options, headers }).catch(() => {
    throw new ApiError(0, { detail: "The service does not answer." });
  });
  if (!answer.ok) throw new ApiError(answer.status, await answer.json().catch(() => ({})));
  return answer;
}

/** Like JSON.parse, but 64-bit ids keep their digits, where the browser can do that. */
export function parseJson(text) {
  if (!JSON.rawJSON || !/[^\d.]\d{16}/.test(text)) return JSON.parse(text);
  return JSON.parse(text, (_, value, { source }) =>
    /^-?\d{16,}$/.test(source) ? JSON.rawJSON(source) : value,
  );
}

// Files that are dropped anywhere on the page.

const receivers = {};

/** `kind` is "problem" for JSON, or "sheets" for anything else. `receive` gets the list of files. */
export function onDrop(kind, receive) {
  receivers[kind] = receive;
}

async function kindOf(file) {
  const opening = await file.slice(0, 200).text();
  return /\.json$/i.test(file.name) || /^[\s\0\ufffd]*\{/.test(opening) ? "problem" : "sheets";
}

for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, async (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    const files = [...event.dataTransfer.files];
    if (type === "drop" && files.length) receivers[await kindOf(files[0])]?.(files);
  });
}

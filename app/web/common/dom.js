// Builds elements. Strings become text nodes, so no id or meta is ever read as markup.

export const byId = (id) => document.getElementById(id);

export function html(tag, attributes, ...children) {
  return build(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function fill(parent, ...children) {
  keepingFocus(parent, () => parent.replaceChildren(...present(children)));
}

/** Hands the focus on to whichever element has the same data-key after the `change`, or else to its data-heir or a parent. */
export function keepingFocus(parent, change) {
  const focused = parent.contains(document.activeElement) && document.activeElement;
  change();
  if (!focused || focused.isConnected) return;
  const keyed = (key) => key && parent.querySelector(`[data-key="${CSS.escape(key)}"]`);
  (keyed(focused.dataset.key) ?? keyed(focused.dataset.heir) ?? parent.closest("[tabindex]"))?.focus({ preventScroll: true });
}

export function saveFile(blob, name) {
  const link = html("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  URL.revokeObjectURL(link.href);
}

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    // The content security policy forbids the style attribute, but not the style object.
    else if (name === "style") Object.entries(value).forEach((pair) => element.style.setProperty(...pair));
    else element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

const present = (children) => children.flat(3).filter((child) => child != null && child !== false && child !== "");

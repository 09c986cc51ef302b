// What the browser keeps from one visit to the next. Where it refuses to, the page works on without.

export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(`tourwright-${name}`));
  } catch {
    return null;
  }
}

export function remember(name, value) {
  try {
    localStorage.setItem(`tourwright-${name}`, JSON.stringify(value));
  } catch {
    // Storage is full or turned off.
  }
}

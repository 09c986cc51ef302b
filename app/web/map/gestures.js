// Turns the mouse, fingers and keys on an element into pans, zooms and taps.

import { gap } from "./viewport.js";

const TAP_SLACK = 5;
const KEY_STEP = 60;
const WHEEL_RATE = 0.002;
const WHEEL_LINE = 30;

export const ZOOM_STEP = 1.6;

export function watchGestures(element, { pan, zoom, fit, tap, hover }) {
  const pointers = new Map();
  let travelled = 0;
  const at = (event) => [event.offsetX, event.offsetY];

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, at(event));
  });
  element.addEventListener("pointermove", (event) => {
    const [from, to] = [pointers.get(event.pointerId), at(event)];
    if (!from) return hover(to);
    pointers.set(event.pointerId, to);
    travelled += gap(from, to);
    const otherFinger = [...pointers.values()].find((position) => position !== to);
    if (otherFinger) zoom(gap(to, otherFinger) / Math.max(gap(from, otherFinger), 1), otherFinger);
    else if (travelled > TAP_SLACK) pan(to[0] - from[0], to[1] - from[1]);
  });
  element.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled <= TAP_SLACK) tap(at(event));
  });
  element.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  element.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? WHEEL_LINE : 1) * WHEEL_RATE), at(event));
  });

  const keys = {
    ArrowLeft: () => pan(KEY_STEP, 0),
    ArrowRight: () => pan(-KEY_STEP, 0),
    ArrowUp: () => pan(0, KEY_STEP),
    ArrowDown: () => pan(0, -KEY_STEP),
    "+": () => zoom(ZOOM_STEP),
    "=": () => zoom(ZOOM_STEP),
    "-": () => zoom(1 / ZOOM_STEP),
    0: fit,
    Enter: () => tap([element.clientWidth / 2, element.clientHeight / 2]),
  };
  element.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
}

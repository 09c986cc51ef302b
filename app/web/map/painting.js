// Paints a plan's tours and stops on a canvas.

import { whereabouts } from "../plan/whereabouts.js";
import { gap } from "./viewport.js";

const PIN_RADIUS = 9.5;
const DOT_RADIUS = 3;
const FADED = 0.16;
const ARROW_SPACING = 110;
const SHORTEST_LEG = 2;
const CROWDED_STOPS = 300;
const DENSE_STOPS = 2000;
const FEW_STOPS = 60;
const LABEL_OFFSETS = [[14, -11], [-14, -11], [14, 11], [-14, 11]];

/** `theme` holds the page's colours: surface, ink, muted, bad and warn. */
export function paintPlan(context, viewport, plan, { order, tour, isShown }, theme) {
  const unassigned = [...plan.orders.values()].filter((each) => each.unassigned).flatMap(({ stops }) => stops);
  const stops = [...plan.tours.flatMap(({ stops }) => stops), ...unassigned];
  const isFaded = (other) => (order ?? tour ? other !== tour : other && !isShown(other));
  const isChosen = (stop) => order && stop.order === order;
  context.lineJoin = context.lineCap = "round";

  // Among thousands of stops, faded tours would lie hidden under their own specks.
  const drawn = plan.tours.filter((each) => stops.length <= DENSE_STOPS || !isFaded(each));
  for (const each of drawn.sort((a, b) => isFaded(b) - isFaded(a))) {
    const isCrowded = (each === tour ? each.stops : stops).length > CROWDED_STOPS;
    context.globalAlpha = isFaded(each) ? FADED : isCrowded ? 0.5 : 0.9;
    paintPath(context, each.path.map((point) => viewport.toScreen(point)), each.colour, isCrowded);
  }

  const importance = (stop) =>
    isChosen(stop) ? 5 : isFaded(stop.tour) ? 0 : stop.violations.length || isMoved(stop) ? 4 : !stop.order ? 3 : stop.order.isSpare || stop.done ? 0.5 : !stop.tour ? 2 : 1;
  const marks = stops
    .filter(({ point }) => point && viewport.shows(point))
    .map((stop) => ({ stop, at: viewport.toScreen(stop.point), importance: importance(stop) }))
    .sort((a, b) => b.importance - a.importance);
  const unfaded = marks.filter(({ importance }) => importance > 0);
  const pins = spaceOut(unfaded);
  for (const mark of marks.filter((mark) => !pins.has(mark)).reverse()) {
    context.globalAlpha = mark.importance ? 1 : 2 * FADED;
    if (marks.length > DENSE_STOPS && mark.importance < 2) paintSpeck(context, mark, theme);
    else paintStop(context, mark, DOT_RADIUS, theme);
  }
  context.globalAlpha = 1;
  if (order) paintHalos(context, order.stops.filter(({ point }) => point).map(({ point }) => viewport.toScreen(point)), theme);
  for (const mark of [...pins].reverse()) paintStop(context, mark, PIN_RADIUS, theme);
  if (unfaded.length <= FEW_STOPS) paintPileCounts(context, unfaded, pins, theme);
  for (const each of plan.now == null ? [] : plan.tours.filter((other) => !isFaded(other))) {
    const { point } = whereabouts(each, plan);
    if (point) paintVehicle(context, viewport.toScreen(point), each.isOut ? theme.bad : each.colour, theme);
  }
}

const isMoved = ({ order, done }) => !done && ["moved", "added"].includes(order?.change?.kind);

/** A triangle that points at the place from above, so that it hides no stop there. */
function paintVehicle(context, [x, y], colour, theme) {
  context.beginPath();
  for (const [dx, dy] of [[0, 0], [-8, -17], [8, -17]]) context.lineTo(x + dx, y + dy);
  context.closePath();
  Object.assign(context, { fillStyle: colour, strokeStyle: theme.ink, lineWidth: 1.5 });
  context.fill();
  context.stroke();
}

/** Far quicker than a dot, and among thousands as good. */
function paintSpeck(context, { stop, at: [x, y] }, theme) {
  context.fillStyle = stop.tour?.colour ?? theme.warn;
  context.fillRect(Math.round(x) - 1, Math.round(y) - 1, 3, 3);
}

/** A pin says how many stops it hides, since no zoom parts those at the very same place. */
function paintPileCounts(context, marks, pins, theme) {
  const covered = marks.filter((mark) => !pins.has(mark) && mark.stop.order);
  Object.assign(context, { font: "600 10px system-ui, sans-serif", textAlign: "center", lineWidth: 3 });
  Object.assign(context, { fillStyle: theme.ink, strokeStyle: theme.surface });
  const isFree = (place) => [...pins].every(({ at }) => gap(at, place) > PIN_RADIUS + 6);
  for (const { at } of pins) {
    const count = covered.filter((other) => gap(other.at, at) < PIN_RADIUS - DOT_RADIUS).length;
    const place = count && LABEL_OFFSETS.map(([dx, dy]) => [at[0] + dx, at[1] + dy]).find(isFree);
    if (!place) continue;
    const label = [`+${count}`, place[0], place[1] + 3.5];
    context.strokeText(...label);
    context.fillText(...label);
  }
}

/** The marks that have room for a numbered pin, earlier ones first. The others become dots. */
function spaceOut(marks) {
  const spacing = (marks.length > CROWDED_STOPS ? 4 : 1.7) * PIN_RADIUS;
  const kept = [];
  for (const mark of marks) {
    const isNear = ({ at }) => (at[0] - mark.at[0]) ** 2 + (at[1] - mark.at[1]) ** 2 < spacing ** 2;
    if (!kept.some(isNear)) kept.push(mark);
  }
  return new Set(kept);
}

function paintPath(context, path, colour, isThin) {
  context.strokeStyle = colour;
  context.lineWidth = isThin ? 1 : 2;
  // A path that crosses itself is slow to stroke, and so are the thousands of tiny legs of a
  // street's geometry. Pieces as long as the arrows' spacing avoid both.
  let [last, length] = [path[0], 0];
  context.beginPath();
  for (const point of path) {
    const leg = gap(last, point);
    if (leg < SHORTEST_LEG) continue;
    if (!length) context.moveTo(...last);
    context.lineTo(...point);
    length += leg;
    if (length > ARROW_SPACING) {
      if (!isThin) traceArrow(context, last, point);
      context.stroke();
      context.beginPath();
      length = 0;
    }
    last = point;
  }
  context.stroke();
}

function traceArrow(context, [x0, y0], [x1, y1]) {
  const [x, y, heading] = [(x0 + x1) / 2, (y0 + y1) / 2, Math.atan2(y1 - y0, x1 - x0)];
  for (const angle of [heading - 0.55, heading + 0.55]) {
    context.moveTo(x, y);
    context.lineTo(x - 7 * Math.cos(angle), y - 7 * Math.sin(angle));
  }
}

function paintHalos(context, positions, theme) {
  context.strokeStyle = theme.ink;
  context.lineWidth = 2;
  for (const [x, y] of positions) {
    context.beginPath();
    context.arc(x, y, PIN_RADIUS + 6, 0, 2 * Math.PI);
    context.stroke();
  }
  context.setLineDash([2, 6]);
  context.beginPath();
  for (const [x, y] of positions) context.lineTo(x, y);
  context.stroke();
  context.setLineDash([]);
}

function paintStop(context, { stop, at: [x, y] }, radius, theme) {
  const isPin = radius === PIN_RADIUS;
  const isMuted = stop.type === "break" || stop.order?.isSpare || (stop.order && stop.done);
  const colour = isMuted ? theme.muted : !stop.order ? theme.ink : (stop.tour?.colour ?? theme.warn);
  const isHollow = stop.type === "pickup";
  if (stop.violations.length || isMoved(stop)) {
    context.beginPath();
    context.arc(x, y, radius * 1.25 + 2, 0, 2 * Math.PI);
    context.fillStyle = stop.violations.length ? theme.bad : theme.ink;
    context.fill();
  }
  context.beginPath();
  if (!stop.order) context.roundRect(x - 0.8 * radius, y - 0.8 * radius, 1.6 * radius, 1.6 * radius, radius / 4);
  else if (stop.tour) context.arc(x, y, isHollow ? radius - 0.5 : radius + 0.5, 0, 2 * Math.PI);
  else traceDiamond(context, x, y, 1.25 * radius);
  context.fillStyle = isHollow ? theme.surface : colour;
  context.strokeStyle = isHollow ? colour : theme.surface;
  context.lineWidth = isPin && isHollow ? 2 : 1;
  context.fill();
  context.stroke();
  if (!isPin || !stop.order) return;
  context.fillStyle = isHollow ? theme.ink : stop.tour && !isMuted ? "white" : theme.surface;
  context.font = `600 ${stop.number > 99 ? 8 : 10}px system-ui, sans-serif`;
  context.textAlign = "center";
  context.fillText(stop.number ?? (isMuted ? "" : "!"), x, y + 3.5, 1.7 * radius);
}

function traceDiamond(context, x, y, reach) {
  for (const [dx, dy] of [[0, -1], [1, 0], [0, 1], [-1, 0]]) context.lineTo(x + dx * reach, y + dy * reach);
  context.closePath();
}

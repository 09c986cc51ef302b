// Quotes, books and cancels orders.

import { keyOf, text } from "../common/units.js";
import { sameOrder } from "./acting.js";
import { isAboard } from "./moves.js";
import { Refusal, askQuotes, rearrange } from "./requests.js";

const MOST_SLOTS = 8;

/** The problem with this order, in place of any that has its id. */
export function withOrder(problem, order) {
  const isSame = ({ id }) => keyOf(id) === keyOf(order.id);
  const orders = problem.orders.some(isSame) ? problem.orders.map((each) => (isSame(each) ? order : each)) : [...problem.orders, order];
  return { ...problem, orders };
}

/** The quote for the order as it is, and then one for each slot in the rest of the day. */
export async function quoteOrder(state, order) {
  const { now, opens, closes, units } = state.plan;
  const from = Math.max(now ?? opens, opens);
  const times = closes > from ? units.ticks(from, closes, MOST_SLOTS).map(({ time }) => time) : [];
  const step = times[1] - times[0];
  const starts = step ? [times[0] - step, ...times].filter((time) => time + step > from && time < closes) : [];
  const slots = starts.map((time) => [time, time + step].map((end) => units.write(end)));
  const problem = withOrder(state.problem, order);
  const own = await askQuotes(state, problem, order, {});
  return [...own, ...(slots.length ? await askQuotes(state, problem, order, { slots }) : [])];
}

export async function bookOrder(state, order, { slot, tour }) {
  const last = order.delivery ? "delivery" : "pickup";
  const booked = slot ? { ...order, [last]: { ...order[last], time_windows: [slot] } } : order;
  const vehicle = { key: keyOf(tour.vehicle), source: { id: tour.vehicle } };
  const version = await rearrange(state, withOrder(state.problem, booked), keyOf(order.id), vehicle, tour.stops);
  return { ...version, label: `Booked ${text(order.id)} on ${text(tour.vehicle)}` };
}

export async function cancelOrder(state, shown) {
  const order = sameOrder(state.plan, shown);
  if (isAboard(order)) throw new Refusal(`${order.name} is aboard ${order.tour.name}, and has to be unloaded somewhere.`);
  if (order.stops.some(({ isPinned }) => isPinned)) throw new Refusal(`${order.name} is pinned. Unpin it first.`);
  const orders = state.problem.orders.filter(({ id }) => keyOf(id) !== order.key);
  return { ...(await rearrange(state, { ...state.problem, orders }, order.key)), label: `Cancelled ${order.name}` };
}

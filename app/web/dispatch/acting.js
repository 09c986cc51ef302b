// Runs the dispatcher's actions one after another, each on the plan that the last has left.

import { ApiError } from "../common/api.js";
import { reporting } from "../common/notices.js";
import { advance, current, isRunning, onChange } from "../plan/current.js";
import { Refusal } from "./requests.js";

let queue = Promise.resolve();
let listener = () => {};
let plansOpened = 0;
onChange((_, isNew) => (plansOpened += isNew));

/** `listen` gets { isBusy } as an action begins and ends, and { refusal } if it could not be done. */
export function onActing(listen) {
  listener = listen;
}

/**
 * `action` gets `current` and the `values`, and may give the parts of a new version.
 * Resolves to whether it was done.
 */
export function act(action, ...values) {
  const opened = plansOpened;
  return (queue = queue.then(async () => {
    const state = { ...current };
    if (!state.plan || opened !== plansOpened) return false;
    listener({ isBusy: true });
    try {
      if (isRunning(state.job)) throw new Refusal("The search is still running. Stop it, or wait for its end.");
      const parts = await action(state, ...values);
      if (parts && current.plan === state.plan) advance(parts);
      listener({});
      return true;
    } catch (error) {
      const isRefused = error instanceof Refusal || (error instanceof ApiError && error.status !== 401);
      listener({ refusal: isRefused && causeOf(error) });
      if (!isRefused) await reporting(() => Promise.reject(error))();
      return false;
    }
  }));
}

/** Without the pointers into a request that the dispatcher never saw. */
export const causeOf = (error) => error.faults?.[0]?.detail ?? error.message;

// An action is given the stop, order or vehicle that was on show when it was asked for.
// These find the same one in the plan that it runs on.

export function sameOrder({ orders }, { key, name }) {
  if (!orders.has(key)) throw new Refusal(`${name} is no longer in the plan.`);
  return orders.get(key);
}

export const sameStop = (plan, { order, type }) => sameOrder(plan, order).stops.findLast((stop) => stop.type === type);

export const sameVehicle = ({ tours, idle }, { key }) => [...tours, ...idle].find((vehicle) => vehicle.key === key);

// Tells the user what went wrong, and asks for the API key where that is the cause.

import { storeKey, storedKey } from "./api.js";
import { byId } from "./dom.js";

/** Wraps an action so that its failure is shown on the page. */
export function reporting(action) {
  return async (...values) => {
    try {
      await action(...values);
    } catch (error) {
      if (error.status === 401) {
        askForKey();
        byId("key").focus();
      } else {
        showNotice(error.message);
        byId("notice").scrollIntoView({ block: "nearest" });
      }
    }
  };
}

export function showNotice(message) {
  byId("notice").hidden = !message;
  if (byId("notice").textContent !== (message ?? "")) byId("notice").textContent = message ?? "";
}

export function askForKey() {
  byId("key-form").hidden = false;
  byId("key-form").classList.add("warn");
  byId("key-note").textContent = storedKey() ? "The service refused this key." : "This service needs a key.";
}

export function onNewKey(listener) {
  byId("key-form").addEventListener("submit", listener);
}

onNewKey((event) => {
  event.preventDefault();
  storeKey(byId("key").value.trim());
  byId("key-form").hidden = true;
});

// Who and where a stop is, as far as the problem says. Each is a text, or "".

import { text } from "../common/units.js";

// Keys of `meta`, the likeliest first. A sheet's columns keep their headers there.
const CUSTOMER = [/^(customer|client|recipient|consignee|kunde|cliente|klant)([ _-]?name)?$/i, /^(name|company|contact|nom|nombre|naam|firma)$/i];
const ADDRESS = [/^(address|adresse|anschrift|adres|direcci[oó]n)$/i];

export const customerOf = (stop) => metaValue(stop, CUSTOMER);

export const addressOf = (stop) => stop.source?.location?.address ?? stop.location?.address ?? metaValue(stop, ADDRESS);

export const whoAndWhere = (stop) => [customerOf(stop), addressOf(stop)].filter(Boolean).join(", ");

/** The entries of a meta but those that these stops show as their customer or address. */
export function otherMeta({ meta }, stops) {
  const shown = stops.flatMap((stop) => [customerOf(stop), addressOf(stop)]);
  const isShown = (key, value) => [...CUSTOMER, ...ADDRESS].some((pattern) => pattern.test(key.trim())) && shown.includes(text(value));
  return Object.entries(meta ?? {}).filter(([key, value]) => !isShown(key, value));
}

function metaValue({ source, order }, patterns) {
  const entries = [source?.meta, order?.source.meta].flatMap((meta) => Object.entries(meta ?? {}));
  for (const pattern of patterns) {
    const found = entries.find(([key, value]) => pattern.test(key.trim()) && value != null && value !== "");
    if (found) return text(found[1]);
  }
  return "";
}

// What a dispatcher can try for an order that is left out.

const ADVICE = {
  skills: "Give a vehicle the skills that it needs, or add one that has them.",
  capacity: "Split it into smaller orders, or add a larger vehicle.",
  time_window: "Agree on another time, or let a vehicle start earlier or finish later.",
  ride_time: "Allow a longer ride, or use a faster vehicle.",
  limit: "Raise a vehicle's limit, or add a vehicle that starts nearer.",
  unreachable: "Check its place on the map, and move it to a road that the vehicles may use.",
  no_room: "Agree on another time, add a vehicle, or unpin stops and improve the plan.",
  too_costly: "Raise its penalty, or move it to a vehicle to see what serving it costs.",
  relation: "Look at the orders that it is tied to: one of them is left out, or needs another vehicle.",
  not_loaded: "Add it again with a pickup at the depot, or add a vehicle.",
  address_not_found: "Correct the address, add its postcode and town, or give its coordinates.",
};

export function advice({ unassigned, pinnedTo }) {
  const pinned = pinnedTo && `Unpin it from ${pinnedTo}, so that other vehicles may take it.`;
  return [pinned, ADVICE[unassigned.reason]].filter(Boolean).join(" ");
}

export const mayFitAnotherTime = ({ unassigned }) => ["time_window", "no_room"].includes(unassigned?.reason);
export const mayFitAnotherVehicle = ({ unassigned }) => ["no_room", "not_loaded"].includes(unassigned?.reason);

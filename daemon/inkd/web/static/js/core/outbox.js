// Strokes that the daemon has yet to confirm. They outlive a lost link and a closed tab.
// Sending one twice does no harm, since the daemon knows it by its points and its time.

import { send } from "./connection.js";
import { emit, on } from "./state.js";
import { toast } from "./toast.js";

const PREFIX = "inkd-unsent-1:";
const MOST_IN_FLIGHT = 8;

export const unsent = new Map();
const inFlight = new Set();
const everSent = new Set();

export function post(stroke) {
  unsent.set(stroke.key, stroke);
  flush();
  withStorage((storage) => storage.setItem(PREFIX + stroke.key, JSON.stringify(stroke)));
  emit("outbox");
}

/** Take a stroke back, if the daemon cannot have it yet. */
export function recall(stroke) {
  if (everSent.has(stroke.key) || !unsent.has(stroke.key)) return false;
  settle(stroke);
  return true;
}

function flush() {
  for (const [key, stroke] of unsent) {
    if (inFlight.size >= MOST_IN_FLIGHT) break;
    if (!inFlight.has(key) && send({ type: "stroke", ...stroke })) {
      inFlight.add(key);
      everSent.add(key);
    }
  }
}

function settle({ key }) {
  for (const collection of [unsent, inFlight, everSent]) collection.delete(key);
  withStorage((storage) => storage.removeItem(PREFIX + key));
  flush();
  emit("outbox");
}

function withStorage(use) {
  try {
    use(localStorage);
  } catch {
    // It is full or forbidden. The strokes still wait in memory.
  }
}

withStorage((storage) => {
  const names = Object.keys(storage).filter((name) => name.startsWith(PREFIX));
  const strokes = names.map((name) => JSON.parse(storage.getItem(name)));
  for (const stroke of strokes.sort((a, b) => a.start - b.start)) unsent.set(stroke.key, stroke);
});

on("daemon:hello", () => {
  inFlight.clear();
  flush();
});
on("daemon:stored", settle);
on("daemon:refused", (refusal) => {
  if (!unsent.has(refusal.key)) return;
  settle(refusal);
  toast(`A stroke was refused: ${refusal.error}`);
});

// The things in the typeset result that can be pointed at, in reading order.
// An entry is { element, line, span, token, strokes }; a drawing has no token.

import { sourceId } from "../core/state.js";

export const entries = [];

export function entriesOn(strokes) {
  const ids = new Set(strokes);
  return entries.filter((entry) =>
    entry.strokes.some((id) => ids.has(id) || ids.has(sourceId(id))),
  );
}

export function selectionOf(chosen) {
  return { entries: chosen, strokes: [...new Set(chosen.flatMap((entry) => entry.strokes))] };
}

export const doubts = () => entries.filter((entry) => entry.token?.doubtful);

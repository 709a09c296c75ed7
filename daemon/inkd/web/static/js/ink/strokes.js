// Keeps the finished strokes on screen in step with the page.

import { byId } from "../core/dom.js";
import { unsent } from "../core/outbox.js";
import { on, sourceId, state } from "../core/state.js";
import { shapeOf } from "./shape.js";
import { fit, reveal, wantsFitting } from "./view.js";

/** Someone else's ink does not move the paper so soon after a touch. */
const STEADY_MS = 3000;

const layer = byId("strokes");
const shapes = new Map();
let stored = [];
let lit = new Set();

/** The stored strokes that are on screen. */
export const shownStrokes = () => stored;
export const fitAll = () => fit([...shapes.keys()]);

export function drawStrokes() {
  stored = storedToShow();
  const waiting = [...unsent.values()].filter(
    ({ page }) => page === state.pageId || (!page && state.following),
  );
  const wanted = new Set([...stored, ...waiting]);
  for (const [stroke, shape] of shapes) {
    if (!wanted.has(stroke)) {
      shape.remove();
      shapes.delete(stroke);
    }
  }
  for (const stroke of wanted) {
    if (!shapes.has(stroke)) shapes.set(stroke, layer.appendChild(shapeOf(stroke)));
  }
  colour();
}

function storedToShow() {
  const { reading, strokes, erasing } = state;
  const erasures = (reading?.fixes ?? []).filter(({ fix }) => fix.type === "erased");
  const erased = new Set(erasures.flatMap(({ fix }) => fix.strokes));
  for (const id of erased) erasing.delete(id);
  const present = [...strokes.values()].filter(({ id }) => !erased.has(id) && !erasing.has(id));
  if (!state.corrected || !reading) return present;
  const moved = new Map(reading.moved.map((stroke) => [stroke.id, stroke]));
  const read = new Set(reading.written);
  const corrected = reading.corrected.map((id) => moved.get(id) ?? strokes.get(id));
  return [...corrected.filter(Boolean), ...present.filter(({ id }) => !read.has(id))];
}

function colour() {
  const reading = state.corrected ? null : state.reading;
  const obeyed = (reading?.document.marks ?? []).filter((mark) =>
    ["applied", "waiting"].includes(mark.state),
  );
  const marks = new Set(obeyed.flatMap((mark) => mark.strokes));
  const kept = new Set(reading?.corrected.map(sourceId));
  const removed = new Set(reading?.written.filter((id) => !kept.has(id) && !marks.has(id)));
  for (const [stroke, { classList }] of shapes) {
    classList.toggle("mark", marks.has(stroke.id));
    classList.toggle("removed", removed.has(stroke.id));
    classList.toggle("unsent", !stroke.id && !state.online);
    classList.toggle("lit", lit.has(stroke.id));
  }
}

on("turned reading outbox link tool", drawStrokes);
on("turned", ({ begun }) => begun || fitAll());
on("loaded", fitAll);
on("ink", (strokes) => {
  drawStrokes();
  if (performance.now() - state.lastTouched > STEADY_MS && wantsFitting(strokes)) fitAll();
});
on("lit", (ids) => {
  lit = new Set([...ids, ...(state.corrected ? [] : [...ids].map(sourceId))]);
  colour();
});
on("selection", () => {
  const ids = new Set(state.selection?.strokes);
  reveal(stored.filter(({ id }) => ids.has(id)));
});

// Strokes that others are in the middle of: other browsers, and the daemon's devices.

import { byId } from "../core/dom.js";
import { on, state } from "../core/state.js";
import { pathsOf, shapeOf } from "./shape.js";

/** A pen that says nothing for so long has lost its link. */
const STALE_MS = 6000;
const SAME_POINT_MM = 0.002;

const pens = new Map();

function lift(name) {
  clearTimeout(pens.get(name)?.timer);
  pens.get(name)?.shape.remove();
  pens.delete(name);
}

on("daemon:pen", ({ pen: name, page, device, first, points }) => {
  if (first === 0) lift(name);
  const here = device ? state.page?.device === device : page === state.pageId;
  if (!points.length || !(here || pens.has(name))) return;
  const pen = pens.get(name) ?? { points: [], shape: shapeOf({ points: [] }) };
  pens.set(name, pen);
  pen.points.push(...points);
  pen.shape.replaceChildren(...pathsOf(pen));
  byId("wet").append(pen.shape);
  clearTimeout(pen.timer);
  pen.timer = setTimeout(lift, STALE_MS, name);
});

on("daemon:ink", ({ device, strokes }) => {
  lift(device);
  for (const [
    name,
    {
      points: [[x, y]],
    },
  ] of pens) {
    const isHere = ([otherX, otherY]) => Math.hypot(otherX - x, otherY - y) < SAME_POINT_MM;
    if (strokes.some((stroke) => isHere(stroke.points[0]))) lift(name);
  }
});

on("turned", ({ begun }) => begun || [...pens.keys()].forEach(lift));

// A stroke as SVG. Pressure shows as runs of different weight.

import { svg } from "../core/dom.js";

const PRESSURE_STEPS = 8;

export function shapeOf(stroke) {
  return svg("g", { class: "stroke" }, pathsOf(stroke));
}

export function pathsOf({ points, pressure }) {
  const runs = new Map();
  let previous = null;
  points.forEach((point, at) => {
    const step = Math.round((pressure?.[at] ?? 0.5) * PRESSURE_STEPS);
    const start = step === previous ? "" : `M${points[Math.max(at - 1, 0)]}`;
    runs.set(step, `${runs.get(step) ?? ""}${start}L${point}`);
    previous = step;
  });
  return [...runs].map(([step, d]) => {
    const path = svg("path", { d });
    path.style.setProperty("--weight", 0.45 + (1.1 * step) / PRESSURE_STEPS);
    return path;
  });
}

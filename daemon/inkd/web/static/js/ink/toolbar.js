// The tools, the switch between original and corrected ink, undo and zoom.

import { canUndo, undoLatest } from "../core/changes.js";
import { all, byId } from "../core/dom.js";
import { emit, on, state } from "../core/state.js";
import { fitAll } from "./strokes.js";
import { pan, sheet, zoom } from "./view.js";

const ZOOM_STEP = 1.4;
const ARROW_PIXELS = 60;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const buttons = all("button[data-tool]");

/** New ink belongs on the paper as it was written, so corrected ink can only be selected. */
export function chooseTool(tool, corrected = state.corrected && tool === "select") {
  Object.assign(state, { tool, corrected });
  sheet.dataset.tool = tool;
  for (const button of buttons) button.setAttribute("aria-pressed", button.dataset.tool === tool);
  byId("show-original").setAttribute("aria-pressed", !corrected);
  byId("show-corrected").setAttribute("aria-pressed", corrected);
  emit("tool");
}

export const showCorrected = (corrected) => chooseTool(corrected ? "select" : "pen", corrected);

for (const button of buttons) button.onclick = () => chooseTool(button.dataset.tool);
byId("show-original").onclick = () => showCorrected(false);
byId("show-corrected").onclick = () => showCorrected(true);
byId("undo").onclick = undoLatest;
byId("zoom-in").onclick = () => zoom(ZOOM_STEP);
byId("zoom-out").onclick = () => zoom(1 / ZOOM_STEP);
byId("zoom-fit").onclick = fitAll;

sheet.addEventListener("keydown", (event) => {
  if (!(event.key in ARROWS)) return;
  event.preventDefault();
  pan(...ARROWS[event.key].map((direction) => direction * ARROW_PIXELS));
});

on("undoable", () => (byId("undo").disabled = !canUndo()));
on("turned", () => state.pageId || chooseTool("pen"));
chooseTool("pen");

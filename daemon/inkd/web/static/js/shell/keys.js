// The keys that work anywhere on the page.

import { undoLatest } from "../core/changes.js";
import { byId } from "../core/dom.js";
import { select, state } from "../core/state.js";
import { chooseTool, showCorrected } from "../ink/toolbar.js";
import { nextDoubt } from "../review/stepping.js";

const press = (id) => () => byId(id).click();
const forOwner = (run) => () => state.kiosk || run();

const KEYS = {
  n: (event) => nextDoubt(event.shiftKey),
  p: () => chooseTool("pen"),
  e: () => chooseTool("eraser"),
  s: () => chooseTool("select"),
  o: () => showCorrected(!state.corrected),
  c: forOwner(press("copy")),
  "/": forOwner(press("open-library")),
  "+": press("zoom-in"),
  "=": press("zoom-in"),
  "-": press("zoom-out"),
  0: press("zoom-fit"),
  escape: () => select(null),
};

addEventListener("keydown", (event) => {
  if (
    event.altKey ||
    event.target.matches("input, select") ||
    document.querySelector("dialog[open]")
  )
    return;
  const key = event.key.toLowerCase();
  const isCommand = event.ctrlKey || event.metaKey;
  const run = isCommand ? key === "z" && !event.shiftKey && undoLatest : KEYS[key];
  if (!run) return;
  event.preventDefault();
  run(event);
});

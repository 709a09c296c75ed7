// A kiosk fills the screen, and tells the daemon that its visitor is still there.

import { send } from "../core/connection.js";
import { on, state } from "../core/state.js";
import { dismiss } from "../core/toast.js";
import { fitAll } from "../ink/strokes.js";
import { chooseTool } from "../ink/toolbar.js";

const SIGN_OF_LIFE_MS = 1000;

let lastSign = -Infinity;

function stir({ timeStamp }) {
  if (timeStamp - lastSign < SIGN_OF_LIFE_MS) return;
  lastSign = timeStamp;
  send({ type: "ping", active: true });
}

if (state.kiosk) {
  for (const name of ["pointerdown", "keydown"]) addEventListener(name, stir, true);
  addEventListener("contextmenu", (event) => event.preventDefault());
  // A browser allows it only after a touch. One that refuses stays as it is.
  addEventListener("click", () => {
    if (!document.fullscreenElement) document.documentElement.requestFullscreen?.().catch(() => {});
  });
  on("daemon:visitor", () => {
    dismiss();
    chooseTool("pen");
    fitAll();
  });
}

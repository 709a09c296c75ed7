// A passing notice, with at most one thing to do about it.

import { byId, html } from "./dom.js";

const SHORTEST_MS = 3500;
const MS_A_CHARACTER = 45;

const box = byId("toast");
let timer;

export function toast(text, action) {
  dismiss();
  box.append(text);
  if (action) {
    const click = () => {
      dismiss();
      action.run();
    };
    box.append(html("button", { click }, action.label));
  }
  box.showPopover?.(); // which lifts it above an open dialog
  timer = setTimeout(dismiss, SHORTEST_MS + MS_A_CHARACTER * text.length);
}

export const complain = (error) => toast(error.message);

export function dismiss() {
  clearTimeout(timer);
  box.togglePopover?.(false);
  box.replaceChildren();
}

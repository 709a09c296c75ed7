// This browser's settings. Each is the control of that name in the settings panel.

import { all, byId } from "./dom.js";
import { state } from "./state.js";

const STORED_AS = "inkd-preferences-1";
const darkSystem = matchMedia("(prefers-color-scheme: dark)");
const controls = all("[name]", byId("settings"));
const valueKey = (control) => (control.type === "checkbox" ? "checked" : "value");

export const preferences = { theme: "auto", finger: true, doubts: true };

export function prefer(name, value) {
  preferences[name] = value;
  show();
  try {
    localStorage.setItem(STORED_AS, JSON.stringify(preferences));
  } catch {
    // Then it holds until the page is closed.
  }
}

function show() {
  const { theme, doubts } = preferences;
  const root = document.documentElement;
  root.dataset.theme = theme !== "auto" ? theme : darkSystem.matches ? "dark" : "light";
  root.classList.toggle("marks-doubts", doubts);
  for (const control of controls) control[valueKey(control)] = preferences[control.name];
}

try {
  if (!state.kiosk) Object.assign(preferences, JSON.parse(localStorage.getItem(STORED_AS)));
} catch {
  // The defaults stand.
}
for (const control of controls) {
  control.addEventListener("change", () => prefer(control.name, control[valueKey(control)]));
}
darkSystem.addEventListener("change", show);
show();

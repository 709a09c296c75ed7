// Decides what each stylus, finger and mouse on the paper is doing, and ignores palms.

import { prefer, preferences } from "../core/preferences.js";
import { light, select, state } from "../core/state.js";
import { entryAt, Erasing, Panning, Selecting } from "./gestures.js";
import { onPaper, pan, sheet, zoom } from "./view.js";
import { Writing } from "./writing.js";

/** A fingertip is narrower than this on every screen that reports a size. */
const PALM_PIXELS = 90;
/** So long after a stylus was on or over the screen, a touch is the hand that holds it. */
const STYLUS_NEAR_MS = 1500;
/** A second finger so soon after the first means to move the paper. A later one is ignored. */
const PINCH_MS = 300;
const ERASER_END = 32;
const MIDDLE_BUTTON = 1;
const WHEEL_LINE_PIXELS = 16;
const ZOOM_A_WHEEL_PIXEL = 1.004;
const TOOLS = { pen: Writing, eraser: Erasing, select: Selecting };

/** The gesture in progress: { gesture, first event, latest event by pointer }. */
let active = null;
let stylusSeen = -Infinity;

const isPalm = (event) =>
  event.pointerType === "touch" && Math.max(event.width, event.height) > PALM_PIXELS;

function start(Gesture, ...events) {
  active?.gesture.cancel();
  const latest = new Map(events.map((event) => [event.pointerId, event]));
  active = { gesture: new Gesture(...events), first: events[0], latest };
  sheet.setPointerCapture(events.at(-1).pointerId);
}

function end(how) {
  const { gesture } = active;
  active = null;
  gesture[how]();
}

function noticeStylus(event) {
  if (event.pointerType !== "pen") return;
  // A kiosk's next visitor may have no stylus, and has no settings.
  if (stylusSeen < 0 && !state.kiosk) prefer("finger", false);
  stylusSeen = event.timeStamp;
}

function touchDown(event) {
  if (isPalm(event) || event.timeStamp - stylusSeen < STYLUS_NEAR_MS) return;
  if (!active) {
    start(preferences.finger || state.tool === "select" ? TOOLS[state.tool] : Panning, event);
  } else if (active.first.pointerType === "touch" && active.latest.size === 1) {
    const isSoon = event.timeStamp - active.first.timeStamp < PINCH_MS;
    if (isSoon || active.gesture instanceof Panning)
      start(Panning, ...active.latest.values(), event);
  }
}

sheet.addEventListener("pointerdown", (event) => {
  noticeStylus(event);
  state.lastTouched = performance.now();
  const closesEditor = state.selection && state.tool !== "select";
  select(null);
  if (closesEditor) return;
  if (event.pointerType === "touch") touchDown(event);
  else if (active && active.first.pointerType !== "touch") return;
  else if (event.buttons & ERASER_END && !state.corrected) start(Erasing, event);
  else if (event.button === MIDDLE_BUTTON) start(Panning, event);
  else if (event.button === 0) start(TOOLS[state.tool], event);
});

sheet.addEventListener("pointermove", (event) => {
  noticeStylus(event);
  if (active?.latest.has(event.pointerId)) {
    state.lastTouched = performance.now();
    active.latest.set(event.pointerId, event);
    if (isPalm(event))
      end("cancel"); // A palm lands with its edge, and then spreads.
    else active.gesture.move(event);
  } else if (!active && event.pointerType !== "touch") {
    light(entryAt(event)?.strokes);
  }
});

sheet.addEventListener("pointerup", (event) => {
  noticeStylus(event);
  if (active?.latest.has(event.pointerId)) end("finish");
});

// The system cancels a touch that it takes for a palm. What a stylus wrote until then is kept.
sheet.addEventListener("pointercancel", (event) => {
  if (active?.latest.has(event.pointerId)) end(event.pointerType === "touch" ? "cancel" : "finish");
});

sheet.addEventListener("pointerleave", () => light(null));
sheet.addEventListener("contextmenu", (event) => event.preventDefault());

function wheel(event) {
  event.preventDefault();
  if (active) return;
  const unit = event.deltaMode ? WHEEL_LINE_PIXELS : 1;
  if (event.ctrlKey) zoom(ZOOM_A_WHEEL_PIXEL ** (-event.deltaY * unit), onPaper(event));
  else pan(event.deltaX * unit, event.deltaY * unit);
}

sheet.addEventListener("wheel", wheel, { passive: false });

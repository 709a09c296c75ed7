// Which part of the endless paper is in sight.

import { byId, clamp, setAttributes } from "../core/dom.js";
import { state } from "../core/state.js";
import { boxOfAll, distanceToBox } from "./geometry.js";

/** Every browser begins with the width of A4, so that they all see the same whiteboard. */
const WHITEBOARD_MM = 210;
const NARROWEST_DEVICE_MM = 130;
const MARGIN_SHARE = 0.08;
const MOST_ZOOM = 20;
const NIB_MM = 0.5;

export const sheet = byId("sheet");
const view = { left: 0, top: 0, width: WHITEBOARD_MM };
let fittedWidth = WHITEBOARD_MM;
let chosenByHand = false;

const bounds = () => byId("paper").getBoundingClientRect();
const aspect = () => bounds().height / bounds().width || 1;
export const mmAPixel = () => view.width / (bounds().width || 1);

export function onPaper({ clientX, clientY }) {
  const { left, top, width } = bounds();
  const scale = view.width / width;
  return [view.left + (clientX - left) * scale, view.top + (clientY - top) * scale];
}

export function pan(rightPixels, downPixels) {
  view.left += rightPixels * mmAPixel();
  view.top += downPixels * mmAPixel();
  chosenByHand = true;
  draw();
}

export function zoom(factor, [x, y] = centre()) {
  const width = clamp(view.width / factor, fittedWidth / MOST_ZOOM, fittedWidth * MOST_ZOOM);
  const share = width / view.width;
  Object.assign(view, {
    left: x - (x - view.left) * share,
    top: y - (y - view.top) * share,
    width,
  });
  chosenByHand = true;
  draw();
}

export function fit(strokes) {
  Object.assign(view, { left: 0, top: 0, width: WHITEBOARD_MM });
  const isWhiteboard = !state.page || state.page.device === state.whiteboard;
  if (strokes.length && !(isWhiteboard && inSight(strokes))) {
    const { left, top, right, bottom } = boxOfAll(strokes);
    const needed = Math.max(right - left, (bottom - top) / aspect()) * (1 + 2 * MARGIN_SHARE);
    // An uploaded file may be in any unit, so only its own ink gives it a size.
    const least = isWhiteboard ? WHITEBOARD_MM : state.page.device ? NARROWEST_DEVICE_MM : 0;
    view.width = Math.max(needed, least) || WHITEBOARD_MM;
    view.left = left - MARGIN_SHARE * view.width * 0.85;
    view.top = top - MARGIN_SHARE * view.width * Math.min(aspect(), 1) * 0.85;
  }
  fittedWidth = view.width;
  chosenByHand = false;
  draw();
}

/** Whether new ink lies outside a view that nobody has chosen. */
export const wantsFitting = (strokes) => !chosenByHand && strokes.length > 0 && !inSight(strokes);

export function reveal(strokes) {
  if (!strokes.length || inSight(strokes)) return;
  const { left, top, right, bottom } = boxOfAll(strokes);
  const [x, y] = centre();
  pan(((left + right) / 2 - x) / mmAPixel(), ((top + bottom) / 2 - y) / mmAPixel());
}

function centre() {
  return [view.left + view.width / 2, view.top + (view.width * aspect()) / 2];
}

function inSight(strokes) {
  const ink = boxOfAll(strokes);
  const seen = { ...view, right: view.left + view.width, bottom: view.top + view.width * aspect() };
  return !distanceToBox([ink.left, ink.top], seen) && !distanceToBox([ink.right, ink.bottom], seen);
}

function draw() {
  const { left, top, width } = view;
  const height = width * aspect();
  sheet.setAttribute("viewBox", `${left} ${top} ${width} ${height}`);
  setAttributes(byId("ruling"), { x: left, y: top, width, height });
  const pitch = 10 * 2 ** Math.round(Math.log2(width / WHITEBOARD_MM));
  setAttributes(byId("dots"), { width: pitch, height: pitch });
  const nib = (NIB_MM * fittedWidth) / WHITEBOARD_MM / mmAPixel();
  sheet.style.setProperty("--nib", `${clamp(nib, 1.6, 5)}px`);
}

new ResizeObserver(draw).observe(byId("paper"));
draw();

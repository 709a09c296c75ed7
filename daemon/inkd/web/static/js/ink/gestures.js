// What a drag does besides writing: erase, select, or move the paper.
// Like Writing, each has move, finish and cancel.

import { apply } from "../core/changes.js";
import { byId, setAttributes } from "../core/dom.js";
import { light, select, sourceId, state } from "../core/state.js";
import { complain } from "../core/toast.js";
import { entriesOn, selectionOf } from "../review/entries.js";
import { boxAround, liesMostlyIn, strokesNear } from "./geometry.js";
import { drawStrokes, shownStrokes } from "./strokes.js";
import { mmAPixel, onPaper, pan, zoom } from "./view.js";

const ERASER_PIXELS = 8;
const POINTING_PIXELS = 14;
const DRAG_PIXELS = 6;

/** The word, symbol or drawing whose ink is under the pointer. */
export function entryAt(event) {
  const [stroke] = strokesNear(shownStrokes(), onPaper(event), POINTING_PIXELS * mmAPixel());
  return stroke && entriesOn([stroke.id])[0];
}

export class Erasing {
  constructor(event) {
    this.ids = [];
    this.at = onPaper(event);
    this.move(event);
  }

  move(event) {
    const [[x0, y0], [x1, y1]] = [this.at, onPaper(event)];
    const reach = ERASER_PIXELS * mmAPixel();
    const steps = Math.ceil(Math.hypot(x1 - x0, y1 - y0) / reach) || 1;
    for (let step = 1; step <= steps; step++) {
      const point = [x0 + ((x1 - x0) * step) / steps, y0 + ((y1 - y0) * step) / steps];
      for (const { id } of strokesNear(shownStrokes(), point, reach)) {
        if (!state.erasing.has(id)) this.ids.push(id);
        state.erasing.add(id);
      }
    }
    this.at = [x1, y1];
    drawStrokes();
  }

  finish() {
    if (!this.ids.length) return;
    apply([{ type: "erased", strokes: this.ids }]).catch((error) => {
      complain(error);
      this.cancel();
    });
  }

  cancel() {
    for (const id of this.ids) state.erasing.delete(id);
    drawStrokes();
  }
}

export class Selecting {
  constructor(event) {
    this.from = onPaper(event);
    this.entry = entryAt(event);
    this.boxed = null;
  }

  move(event) {
    const box = boxAround([this.from, onPaper(event)]);
    const [width, height] = [box.right - box.left, box.bottom - box.top];
    if (!this.boxed && Math.hypot(width, height) < DRAG_PIXELS * mmAPixel()) return;
    setAttributes(byId("marquee"), { x: box.left, y: box.top, width, height });
    const inside = new Set(
      shownStrokes()
        .filter((one) => liesMostlyIn(one, box))
        .map(({ id }) => id),
    );
    this.boxed = (state.reading?.corrected ?? []).filter(
      (id) => inside.has(id) || inside.has(sourceId(id)),
    );
    light(this.boxed);
  }

  finish() {
    this.cancel();
    const { boxed, entry } = this;
    if (boxed?.length) select({ entries: entriesOn(boxed), strokes: boxed, boxed: true });
    else if (entry && !boxed) select(selectionOf([entry]));
  }

  cancel() {
    setAttributes(byId("marquee"), { width: 0, height: 0 });
    light(null);
  }
}

/** One pointer drags the paper, and two also pinch it. */
export class Panning {
  constructor(...events) {
    this.pointers = new Map(events.map((event) => [event.pointerId, event]));
  }

  move(event) {
    const before = this.grip();
    this.pointers.set(event.pointerId, event);
    const after = this.grip();
    pan(before.clientX - after.clientX, before.clientY - after.clientY);
    if (before.span && after.span) zoom(after.span / before.span, onPaper(after));
  }

  grip() {
    const [a, b = a] = this.pointers.values();
    return {
      clientX: (a.clientX + b.clientX) / 2,
      clientY: (a.clientY + b.clientY) / 2,
      span: Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY),
    };
  }

  finish() {}

  cancel() {}
}

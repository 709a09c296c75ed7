// The pen: one stroke, shown to the others while it is written and posted when it ends.

import { addFix, remember } from "../core/changes.js";
import { send } from "../core/connection.js";
import { byId } from "../core/dom.js";
import { post, recall, unsent } from "../core/outbox.js";
import { state } from "../core/state.js";
import { pathsOf, shapeOf } from "./shape.js";
import { onPaper } from "./view.js";

const SHARING_MS = 17;
/** A longer stroke goes on as a new one, which keeps each within the daemon's limit. */
const MOST_POINTS = 5000;

const rounded = (value) => Math.round(value * 1000) / 1000;

export class Writing {
  constructor(event) {
    this.begin(event);
  }

  begin(event) {
    const key = crypto.getRandomValues(new Uint32Array(2)).join("-");
    const pressure = event.pointerType === "pen" ? [] : null;
    this.stroke = { key, page: state.pageId, start: Date.now(), points: [], offsets: [], pressure };
    this.began = event.timeStamp;
    this.shared = 0;
    this.shape = byId("wet").appendChild(shapeOf(this.stroke));
    this.add(event);
    this.show();
  }

  move(event) {
    const samples = event.getCoalescedEvents?.() ?? [];
    for (const sample of samples.length ? samples : [event]) this.add(sample);
    this.show();
    if (this.stroke.points.length >= MOST_POINTS) {
      this.finish();
      this.begin(event);
    }
  }

  finish() {
    const { stroke } = this;
    this.share();
    post(stroke);
    this.shape.remove();
    remember(() => takeBack(stroke));
  }

  cancel() {
    this.stroke.points = [];
    this.shared = 0;
    this.share();
    this.shape.remove();
  }

  add(event) {
    const { points, offsets, pressure } = this.stroke;
    const point = onPaper(event).map(rounded);
    if (String(point) === String(points.at(-1))) return;
    points.push(point);
    offsets.push(Math.max(Math.round(event.timeStamp - this.began), offsets.at(-1) ?? 0));
    pressure?.push(rounded(event.pressure));
  }

  show() {
    this.shape.replaceChildren(...pathsOf(this.stroke));
    this.timer ??= setTimeout(() => this.share(), SHARING_MS);
  }

  share() {
    const { key, page, points } = this.stroke;
    clearTimeout(this.timer);
    this.timer = null;
    send({ type: "pen", pen: key, page, first: this.shared, points: points.slice(this.shared) });
    this.shared = points.length;
  }
}

async function takeBack(stroke) {
  if (recall(stroke)) return;
  if (unsent.has(stroke.key)) throw new Error("That stroke is still on its way. Try again.");
  const stored = [...state.strokes.values()].find(
    ({ start, points }) => start === stroke.start && String(points[0]) === String(stroke.points[0]),
  );
  if (stored) await addFix({ type: "erased", strokes: [stored.id] });
}

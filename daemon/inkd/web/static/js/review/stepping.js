// Pointing at tokens and stepping through them, by pointer or by keyboard.

import { byId, clamp, counted } from "../core/dom.js";
import { light, on, select, state } from "../core/state.js";
import { toast } from "../core/toast.js";
import { distanceToBox } from "../ink/geometry.js";
import { doubts, entries, entriesOn, selectionOf } from "./entries.js";
import { typeset } from "./typeset.js";

/** A superscript is smaller than a fingertip, so a tap beside a token counts too. */
const NEAR_PIXELS = 16;

/** The place in the result is kept as ink, which outlasts each new reading. */
let place = [];
/** Where a selection by Shift and the arrows began. */
let anchor = null;
/** A line that a search has found, until its page is on screen. */
let sought = null;

const position = () => entries.indexOf(entriesOn(place)[0]);

export function nextDoubt(backward = false) {
  const here = position();
  const ordered = backward ? doubts().reverse() : doubts();
  const isBeyond = (entry) => (entries.indexOf(entry) - here) * (backward ? -1 : 1) > 0;
  const next = ordered.find(isBeyond) ?? ordered[0];
  if (next) open(next);
  else toast("Nothing on this page is in doubt.");
}

export function seek(page, line) {
  sought = { page, line };
  showSought();
}

function showSought() {
  if (!sought || sought.page !== state.reading?.id) return;
  const found = entries.filter(({ line }) => line.number === sought.line);
  sought = null;
  if (!found.length) return;
  moveTo(found[0]);
  light(selectionOf(found).strokes);
}

export function focusPlace() {
  const entry = entries[Math.max(position(), 0)];
  entry?.element.focus({ preventScroll: true });
}

function moveTo(entry) {
  place = entry.strokes;
  offerTabStop();
  entry.element.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** The whole result is one stop for the Tab key. */
function offerTabStop() {
  const here = Math.max(position(), 0);
  entries.forEach(({ element }, at) => element.setAttribute("tabindex", at === here ? 0 : -1));
}

function rangeTo(entry, from) {
  const ends = [entries.indexOf(entry), entries.indexOf(entriesOn(from ?? [])[0] ?? entry)];
  return selectionOf(entries.slice(Math.min(...ends), Math.max(...ends) + 1));
}

function open(entry, from) {
  moveTo(entry);
  anchor = null;
  select(rangeTo(entry, from));
}

function entryNear(event) {
  const hit = event.target.closest(".token");
  if (hit) return entries.find(({ element }) => element === hit);
  let [nearest, least] = [null, NEAR_PIXELS];
  for (const entry of entries) {
    const box = entry.element.getBoundingClientRect();
    const distance = distanceToBox([event.clientX, event.clientY], box);
    if (distance <= least) [nearest, least] = [entry, distance];
  }
  return nearest;
}

function onNextLine(here, direction) {
  const { number } = entries[here].line;
  const beyond = entries.filter(({ line }) => (line.number - number) * direction > 0);
  const line = beyond.at(direction > 0 ? 0 : -1)?.line;
  return line ? entries.findIndex((entry) => entry.line === line) : here;
}

typeset.addEventListener("click", (event) => {
  const entry = entryNear(event);
  if (entry) open(entry, event.shiftKey ? place : null);
});

typeset.addEventListener("keydown", (event) => {
  const here = entries.findIndex(({ element }) => element === event.target);
  if (here < 0 || event.altKey) return;
  if (event.key === "Enter" || event.key === " ") {
    event.preventDefault();
    return open(entries[here], anchor);
  }
  const target = {
    ArrowLeft: here - 1,
    ArrowRight: here + 1,
    ArrowUp: onNextLine(here, -1),
    ArrowDown: onNextLine(here, 1),
    Home: 0,
    End: entries.length,
  }[event.key];
  if (target === undefined) return;
  event.preventDefault();
  anchor = event.shiftKey ? (anchor ?? entries[here].strokes) : null;
  const entry = entries[clamp(target, 0, entries.length - 1)];
  moveTo(entry);
  focusPlace();
  light(rangeTo(entry, anchor).strokes);
});

typeset.addEventListener("pointerover", ({ target }) => {
  const hit = target.closest(".token");
  light(entries.find(({ element }) => element === hit)?.strokes);
});
typeset.addEventListener("focusin", ({ target }) => {
  light(entries.find(({ element }) => element === target)?.strokes);
});
for (const name of ["pointerleave", "focusout"]) typeset.addEventListener(name, () => light(null));

byId("next-doubt").onclick = () => nextDoubt();

on("reading", showSought);
on("selection", () => {
  if (state.selection?.entries.length === 1) place = state.selection.strokes;
});

on("typeset", ({ hadFocus }) => {
  offerTabStop();
  light(null);
  if (hadFocus) focusPlace();
  const count = doubts().length;
  Object.assign(byId("next-doubt"), {
    hidden: !count,
    textContent: `${counted(count, "doubt")} ›`,
  });
});

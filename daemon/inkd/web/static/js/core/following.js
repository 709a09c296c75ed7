// Which page is on screen, and keeping its ink and its reading up to date.

import { api, pagePath } from "./api.js";
import { send } from "./connection.js";
import { unsent } from "./outbox.js";
import { emit, on, select, state } from "./state.js";
import { complain, toast } from "./toast.js";

/** For so long after a touch, ink on another page does not take the screen away. */
const BUSY_MS = 10_000;

let latest = null;
let loading = 0;

export const linkTo = (id) => `#page=${encodeURIComponent(id)}`;
const linkedPage = () => new URLSearchParams(location.hash.slice(1)).get("page");

export function follow(id = latest) {
  history.replaceState(null, "", location.pathname);
  state.following = true;
  show(id);
}

/** `begun` says that the blank sheet on screen has just become this page. */
function show(id, begun = false) {
  const turned = id !== state.pageId;
  if (turned) {
    Object.assign(state, { pageId: id, page: null, reading: null });
    state.strokes = new Map();
    state.erasing.clear();
    select(null);
    emit("turned", { begun });
    emit("reading");
  }
  emit("page");
  send({ type: "watch", page: id });
  if (id) loadInk(id, begun || !turned);
}

async function loadInk(id, keepView) {
  loading += 1;
  try {
    const { strokes, ...page } = await api("GET", `${pagePath(id)}/ink`);
    if (id !== state.pageId) return;
    state.page = page;
    addStrokes(strokes);
    emit("page");
    if (!keepView) emit("loaded");
  } catch (error) {
    if (id !== state.pageId || state.kiosk) return;
    complain(error);
    if (error.status === 404) follow(id === latest ? null : latest);
  } finally {
    loading -= 1;
  }
}

function addStrokes(strokes) {
  for (const stroke of strokes) {
    if (!state.strokes.has(stroke.id)) state.strokes.set(stroke.id, stroke);
  }
  emit("ink", strokes);
}

function isBusy() {
  return Boolean(state.selection) || performance.now() - state.lastTouched < BUSY_MS;
}

function showLinked() {
  if (!linkedPage() || state.kiosk) return follow();
  state.following = false;
  show(linkedPage());
}

addEventListener("hashchange", showLinked);

on("daemon:hello", (hello) => {
  latest = hello.page;
  state.whiteboard = hello.whiteboard;
  if (state.kiosk) show(latest);
  else if (linkedPage()) showLinked();
  else if (unsent.size) show(state.pageId ?? [...unsent.values()].at(-1).page);
  else show(isBusy() ? state.pageId : latest);
});

on("daemon:ink", ({ page, device, strokes }) => {
  latest = page;
  if (page !== state.pageId && state.following) {
    const begun = !state.pageId && device === state.whiteboard;
    if (begun || !isBusy()) show(page, begun);
  }
  if (page === state.pageId) addStrokes(strokes);
});

// A stroke that was sent again brings no ink event, and its receipt alone tells where it is.
on("daemon:stored", ({ page }) => {
  if (page && !state.pageId && !unsent.size && isBusy()) show(page, true);
});

on("daemon:reading", (reading) => {
  if (reading.id !== state.pageId) return;
  const { id, notebook, name, device } = reading;
  Object.assign(state, { reading, page: { id, notebook, name, device } });
  if (!loading && reading.written.some((one) => !state.strokes.has(one))) loadInk(id, true);
  emit("reading");
  emit("page");
});

on("daemon:refused", ({ page, error }) => page && state.page?.id === page && toast(error));

on("daemon:ended", ({ device }) => {
  if (device !== state.whiteboard) return;
  latest = null;
  if (state.following && state.page?.device === device) show(null);
});

on("daemon:visitor", () => {
  latest = null;
  state.lastTouched = -Infinity;
  show(null);
});

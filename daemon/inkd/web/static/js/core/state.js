// What the page knows, and the events by which its parts hear of a change.

export const state = {
  kiosk: document.documentElement.classList.contains("kiosk"),
  online: false,
  /** The name of the device that browsers write as. */
  whiteboard: "whiteboard",
  /** The id of the page on screen. null is a blank sheet. */
  pageId: null,
  /** Its notebook, name and device, once they are known. */
  page: null,
  /** Whether the screen goes to whichever page is being written. */
  following: true,
  /** The page's stored strokes by id, and the ids of those that are being erased. */
  strokes: new Map(),
  erasing: new Set(),
  reading: null,
  tool: "pen",
  corrected: false,
  /** What the editor is open on: { entries, strokes, boxed }. */
  selection: null,
  lastTouched: -Infinity,
};

const listeners = new Map();

/** `names` are separated by spaces. What the daemon sends arrives as "daemon:" and its type. */
export function on(names, listener) {
  for (const name of names.split(" ")) {
    listeners.set(name, [...(listeners.get(name) ?? []), listener]);
  }
}

export function emit(name, detail) {
  for (const listener of listeners.get(name) ?? []) listener(detail);
}

/** A proofreading mark can cut a stroke into pieces, whose ids are "source:offset". */
export const sourceId = (id) => id.split(":")[0];

/** Light these strokes and their tokens; with none, go back to the selection. */
export function light(strokes) {
  emit("lit", new Set(strokes ?? state.selection?.strokes));
}

export function select(selection) {
  state.selection = selection;
  emit("selection");
  light(null);
}

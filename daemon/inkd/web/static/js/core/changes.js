// Fixes and erasures, and the stack of what this browser can undo.

import { api, pagePath } from "./api.js";
import { emit, on, state } from "./state.js";
import { complain, dismiss, toast } from "./toast.js";

let undoable = [];

export const canUndo = () => undoable.length > 0;

export function remember(undo) {
  undoable.push(undo);
  emit("undoable");
}

export function undoLatest() {
  dismiss();
  if (canUndo()) run(undoable.at(-1));
}

async function run(undo) {
  const stack = undoable;
  stack.splice(stack.indexOf(undo), 1);
  try {
    await undo();
  } catch (error) {
    if (!error.status) stack.push(undo); // It can be tried again when the link is back.
    complain(error);
  }
  emit("undoable");
}

export async function addFix(fix, page = state.pageId) {
  return (await api("POST", `${pagePath(page)}/fixes`, fix)).number;
}

export async function removeFix(number, page = state.pageId) {
  const { fix } = await api("DELETE", `${pagePath(page)}/fixes/${number}`);
  for (const id of fix.strokes ?? []) state.erasing.delete(id);
  undoable = undoable.filter((undo) => !undo.numbers?.includes(number));
  emit("undoable");
}

/** Journal the fixes as one step that can be undone: all of them, or none. */
export async function apply(fixes, notice) {
  const [page, numbers] = [state.pageId, []];
  const journalled = (async () => {
    for (const fix of fixes) numbers.unshift(await addFix(fix, page));
  })();
  const undo = async () => {
    await journalled.catch(() => {});
    for (const number of numbers) await removeFix(number, page);
  };
  // At once, or a quick Ctrl+Z would take back the step before this one.
  remember(Object.assign(undo, { numbers }));
  try {
    await journalled;
  } catch (error) {
    if (undoable.includes(undo)) await run(undo);
    throw error;
  }
  if (notice) toast(notice, { label: "Undo", run: () => undoable.includes(undo) && run(undo) });
}

on("turned", ({ begun }) => {
  if (!begun) undoable = [];
  emit("undoable");
});

// The editor of a selection: pick an alternative, type the right text, or say what kind it is.

import { apply } from "../core/changes.js";
import { all, byId, clamp, html } from "../core/dom.js";
import { on, select, state } from "../core/state.js";
import { complain, dismiss } from "../core/toast.js";
import { entriesOn, selectionOf } from "./entries.js";
import { mathFrom } from "./mathml.js";
import { focusPlace } from "./stepping.js";

const MOST_ALTERNATIVES = 5;
const GAP_PIXELS = 10;

const editor = byId("editor");
const typed = byId("typed");
const kindButtons = all("[data-kind]", editor);
let byKeyboard = false;

const isMath = ({ entries }) =>
  entries.length > 0 && entries.every(({ span }) => span.kind === "math");
/** A single token stands for its line when it comes to kinds; a range or a box, for itself. */
const wholeLine = ({ entries, boxed }) => (entries.length === 1 && !boxed ? entries[0].line : null);

function open(selection) {
  const token = wholeLine(selection) && selection.entries[0].token;
  const labels = token ? [token, ...token.alternatives.slice(0, MOST_ALTERNATIVES)] : [];
  const choices = labels
    .filter(({ text }) => text)
    .map(({ text }, at) => choice(text, at, selection));
  byId("choices").replaceChildren(...choices);

  const prompt = isMath(selection) ? "Or type its LaTeX" : "Or type the right text";
  typed.placeholder = selection.boxed ? "This symbol's LaTeX, such as \\aleph" : prompt;
  typed.setAttribute("aria-label", typed.placeholder);
  typed.value = byId("editor-error").textContent = "";
  byId("submit-typed").textContent = selection.boxed ? "Teach" : "Fix";
  byId("typing").hidden = !selection.boxed && !selection.entries.some((entry) => entry.token);
  byId("drop-token").hidden = !token;

  byId("kind-scope").textContent = wholeLine(selection) ? "Line" : "Read as";
  const spans = wholeLine(selection)?.spans ?? selection.entries.map((entry) => entry.span);
  const kinds = new Set(
    spans.map((span) => (span.kind === "ink" && !span.reason ? "drawing" : span.kind)),
  );
  for (const button of kindButtons) {
    button.setAttribute("aria-pressed", kinds.size === 1 && kinds.has(button.dataset.kind));
  }

  dismiss(); // On a phone a notice would cover the editor.
  editor.hidden = false;
  placeBeside(selection.entries.at(-1)?.element ?? byId("result-heading"));
  (choices[0] ?? (byId("typing").hidden ? kindButtons[0] : typed)).focus({ preventScroll: true });
}

/** The first choice is the present reading: picking it says that it is right. */
function choice(text, at, selection) {
  const mathml = isMath(selection) && state.reading.symbols[text];
  const attributes = {
    class: !at && "current",
    title: at ? text : `Keep ${text}`,
    "aria-label": at ? text : `Keep ${text}`,
    click: () => setText(text).catch(complain),
  };
  const glyph = typeof mathml === "string" ? mathFrom(`<math>${mathml}</math>`) : text;
  return html(
    "button",
    attributes,
    html("kbd", {}, at ? `${at}` : "↵"),
    html("span", { class: "glyph" }, glyph),
  );
}

function placeBeside(element) {
  const token = element.getBoundingClientRect();
  const { width, height } = editor.getBoundingClientRect();
  const fitsBelow = token.bottom + height + 2 * GAP_PIXELS < innerHeight;
  const top = fitsBelow ? token.bottom + GAP_PIXELS : token.top - height - GAP_PIXELS;
  const left = (token.left + token.right - width) / 2;
  editor.style.setProperty("--top", `${Math.max(top, GAP_PIXELS)}px`);
  editor.style.setProperty(
    "--left",
    `${clamp(left, GAP_PIXELS, innerWidth - width - GAP_PIXELS)}px`,
  );
}

function close() {
  select(null);
  if (byKeyboard) focusPlace();
}

/** The editor stays open on a refusal, and the user may have stepped on before the answer. */
async function submit(fixes, notice) {
  const { selection } = state;
  await apply(fixes, notice);
  if (state.selection === selection) close();
}

function setText(text) {
  const { selection } = state;
  if (!selection.boxed) {
    const notice = text ? `Now reads ${text}` : "Left out of the result";
    return submit([{ type: "token", strokes: selection.strokes, text }], notice);
  }
  // Only a formula has symbols, and only a whole one of them can be given a label.
  const strokes = isMath(selection) ? selectionOf(selection.entries).strokes : selection.strokes;
  const asMath = isMath(selection) ? [] : [{ type: "kind", strokes, kind: "math" }];
  return submit([...asMath, { type: "token", strokes, text }], `Now reads ${text}`);
}

for (const button of kindButtons) {
  button.onclick = () => {
    const { strokes } = wholeLine(state.selection) ?? state.selection;
    const notice = `Read as ${button.textContent.toLowerCase()}`;
    submit([{ type: "kind", strokes, kind: button.dataset.kind }], notice).catch(complain);
  };
}

byId("drop-token").onclick = () => setText("").catch(complain);

byId("typing").onsubmit = (event) => {
  event.preventDefault();
  setText(typed.value.trim()).catch((error) => (byId("editor-error").textContent = error.message));
};

editor.addEventListener("keydown", (event) => {
  const choices = [...byId("choices").children];
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (event.key === "Escape") close();
  else if (event.target === typed || event.ctrlKey || event.metaKey || event.altKey) return;
  else if (/^[1-9]$/.test(event.key)) choices[event.key]?.click();
  else if (event.key === "t") typed.focus();
  else if (step) choices.at((choices.indexOf(event.target) + step) % choices.length)?.focus();
  else return;
  event.preventDefault();
  event.stopPropagation();
});

addEventListener("keydown", () => (byKeyboard = true), true);
addEventListener("pointerdown", (event) => {
  byKeyboard = false;
  if (state.selection && !editor.contains(event.target)) select(null);
});

on("selection", () => (state.selection ? open(state.selection) : (editor.hidden = true)));
on("typeset", () => {
  if (state.selection && !entriesOn(state.selection.strokes).length) select(null);
});

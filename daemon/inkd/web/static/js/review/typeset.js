// Sets the document, and notes which element stands for which token.

import { all, byId, html, note, svg } from "../core/dom.js";
import { emit, on, state } from "../core/state.js";
import { shapeOf } from "../ink/shape.js";
import { entries, entriesOn } from "./entries.js";
import { mathFrom } from "./mathml.js";

/** The size of print, to which a drawing's `scale` refers. */
const MM_AN_EM = 3.9;
const CLOSING_PUNCTUATION = /^[.,;:!?)]/;

export const typeset = byId("typeset");
let shown;
let lastWritten;

function render() {
  const blocks = state.reading?.document.blocks ?? [];
  const wanted = JSON.stringify(blocks);
  if (wanted === shown) return;
  shown = wanted;
  const hadFocus = typeset.contains(document.activeElement);
  entries.length = 0;
  typeset.lang = state.reading?.document.language ?? "en";
  typeset.replaceChildren(...blocks.map(blockElement));
  if (!blocks.length) typeset.append(note("What you write appears here. Tap any of it to fix it."));
  emit("typeset", { hadFocus });
}

function blockElement(block) {
  const attributes = { class: block.framed && "boxed" };
  if (block.kind === "list") {
    const items = [];
    for (const line of block.lines) {
      if (line.marker !== null || !items.length) items.push(html("li"));
      items.at(-1).append(...lineParts(line));
    }
    return html(block.numbered ? "ol" : "ul", attributes, items);
  }
  if (block.kind === "heading" || block.kind === "paragraph") {
    return html(block.kind === "heading" ? "h3" : "p", attributes, block.lines.flatMap(lineParts));
  }
  const lines = block.lines.map((line) => html("div", { class: "formula" }, lineParts(line)));
  return html("div", attributes, lines);
}

function lineParts(line) {
  const parts = line.spans.map((span) => {
    const element = (SPANS[span.kind] ?? SPANS.text)(line, span);
    for (const style of ["underlined", "boxed"])
      element.classList.toggle(style, span[style] === true);
    return element;
  });
  return [
    ...parts.flatMap((one) => (CLOSING_PUNCTUATION.test(one.textContent) ? one : [" ", one])),
    " ",
  ];
}

const SPANS = {
  text: (line, span) =>
    html(
      "span",
      {},
      words(line, span)
        .flatMap((one) => [" ", one])
        .slice(1),
    ),
  citation: (line, span) => html("span", {}, "[", words(line, span), "]"),

  math(line, span) {
    const math = mathFrom(span.mathml);
    const elements = all("[data-token]", math).sort((a, b) => a.dataset.token - b.dataset.token);
    for (const element of elements) enter(element, line, span, span.tokens[element.dataset.token]);
    return html("span", {}, math);
  },

  ink(line, span) {
    const [left, top, right, bottom] = span.box;
    const [width, height] = [right - left || 1, bottom - top || 1];
    const inEms = (length) => `${(length * span.scale) / MM_AN_EM}em`;
    const picture = svg(
      "svg",
      {
        class: "picture",
        viewBox: [left, top, width, height],
        width: inEms(width),
        height: inEms(height),
      },
      svg("title", {}, span.reason ?? "A drawing"),
      span.paths.map((points) => shapeOf({ points })),
    );
    return enter(picture, line, span, null);
  },
};

function words(line, span) {
  const written = span.tokens.filter((token) => token.text);
  return written.map((token) => enter(html("span", {}, token.text), line, span, token));
}

function enter(element, line, span, token) {
  element.classList.add("token");
  element.classList.toggle("doubtful", token?.doubtful === true);
  element.setAttribute("tabindex", -1);
  if (span.kind !== "math") element.setAttribute("role", "button");
  if (token?.doubtful) element.setAttribute("aria-description", "doubtful");
  entries.push({ element, line, span, token, strokes: (token ?? span).strokes });
  return element;
}

/** On a long page, keep in sight what is being written. */
function followPen() {
  const latest = state.reading?.written.at(-1);
  if (lastWritten && latest !== lastWritten && !state.selection) {
    entriesOn([latest]).at(-1)?.element.scrollIntoView({ block: "nearest" });
  }
  lastWritten = latest;
}

on("reading", render);
on("reading", followPen);
on("lit", (strokes) => {
  const lit = new Set(entriesOn(strokes));
  for (const entry of entries) entry.element.classList.toggle("lit", lit.has(entry));
});
render();

// Browsing notebooks, searching them, and uploading files.

import { api, notebookPath, pagePath } from "../core/api.js";
import { byId, counted, html, note } from "../core/dom.js";
import { linkTo } from "../core/following.js";
import { state } from "../core/state.js";
import { complain, toast } from "../core/toast.js";
import { seek } from "../review/stepping.js";
import { askName, offerDownloads } from "./dialogs.js";

const TYPING_PAUSE_MS = 150;

const [library, search, shelf] = ["library", "search", "shelf"].map(byId);
let timer;

async function refresh(opened = state.page?.notebook) {
  const words = search.value.trim();
  const parts = await (words ? hits(words) : notebooks(opened)).catch((error) => [
    note(error.message),
  ]);
  if (words === search.value.trim()) shelf.replaceChildren(...parts);
}

async function hits(words) {
  const found = (await api("GET", `/api/search?q=${encodeURIComponent(words)}`)).hits;
  if (!found.length) return [note("No line holds all of these words.")];
  return found.map(({ page, line, text, in_alternatives: guessed }) => {
    const place = `${page.notebook} / ${page.name}, line ${line}${guessed ? ", in another reading" : ""}`;
    const click = () => seek(page.id, line);
    return html("a", { class: "hit", href: linkTo(page.id), click }, text, html("small", {}, place));
  });
}

async function notebooks(opened) {
  const byName = new Map();
  for (const page of (await api("GET", "/api/pages")).pages) {
    if (!byName.has(page.notebook)) byName.set(page.notebook, []);
    byName.get(page.notebook).push(page);
  }
  if (!byName.size) return [note("Nothing has been written yet.")];
  return [...byName].map(([name, pages]) =>
    notebook(name, pages, name === opened || byName.size === 1),
  );
}

function notebook(name, pages, open) {
  const summary = html("summary", {}, name, html("small", {}, counted(pages.length, "page")));
  const details = html("details", { open }, summary);
  const fill = () =>
    details.append(
      html("div", { class: "leaves" }, pages.map(leaf)),
      html(
        "div",
        { class: "actions" },
        html("button", { click: () => askName("notebook", name, notebookPath, refresh) }, "Rename"),
        html("button", { click: () => offerDownloads(name) }, "Download"),
      ),
    );
  details.addEventListener("toggle", fill, { once: true });
  return details;
}

function leaf(page) {
  const picture = html("img", { loading: "lazy", src: `${pagePath(page.id)}/ink.svg`, alt: "" });
  const current = page.id === state.pageId && "page";
  return html("a", { href: linkTo(page.id), "aria-current": current }, picture, page.name);
}

async function upload(files) {
  const remarks = [];
  for (const file of files) {
    try {
      const { pages, warnings } = await api(
        "POST",
        `/api/upload?name=${encodeURIComponent(file.name)}`,
        file,
      );
      remarks.push(`${file.name}: ${counted(pages.length, "page")}.`, ...warnings);
      if (pages.length) location.hash = linkTo(pages[0].id);
      library.close();
    } catch (error) {
      remarks.push(error.message);
    }
  }
  if (remarks.length) toast(remarks.join(" "));
}

byId("open-library").onclick = () => {
  library.showModal();
  search.select();
  refresh();
};

search.oninput = () => {
  clearTimeout(timer);
  timer = setTimeout(refresh, TYPING_PAUSE_MS);
};

shelf.onclick = ({ target }) => target.closest("a") && library.close();
byId("choose-file").onclick = () => byId("file").click();
byId("file").onchange = ({ target }) => {
  upload([...target.files]).catch(complain);
  target.value = "";
};

addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  if (!state.kiosk) upload([...event.dataTransfer.files]).catch(complain);
});

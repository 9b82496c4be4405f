/// <reference lib="dom" />
// Notes that stay on the phone, with a search that knows "brewing" from "brew".
import { SearchIndex } from "@plinth/std/nlp";

const FIRST_NOTES = [
  "Brew green tea at 75 °C for two minutes.",
  "The night train to Vienna leaves at 19:40, from platform 4.",
  "Cold brewing takes a night in the fridge, and is never bitter.",
  "Ask Ada which teas she brewed for the tasting.",
  "Repot the fig in March.",
];

const stored = localStorage.getItem("notes");
const notes = new Map<number, string>(stored ? JSON.parse(stored) : FIRST_NOTES.entries());
const index = new SearchIndex({ fields: ["text"] });
for (const [id, text] of notes) index.set(id, { text });

const query = document.querySelector<HTMLInputElement>("#query")!;
const draft = document.querySelector<HTMLInputElement>("#text")!;

function element(tag: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function createHighlighted(note: string): (Node | string)[] {
  const { text, ranges } = index.snippet(note, query.value);
  let done = 0;
  const parts = ranges.flatMap(([start, end]) => [
    text.slice(done, start),
    element("mark", text.slice(start, done = end)),
  ]);
  return [...parts, text.slice(done)];
}

function createRow(id: number, isHit: boolean): HTMLElement {
  const remove = element("button", "×");
  remove.ariaLabel = "Delete";
  remove.onclick = () => {
    notes.delete(id);
    index.delete(id);
    save();
  };
  const note = notes.get(id)!;
  return element("li", element("p", ...isHit ? createHighlighted(note) : [note]), remove);
}

function show(): void {
  const isSearch = query.value.trim() !== "";
  const ids = isSearch
    ? index.search(query.value, { limit: 100 }).map(({ id }) => Number(id))
    : [...notes.keys()].reverse();
  document.querySelector("#count")!.textContent = `${ids.length} of ${notes.size}`;
  document.querySelector("#notes")!.replaceChildren(...ids.map((id) => createRow(id, isSearch)));
}

function save(): void {
  localStorage.setItem("notes", JSON.stringify([...notes]));
  show();
}

query.oninput = show;
document.querySelector("form")!.onsubmit = (event) => {
  event.preventDefault();
  const id = Math.max(0, ...notes.keys()) + 1;
  notes.set(id, draft.value);
  index.set(id, { text: draft.value });
  draft.value = "";
  query.value = "";
  save();
};
show();

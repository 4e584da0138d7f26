// The panel beside the rows: what is known about the current one, and what can be put into it.

import { COMMAND, button, byId, element, inLanguage, rich, singly } from "./dom.js";

const CHANGES = { old: "del", new: "ins", same: "span" };

export class Details {
  #row = null;
  #revision = null;
  #found = null;
  #choices = [];

  constructor(sheet) {
    this.sheet = sheet;
  }

  follow() {
    if (this.#row !== this.sheet.editor.row) {
      [this.#row, this.#revision, this.#found] = [this.sheet.editor.row, null, null];
      this.#show();
    }
    this.#fetch().catch(this.sheet.fail);
  }

  #fetch = singly(async () => {
    const [row, { revision, isClosed }] = [this.#row, this.sheet.exchange];
    if (isClosed || revision === this.#revision) return;
    const found = await this.sheet.ask("page/details", { number: row.number });
    if (row !== this.#row || this.sheet.exchange.isClosed) return;
    [this.#found, this.#revision] = [found, revision];
    this.#show();
  });

  take(number) {
    if (this.#choices[number - 1]) this.sheet.editor.insert(this.#choices[number - 1], true);
  }

  async insertMissing() {
    if (!this.#found) await this.#fetch();
    const { field } = this.sheet.editor;
    let kept = field.value.slice(0, field.selectionStart) + field.value.slice(field.selectionEnd);
    const missing = this.#found?.marks.find((mark) => kept === (kept = kept.replace(mark, "")));
    if (missing) this.sheet.editor.insert(missing);
  }

  #choice(text, ...about) {
    const number = this.#choices.push(text);
    const choice = button("", () => this.take(number), "choice");
    const target = inLanguage(element("bdi", {}, ...rich(text)), this.sheet.upload.model, 1);
    choice.append(element("kbd", { hidden: number > 9 }, COMMAND + number), target, ...about);
    return element("li", {}, choice);
  }

  #nearest({ target, changes, likeness, origin }) {
    const source = element("small", {}, ...changes.map(([kind, text]) => element(CHANGES[kind], {}, text)));
    return this.#choice(target, inLanguage(source, this.sheet.upload.model, 0), element("small", {}, `${likeness}% alike, from ${origin}`));
  }

  #show() {
    const [row, { editor }] = [this.#row, this.sheet];
    const { comment, limits = [], marks = [], terms = [], nearest = [], candidates = [] } = this.#found ?? {};
    const chip = (label, text) => Object.assign(button(label, () => editor.insert(text), "chip"), { dir: "auto" });
    const text = (own) => own && element("p", { dir: "auto" }, own);
    const list = (items) => items.length > 0 && element("ul", {}, ...items);
    const others = [...new Set([row.unit.target, ...candidates])].filter((own) => own && own !== row.text && !nearest.some((each) => each.target === own));
    this.#choices = [];
    const sections = {
      "The developers say": [text(comment)],
      Context: [text(row.unit.context)],
      "Length limit": [text(limits.join(", "))],
      Terms: terms.map(([source, target]) => chip(`${source} → ${target}`, target)),
      Insert: [
        button("The source", () => editor.insert(row.unit.source, true), "chip"),
        ...[...new Set(marks)].map((mark) => chip(mark, mark)),
        button("Start again", () => this.sheet.revert(row), "chip"),
      ],
      "Similar translations": [list(nearest.map((each) => this.#nearest(each)))],
      "Other candidates": [list(others.map((own) => this.#choice(own, ...(own === row.unit.target ? [element("small", {}, "from the file")] : []))))],
    };
    const filled = Object.entries(sections).filter(([, nodes]) => nodes.some(Boolean));
    byId("details").replaceChildren(...filled.flatMap(([title, nodes]) => [element("h3", {}, title), ...nodes]));
  }
}

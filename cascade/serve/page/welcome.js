// The first screen: what the model is for, a sentence to try, and the files that this browser keeps.

import { ask } from "./api.js";
import { button, byId, counted, element, inLanguage, noteOn, rich, singly } from "./dom.js";
import { Work, forgetFile, recentFiles } from "./storage.js";

export class Welcome {
  // `page` has the chosen model, the server's status, open(file, languages) and fail(error).
  constructor(page) {
    this.page = page;
    byId("sentence").addEventListener("input", () => this.#translate().catch(page.fail));
  }

  async show() {
    const { model } = this.page;
    byId("about-title").textContent = `This model translates ${model.names[0]} into ${model.names[1]}`;
    inLanguage(byId("sentence"), model, 0);
    inLanguage(byId("tried"), model, 1);
    await this.#listRecent();
    const about = await ask("page/about", this.page.languages);
    byId("about").textContent = described(about);
    byId("sentence").placeholder = about.example;
    byId("sample").hidden = !about.example;
    await this.#translate();
  }

  #translate = singly(async () => {
    const q = byId("sentence").value.trim();
    const found = q ? await ask("api/assess", { q, ...this.page.languages }) : { text: "", doubts: [] };
    const carried = found.doubts.flatMap(({ kind, words }) => (kind === "carried" ? words : []));
    byId("tried").replaceChildren(...rich(found.text, carried));
    const sure = q && `The model expects ${Math.round(100 * found.confidence)}% of this to be right`;
    byId("tried-note").textContent = [sure, noteOn(found.doubts, this.page.status.doubts)].filter(Boolean).join("; ");
  });

  async #listRecent() {
    const files = await recentFiles();
    byId("recent").hidden = !files.length;
    byId("recent").querySelector("ul").replaceChildren(...files.map((each) => this.#item(each)));
  }

  #item({ digest, file, languages, time }) {
    const forget = async () => {
      if (!confirm(`Forget ${file.name} and your work on it? The model keeps what it has learned.`)) return;
      await forgetFile(digest);
      await this.#listRecent();
    };
    const about = [new Work(digest, languages.target).get("progress"), time && new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" })];
    return element(
      "li",
      {},
      button(file.name, () => this.page.open(file, languages).catch(this.page.fail)),
      element("small", {}, about.filter(Boolean).join(", ")),
      Object.assign(button("Forget", () => forget().catch(this.page.fail)), { ariaLabel: `Forget ${file.name}` }),
    );
  }
}

function described({ pairs, corrections, topics, background, has_engine }) {
  return [
    `It has learned from ${counted(pairs, "translation")} and ${counted(corrections, "correction")}.`,
    topics.length && `It does best on text like those, with words such as ${topics.join(", ")}.`,
    background.length && `Other words come from the background text ${background.join(" and ")}.`,
    has_engine && "It also uses the drafts of another translator.",
  ].filter(Boolean).join(" ");
}

// Small helpers for the page. Users' text only ever becomes text nodes.

export const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
const CODE = /(<\/?\w[^<>]*>|%(?:\(\w+\)|\d+\$)?[-.\d]*[a-z@]|\$?\{\{? ?[\w.$-]* ?\}\}?)/i;
// On a Mac, Option alone types accents. Elsewhere, Ctrl with Alt does.
const IS_MAC = /Mac|iPad/.test(navigator.platform);
export const COMMAND = IS_MAC ? "⌃⌥" : "Alt+";
export const isCommand = (event) => event.altKey && event.ctrlKey === IS_MAC && !event.metaKey;

export const byId = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

export const button = (text, onclick, className = "") => element("button", { type: "button", onclick, className }, text);
export const tableRow = (cells) => element("tr", {}, ...cells.map((cell) => element("td", { dir: "auto" }, cell)));
export const counted = (count, one, many = `${one}s`) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

export function show(node, text) {
  if (node.textContent !== text) node.textContent = text;
  node.hidden = !text;
}

export const speak = (text) => (byId("spoken").textContent = text);

// Side 0 is the source, and side 1 the target.
export function inLanguage(node, model, side) {
  const code = side ? model.target : model.source;
  return Object.assign(node, { lang: code === "und" ? "" : code.replace("_", "-"), dir: model.rtl[side] ? "rtl" : "auto" });
}

// The text with its doubtful words marked. In right-to-left text, %d would otherwise fall apart.
export function rich(text, words = []) {
  const patterns = words.filter(Boolean).map((word) => {
    const plain = word.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
    return UNSPACED.test(word) ? plain : `(?<![\\p{sc=Latin}\\p{Ll}\\p{N}])${plain}(?![\\p{Ll}\\p{N}])`;
  });
  const doubtful = new RegExp(`(${patterns.join("|") || "(?!)"})`, "iu");
  const marked = (own) => own.split(doubtful).map((piece, n) => (n % 2 ? element("mark", {}, piece) : piece));
  return text.split(CODE).flatMap((piece, n) => (n % 2 ? element("bdi", { dir: "ltr" }, piece) : marked(piece))).filter(Boolean);
}

export function noteOn(doubts, titles) {
  const kinds = [...new Set(doubts.map((doubt) => doubt.kind))];
  const wordsOf = (kind) => doubts.filter((doubt) => doubt.kind === kind).map((doubt) => `\u2068${doubt.words.join(" ")}\u2069`);
  return kinds.map((kind) => (kind === "ambiguous" ? titles[kind] : `${titles[kind]}: ${wordsOf(kind).join(", ")}`)).join("; ");
}

// Runs a task that asks the server, one at a time. A call during a run brings one more run.
export function singly(task) {
  let running = null;
  let isDue = false;
  async function run() {
    try {
      while (isDue) {
        isDue = false;
        await task();
      }
    } finally {
      running = null;
    }
  }
  return () => {
    isDue = true;
    return (running ??= Promise.resolve().then(run));
  };
}

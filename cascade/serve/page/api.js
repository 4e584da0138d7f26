// Calls to the server. A refusal is thrown as an error with its `status`.

const KEY = "cascade key";

export const setKey = (key) => sessionStorage.setItem(KEY, key);

// The server words these refusals as LibreTranslate does.
export const isAboutKey = (error) => /API key/.test(error.message);

export async function send(path, body) {
  const key = sessionStorage.getItem(KEY);
  const headers = key ? { Authorization: `Bearer ${key.replace(/[^!-~]/g, "?")}` } : {};
  if (body !== undefined && !(body instanceof Blob)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  const response = await fetch(path, { method: body ? "POST" : "GET", headers, body }).catch(() => {
    throw Object.assign(new Error("The server does not answer. Your work is kept."), { status: 0 });
  });
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({ error: response.statusText }));
  throw Object.assign(new Error(error), { status: response.status });
}

export const ask = async (path, body) => (await send(path, body)).json();

// A file that the server has read. It is sent again when the server has forgotten it.
export class Upload {
  static async of(file, languages) {
    const upload = Object.assign(new Upload(), { file, languages });
    await upload.#open();
    return upload;
  }

  async #open() {
    const { name, encoding, bytes } = this.file;
    const query = new URLSearchParams({ name, encoding, ...this.languages });
    Object.assign(this, await ask(`page/open?${query}`, new Blob([bytes])));
    this.languages = { source: this.model.source, target: this.model.target };
  }

  async send(path, body) {
    try {
      return await send(path, { id: this.id, ...body });
    } catch (error) {
      if (error.status !== 410) throw error;
      await this.#open();
      return send(path, { id: this.id, ...body });
    }
  }

  async ask(path, body) {
    return (await this.send(path, body)).json();
  }
}

// Starts `cascade lsp` for .grm files, and starts it again when a setting changes.

const { window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function start() {
  const settings = workspace.getConfiguration("cascade");
  const command = settings.get("path");
  const indir = settings.get("indir");
  const server = { command, args: indir ? ["lsp", "--indir", indir] : ["lsp"] };
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "grm" }));
  client = new LanguageClient("cascade", "cascade", server, { documentSelector });
  try {
    await client.start();
  } catch {
    window.showErrorMessage(
      `"${command} lsp" did not start. Install cascade with the extra "lsp", ` +
        "and check the settings cascade.path and cascade.indir.",
    );
  }
}

async function stop() {
  if (client?.isRunning()) await client.dispose();
}

function activate(context) {
  let started = start();
  const watcher = workspace.onDidChangeConfiguration((change) => {
    if (change.affectsConfiguration("cascade")) started = started.then(stop).then(start);
  });
  context.subscriptions.push(watcher);
}

module.exports = { activate, deactivate: stop };

"""An editor for tests and benchmarks: pygls's client, talking to `cascade lsp` over pipes."""

import asyncio
import re
import sys
from itertools import count

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

PATIENCE = 600  # The first test of a grammar may have to compile the inner loops.


def cut(text, position):
    """The text before a position and after it, by the protocol's rules for lines and columns."""
    lines = re.split(r"(?<=\n)|(?<=\r)(?!\n)", text)
    units = lines[position.line].encode("utf-16-le")[: 2 * position.character]
    assert len(units) == 2 * position.character, "past the end of the line"
    before = "".join(lines[: position.line]) + units.decode("utf-16-le")
    return before, text[len(before) :]


def applied(text, edits):
    for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
        text = cut(text, edit.range.start)[0] + edit.new_text + cut(text, edit.range.end)[1]
    return text


class Editor:
    def __init__(self, root, workspace=None):
        self.loop, self.client = asyncio.new_event_loop(), LanguageClient("editor", "1")
        self.published, self.versions, self.numbers = [], {}, count(1)
        self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
            lambda p: self.published.append(p)
        )
        self.messages = []
        self.client.feature(lsp.WINDOW_SHOW_MESSAGE)(lambda p: self.messages.append(p.message))
        self.run(self.client.start_io(sys.executable, "-m", "cascade", "lsp"))
        general = lsp.GeneralClientCapabilities(position_encodings=["utf-8", "utf-16"])
        wishes = lsp.InitializeParams(
            lsp.ClientCapabilities(general=general, workspace=workspace), root_uri=root.as_uri()
        )
        self.capabilities = self.run(self.client.initialize_async(wishes)).capabilities
        self.client.initialized(lsp.InitializedParams())

    def run(self, work):
        return self.loop.run_until_complete(asyncio.wait_for(work, PATIENCE))

    def type(self, path, text):
        """Open the file with this text, or replace its text. Nothing is saved."""
        uri, number = path.as_uri(), next(self.numbers)
        if path in self.versions:
            document = lsp.VersionedTextDocumentIdentifier(number, uri)
            change = lsp.TextDocumentContentChangeWholeDocument(text)
            self.client.text_document_did_change(
                lsp.DidChangeTextDocumentParams(document, [change])
            )
        else:
            item = lsp.TextDocumentItem(uri, "grm", number, text)
            self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
        self.versions[path] = number

    def close(self, path):
        document = lsp.TextDocumentIdentifier(path.as_uri())
        self.client.text_document_did_close(lsp.DidCloseTextDocumentParams(document))
        del self.versions[path]

    def change_folders(self, added=(), removed=()):
        event = lsp.WorkspaceFoldersChangeEvent(added, removed)
        self.client.workspace_did_change_workspace_folders(
            lsp.DidChangeWorkspaceFoldersParams(event)
        )

    def marks(self, path, until=lambda marks: True):
        """The diagnostics for the newest text of a file, once they satisfy `until`."""

        async def arrival():
            while not self.client.stopped:
                last = next((p for p in self.published[::-1] if p.uri == path.as_uri()), None)
                if last and last.version == self.versions.get(path) and until(last.diagnostics):
                    return list(last.diagnostics)
                await asyncio.sleep(0.002)
            raise ConnectionError("the server ended")

        return self.run(arrival())

    def check(self, path, text):
        self.type(path, text)
        return self.marks(path)

    def ask(self, what, path, line=0, column=0, name=""):
        document, place = lsp.TextDocumentIdentifier(path.as_uri()), lsp.Position(line, column)
        params = {
            "hover": lsp.HoverParams(document, place),
            "definition": lsp.DefinitionParams(document, place),
            "references": lsp.ReferenceParams(lsp.ReferenceContext(False), document, place),
            "completion": lsp.CompletionParams(document, place),
            "document_symbol": lsp.DocumentSymbolParams(document),
            "semantic_tokens_full": lsp.SemanticTokensParams(document),
            "formatting": lsp.DocumentFormattingParams(document, lsp.FormattingOptions(4, True)),
            "prepare_rename": lsp.PrepareRenameParams(document, place),
            "rename": lsp.RenameParams(document, place, name),
        }[what]
        return self.run(getattr(self.client, f"text_document_{what}_async")(params))

    def quit(self):
        """The server's exit status."""
        self.run(self.client.shutdown_async(None))
        self.client.exit(None)
        self.run(self.client.stop())
        self.loop.close()
        return self.client._server.returncode

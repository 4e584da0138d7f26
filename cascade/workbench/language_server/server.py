"""The protocol: which message goes where. `serve` runs until the editor ends it."""

import os
from collections.abc import Generator
from concurrent.futures import Future
from importlib.metadata import version
from pathlib import Path
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException, JsonRpcInvalidRequest, JsonRpcServerNotInitialized
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method
from pygls.protocol.json_rpc import RPCMessage, RPCRequest
from pygls.uris import to_fs_path

from cascade.support.errors import InputError, Place
from cascade.support.system import streams
from cascade.workbench.language_server import highlighting, navigation
from cascade.workbench.language_server.completion import complete
from cascade.workbench.language_server.diagnostics import Diagnostics
from cascade.workbench.language_server.formatting import formatting_edits
from cascade.workbench.language_server.hover import describe
from cascade.workbench.language_server.index import Mention
from cascade.workbench.language_server.project import Document, Project
from cascade.workbench.language_server.renaming import Renaming
from cascade.workbench.language_server.text import Text

_WATCHED = "**/*.{grm,tsv,csv,xlsx,sym,far,fst}"
_REQUEST_FAILED = lsp.LSPErrorCodes.RequestFailed.value
_TRIGGERS = "@", ".", "[", "=", "/"


class _Protocol(LanguageServerProtocol):
    @lsp_method(lsp.INITIALIZE)
    def lsp_initialize(
        self, params: lsp.InitializeParams
    ) -> Generator[Any, Any, lsp.InitializeResult]:
        """Every editor can count in UTF-16, but pygls would agree to the one that it prefers."""
        if params.capabilities.general:
            params.capabilities.general.position_encodings = None
        result: lsp.InitializeResult = yield from super().lsp_initialize(params)
        return result

    def handle_message(self, message: RPCMessage) -> None:
        """Answer a request that comes too early or too late with the error that is due."""
        if isinstance(message, RPCRequest) and self._shutdown:
            self._refuse(message.id, JsonRpcInvalidRequest("the server is shut down"))
        elif isinstance(message, RPCRequest) and not (
            self._workspace or message.method == lsp.INITIALIZE
        ):
            self._refuse(message.id, JsonRpcServerNotInitialized("`initialize` must come first"))
        else:
            super().handle_message(message)

    def _send_handler_result(self, future: Future[Any], *, msg_id: int | str) -> None:
        """Bad input fails the request, whose message the editor shows, and logs no traceback."""
        if not future.cancelled() and isinstance(error := future.exception(), InputError):
            self._refuse(msg_id, JsonRpcException(error.cause, _REQUEST_FAILED))
        else:
            super()._send_handler_result(future, msg_id=msg_id)

    def _refuse(self, request: int | str, error: JsonRpcException) -> None:
        self._send_response(request, error=error.to_response_error())


class _Server(LanguageServer):
    def __init__(self, indir: str | None) -> None:
        # Whole texts, since pygls would count a form feed or U+2028 as the end of a line.
        whole = lsp.TextDocumentSyncKind.Full
        super().__init__("cascade", version("cascade-mt"), whole, protocol_cls=_Protocol)
        self.is_shut_down = False
        self.project = Project(Path(indir).resolve() if indir else None)
        self.diagnostics = Diagnostics(self, self.project)

    def path_of(self, document: lsp.TextDocumentIdentifier) -> Path:
        self.project.refresh()
        return self.project.path_of(document.uri)

    def mention_at(
        self, document: lsp.TextDocumentIdentifier, position: lsp.Position
    ) -> tuple[Path, Mention | None]:
        index = self.project.index(path := self.path_of(document))
        return path, index.mention_at(index.text.offset(position))


def _initialize(ls: _Server, params: lsp.InitializeParams) -> None:
    uris = [folder.uri for folder in params.workspace_folders or ()] or [params.root_uri or ""]
    ls.project.roots = _folders(uris)


def _folders_changed(ls: _Server, params: lsp.DidChangeWorkspaceFoldersParams) -> None:
    removed = _folders([folder.uri for folder in params.event.removed])
    kept = [root for root in ls.project.roots if root not in removed and root.is_dir()]
    ls.project.roots = kept + _folders([folder.uri for folder in params.event.added])
    for path in ls.project.open:
        ls.diagnostics.changed(path)


def _folders(uris: list[str]) -> list[Path]:
    folders = (Path(path).resolve() for uri in uris if uri and (path := to_fs_path(uri)))
    return [folder for folder in folders if folder.is_dir()]


def _initialized(ls: _Server, params: lsp.InitializedParams) -> None:
    workspace = ls.client_capabilities.workspace
    watching = workspace.did_change_watched_files if workspace else None
    if watching and watching.dynamic_registration:
        files = lsp.DidChangeWatchedFilesRegistrationOptions([lsp.FileSystemWatcher(_WATCHED)])
        wish = lsp.Registration("files", lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, files)
        ls.client_register_capability(lsp.RegistrationParams([wish]))


def _edited(
    ls: _Server, params: lsp.DidOpenTextDocumentParams | lsp.DidChangeTextDocumentParams
) -> None:
    uri, number = params.text_document.uri, params.text_document.version
    path, text = ls.project.path_of(uri), ls.workspace.get_text_document(uri).source
    ls.project.open[path] = Document(uri, number, Text(text))
    ls.diagnostics.changed(path)


def _saved(ls: _Server, params: lsp.DidSaveTextDocumentParams) -> None:
    ls.diagnostics.changed(ls.path_of(params.text_document))


def _closed(ls: _Server, params: lsp.DidCloseTextDocumentParams) -> None:
    ls.project.open.pop(path := ls.path_of(params.text_document), None)
    ls.diagnostics.changed(path)


def _written(ls: _Server, params: lsp.DidChangeWatchedFilesParams) -> None:
    for change in params.changes:
        ls.diagnostics.changed(ls.project.path_of(change.uri))


def _hover(ls: _Server, params: lsp.HoverParams) -> lsp.Hover | None:
    path, mention = ls.mention_at(params.text_document, params.position)
    if not (mention and (text := describe(ls.project, path, mention, ls.diagnostics.levels(path)))):
        return None
    where = ls.project.text(path).range(mention.start, mention.end)
    return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.Markdown, text), where)


def _definition(ls: _Server, params: lsp.DefinitionParams) -> list[lsp.Location]:
    path, mention = ls.mention_at(params.text_document, params.position)
    return navigation.definitions(ls.project, path, mention) if mention else []


def _references(ls: _Server, params: lsp.ReferenceParams) -> list[lsp.Location]:
    path, mention = ls.mention_at(params.text_document, params.position)
    with_definitions = params.context.include_declaration
    return navigation.references(ls.project, path, mention, with_definitions) if mention else []


def _completion(ls: _Server, params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    path = ls.path_of(params.text_document)
    offset = ls.project.text(path).offset(params.position)
    trigger = params.context.trigger_character if params.context else None
    return complete(ls.project, path, offset, ls.diagnostics.levels(path), trigger)


def _highlight(ls: _Server, params: lsp.SemanticTokensParams) -> lsp.SemanticTokens:
    return highlighting.semantic_tokens(ls.project.index(ls.path_of(params.text_document)))


def _format(ls: _Server, params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
    return formatting_edits(ls.project.index(ls.path_of(params.text_document)))


def _prepare_rename(ls: _Server, params: lsp.PrepareRenameParams) -> lsp.Range | None:
    path, mention = ls.mention_at(params.text_document, params.position)
    if not mention:
        return None
    Renaming(ls.project, path, mention)  # which refuses before the writer types a name
    return ls.project.text(path).range(mention.start, mention.end)


def _rename(ls: _Server, params: lsp.RenameParams) -> lsp.WorkspaceEdit:
    project, (path, mention) = ls.project, ls.mention_at(params.text_document, params.position)
    if not mention:
        raise InputError("there is no category here to rename")
    renaming = Renaming(project, path, mention)
    edits = renaming.edits(params.new_name)
    if edits and (notice := renaming.notice()):
        ls.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Warning, notice))
    able = ls.client_capabilities.workspace
    if not (able and able.workspace_edit and able.workspace_edit.document_changes):
        return lsp.WorkspaceEdit({project.uri_of(file): own for file, own in edits.items()})
    # With its version, an editor refuses the edits of a text that has changed in the meantime.
    versions = {file: document.version for file, document in project.open.items()}
    name = lsp.OptionalVersionedTextDocumentIdentifier
    changes = [
        lsp.TextDocumentEdit(name(project.uri_of(file), versions.get(file)), own)
        for file, own in edits.items()
    ]
    return lsp.WorkspaceEdit(document_changes=changes)


def _outline(
    ls: _Server, params: lsp.DocumentSymbolParams
) -> list[lsp.DocumentSymbol] | list[lsp.SymbolInformation]:
    symbols = navigation.outline(ls.project.index(ls.path_of(params.text_document)))
    able = ls.client_capabilities.text_document
    if able and able.document_symbol and able.document_symbol.hierarchical_document_symbol_support:
        return symbols
    uri = params.text_document.uri
    return [lsp.SymbolInformation(lsp.Location(uri, s.range), s.name, s.kind) for s in symbols]


def _shutdown(ls: _Server, params: None) -> None:
    ls.is_shut_down = True
    ls.diagnostics.close()


def serve(indir: str | None = None) -> int:
    """The exit status is 1 if the editor left without a `shutdown`, as the protocol asks."""
    if indir is not None and not os.path.isdir(indir):  # noqa: PTH112
        raise InputError("no such folder", Place(indir))
    server = _Server(indir)
    server.feature(lsp.INITIALIZE)(_initialize)
    server.feature(lsp.INITIALIZED)(_initialized)
    server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)(_edited)
    server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)(_edited)
    server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)(_saved)
    server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)(_closed)
    server.feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)(_written)
    server.feature(lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)(_folders_changed)
    server.feature(lsp.TEXT_DOCUMENT_HOVER)(_hover)
    server.feature(lsp.TEXT_DOCUMENT_DEFINITION)(_definition)
    server.feature(lsp.TEXT_DOCUMENT_REFERENCES)(_references)
    server.feature(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(_TRIGGERS))(_completion)
    server.feature(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, highlighting.LEGEND)(_highlight)
    server.feature(lsp.TEXT_DOCUMENT_FORMATTING)(_format)
    server.feature(lsp.TEXT_DOCUMENT_PREPARE_RENAME)(_prepare_rename)
    server.feature(lsp.TEXT_DOCUMENT_RENAME)(_rename)
    server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)(_outline)
    server.feature(lsp.SHUTDOWN)(_shutdown)
    requests, protocol = streams.take_for_protocol()
    with protocol:
        try:
            server.start_io(requests, protocol)
        finally:
            server.diagnostics.close()
    return 0 if server.is_shut_down else 1

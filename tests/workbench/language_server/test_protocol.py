import json
import re
import subprocess
import sys

from editor import Editor
from lsprotocol import types as lsp


def test_requests_before_the_start_and_after_the_end_get_errors():
    hover = {"textDocument": {"uri": "untitled:a"}, "position": {"line": 0, "character": 0}}
    messages = [
        {"id": 1, "method": "textDocument/hover", "params": hover},
        {"id": 2, "method": "initialize", "params": {"capabilities": {}}},
        {"id": 6, "method": "textDocument/rename", "params": {**hover, "newName": "A"}},
        {"id": 3, "method": "shutdown"},
        {"id": 4, "method": "textDocument/hover", "params": hover},
        {"id": 5, "method": "shutdown"},
        {"method": "exit"},
    ]
    bodies = (json.dumps({"jsonrpc": "2.0", **each}) for each in messages)
    sent = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies).encode()
    ended = subprocess.run(
        [sys.executable, "-m", "cascade", "lsp"], input=sent, capture_output=True
    )
    answers = map(json.loads, re.split(rb"Content-Length(?s:.*?)\r\n\r\n", ended.stdout)[1:])
    codes = {each["id"]: each.get("error", {}).get("code") for each in answers}
    assert codes == {1: -32002, 2: None, 6: -32803, 3: None, 4: -32600, 5: -32600}
    assert (ended.returncode, ended.stderr) == (0, b"")


def test_a_folder_counts_from_when_it_is_added_until_it_is_removed(editor, write, tmp_path):
    write("lib/days.grm", "@DAY # a # b\n")
    write("far/away/user.grm", "include 'grammars/lib/days.grm';\ntest @DAY # a # b\n")
    path, folders = write("src/a.grm", ""), [lsp.WorkspaceFolder(tmp_path.as_uri(), "new")]
    assert editor.check(path, "include 'grammars/lib/days.grm';\nvalue @DAY\n")
    editor.change_folders(added=folders)
    editor.marks(path, until=lambda marks: not marks)
    assert len(editor.ask("references", path, 1, 8)) == 2
    editor.change_folders(removed=folders)
    assert "cannot find" in editor.marks(path, until=bool)[0].message
    assert len(editor.ask("references", path, 1, 8)) == 1


def test_edits_name_the_version_that_they_fit(write, tmp_path):
    edits = lsp.WorkspaceEditClientCapabilities(document_changes=True)
    editor = Editor(tmp_path, lsp.WorkspaceClientCapabilities(workspace_edit=edits))
    closed, opened = write("a.grm", "@A # a # b\n"), write("b.grm", "")
    editor.type(opened, "value @A\n")
    changes = editor.ask("rename", opened, 0, 7, "B").document_changes
    versions = {each.text_document.uri: each.text_document.version for each in changes}
    assert versions == {closed.as_uri(): None, opened.as_uri(): editor.versions[opened]}
    assert editor.quit() == 0

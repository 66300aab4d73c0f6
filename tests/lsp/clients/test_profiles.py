"""Runs in a folder that holds User.java, with `gradus` on the path."""

import asyncio
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types
from pygls.workspace import PositionCodec, TextDocument
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities

FILE = Path("User.java").resolve()
URI = FILE.as_uri()


@pytest_lsp.fixture(
    params=["visual-studio-code", "emacs"],
    config=ClientServerConfig(server_command=["gradus", "lsp"]),
)
async def client(request, lsp_client: LanguageClient):
    capabilities = client_capabilities(request.param)
    result = await lsp_client.initialize_session(
        types.InitializeParams(capabilities=capabilities, root_uri=FILE.parent.as_uri())
    )
    lsp_client.codec = PositionCodec(result.capabilities.position_encoding)
    yield
    await lsp_client.shutdown_session()


async def findings(client, count):
    async with asyncio.timeout(120):
        while URI not in client.diagnostics or len(client.diagnostics[URI]) != count:
            await asyncio.sleep(0.02)
    return client.diagnostics[URI]


@pytest.mark.asyncio
async def test_a_finding_is_shown_and_its_fix_removes_it(client):
    document = TextDocument(URI, FILE.read_text(encoding="utf-8"), position_codec=client.codec)
    client.text_document_did_open(
        types.DidOpenTextDocumentParams(types.TextDocumentItem(URI, "java", 1, document.source))
    )
    [finding] = await findings(client, 1)
    assert finding.code == "grade-mismatch"

    named = types.TextDocumentIdentifier(URI)
    hover = await client.text_document_hover_async(types.HoverParams(named, finding.range.start))
    assert "@Private" in hover.contents.value

    actions = await client.text_document_code_action_async(
        types.CodeActionParams(named, finding.range, types.CodeActionContext([finding]))
    )
    changes = [
        types.TextDocumentContentChangePartial(edit.range, edit.new_text)
        for edit in reversed(actions[0].edit.changes[URI])
    ]
    client.text_document_did_change(
        types.DidChangeTextDocumentParams(types.VersionedTextDocumentIdentifier(2, URI), changes)
    )
    await findings(client, 0)
    for change in changes:
        document.apply_change(change)
    assert "*/ @Private String pin()" in document.source

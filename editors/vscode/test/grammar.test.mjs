// Runs the grammar on the engine that VS Code uses.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

await oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(readFileSync("syntaxes/gfj.tmLanguage.json", "utf8")),
}).loadGrammar("source.gfj");

function gradesIn(line) {
  const { tokens } = grammar.tokenizeLine(line, textmate.INITIAL);
  const grades = tokens.filter((token) => token.scopes.includes("storage.modifier.grade.gfj"));
  return grades.map((token) => line.slice(token.startIndex, token.endIndex));
}

test("grades in brackets are highlighted", () => {
  const line = "Coin[Affinity.ONE] take(List<Coin[g]> all, char[p][] pin) [Nat.of(2)] { this.left }";
  assert.deepEqual(gradesIn(line), ["Affinity.ONE", "g", "p", "Nat.of(2)"]);
});

test("indexes, strings and comments are not", () => {
  assert.deepEqual(gradesIn('int[] a = b[i] instanceof T ? c[j] : "A[g] x"; // A[g] x'), []);
});

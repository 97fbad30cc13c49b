// Runs the grammar in the tokeniser that VS Code uses.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve('vscode-oniguruma/release/onig.wasm')));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(readFileSync('syntaxes/moot.json', 'utf8')),
});
const grammar = (await registry.loadGrammar('source.moot')) ?? assert.fail('the grammar does not load');

/**
 * The innermost scope of each character, and how many rules are open at the end.
 * @param {string} text
 */
function tokenise(text) {
  let state = textmate.INITIAL;
  const scopes = text.split('\n').flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const own = tokens.flatMap((token) => Array(token.endIndex - token.startIndex).fill(token.scopes.at(-1)));
    return [...own.slice(0, line.length), ''];
  });
  return { scopes, depth: state.depth };
}

/** By scope, texts in which all between « and » has that scope. */
const CASES = {
  'keyword.operator.wordlike.strengthen': [
    'any«+» f(Dog«+» d, const Vec<Pair<int, T>>«+» &v, Shape«+» *p, T«+» t, size_t«+» n, Vec<Dog«+»> w);',
    'x = (Dog«+»)y; typeof(f(x))«+» z; struct Dog«+» d;',
  ],
  'keyword.operator': ['x = N «+» 1 «+» Red«+»1 «+» a«+» b; i«++»; any «+» 1;', 'if (N «<» 3 «&&» m «>» 2) a «<<» 1;'],
  'keyword.operator.wordlike.weaken': ['f(«[^»Vec<T>«]» x, a[i ^ j]);'],
  'keyword.operator.wordlike.capture': ['f(«[»&«]»(any+ x) {}, «[»n = 3«]» mutable {}); return «[]» { };'],
  'keyword.operator.wordlike': ['if constexpr («typeof»(v) «not subsumed by» int) «dynamic_cast»<Disc *>(p);'],
  'keyword.control.directive': [
    '«<check» Box<int> «not» «subsumed» «by» Box«>» x', '«<normalize» A «to» b«>»', '«#include» <moot/vec.moot>',
    '«#if» «defined»(A)', '«#pragma» omp parallel for',
  ],
  'keyword.control': ['«for» «fields» (any+ &f : x) «defer» free(p); «defer» { }', '«goto» end; «return» 1;'],
  'storage.type': [
    '«protocoltype» P; «parametertype» T : P; «parametervalue» unsigned long N;',
    '«dynamic» Any : P; «dynamic» Num { int, float }; «using» A = B; «enum class» E {}; «typedef» «struct» {} S;',
  ],
  'storage.type.built-in': ['«any»+ a; «auto» b; «unsigned» «long» c; f([]() -> «int» { });', 'Vec<«any»> v;'],
  'storage.modifier': ['«export» «owning» «distinct» struct S; void f(«owned» String s, «const» int n); [] «mutable» {}'],
  'entity.name.type': [
    'protocoltype «shape»; struct «dog» : «Animal» {}; «Tray»<«Ware» «Item»> t; std::«vector»<int> v; «Grid»<«T», 2> g;',
    '<check «a» subsumed by «b»>', 'f([]() -> «Dog» { });',
  ],
  'entity.name.type.parameter': ['parametervalue size_t «N»;'],
  'entity.name.function': ['long «CENTS»(Priced p) { return «len»(p) + «Cost»(p); }'],
  'entity.name.function.operator': ['V operator«+»(V a, V b); int operator«[]»(V v, int i); int operator«()»(V v);'],
  'entity.name.function.preprocessor': ['#define «TWICE»(x) x'],
  'entity.other.attribute-name': ['[[«moot_fallback»]] void f();'],
  'support.function': ['puts(«field_name»(f));'],
  'variable.other.property': ['p.«x» = q->«owned» + r.«any»; if (p->«size») {}'],
  'variable.other': ['int «owned» = «defer» * «dynamic» + «any», «fields», «distinct», «check», «é»; «defer» = 1;'],
  'constant.numeric': ["x1 = «1'000» + «0x1p-3» + «.5f» + «1e+9»; Point<T, «3»> p;"],
  'constant.language': ['«true» «nullptr»'],
  'string.quoted.double': ['f(«"a // "», «L"b»\\\n«c"»);'],
  'string.quoted.single': ["c = «'\"'»;"],
  'constant.character.escape': ['"«\\n»«\\x41»«\\"»"'],
  'constant.other.placeholder': ['printf("«%5.2f» «%zu»")'],
  'comment.line': ['a; «// b »\\\n«c»\nd'],
  'comment.block': ['«/* a»\n«" */» b'],
};

for (const [scope, texts] of Object.entries(CASES)) {
  test(scope, () => {
    for (const text of texts) {
      const { scopes, depth } = tokenise(text.replace(/[«»]/g, ''));
      for (const { 1: marked, index } of text.matchAll(/«(.*?)»/g)) {
        const start = text.slice(0, index).replace(/[«»]/g, '').length;
        const found = [...new Set(scopes.slice(start, start + marked.length))];
        assert.deepEqual(found.map((name) => name.replace(/(\.double-slash)?\.moot$/, '')), [scope], `${marked} in ${text}`);
      }
      assert.equal(depth, 1, text);
    }
  });
}

test('no rule is left open at the end of a real program', () => {
  const listed = execFileSync('git', ['ls-files', '../../library/*.moot', '../../examples/*.moot', '../../tests/programs/*.moot']);
  const files = listed.toString().trim().split('\n');
  assert.ok(files.length > 20);
  for (const file of files) assert.equal(tokenise(readFileSync(file, 'utf8')).depth, 1, file);
});

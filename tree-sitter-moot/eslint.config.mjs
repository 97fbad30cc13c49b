import js from '@eslint/js';

const dsl = [
  'alias', 'blank', 'choice', 'field', 'grammar', 'optional', 'prec', 'repeat', 'repeat1', 'seq', 'token',
];

export default [
  js.configs.recommended,
  {
    languageOptions: {
      sourceType: 'commonjs',
      globals: Object.fromEntries(dsl.map((name) => [name, 'readonly'])),
    },
    // The compiler marks names with control characters, and the grammar has tokens for them.
    rules: { 'no-control-regex': 'off' },
  },
];

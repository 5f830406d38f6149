import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Imports point down this list, never up.
const LAYERS =
  'cli path watch steps tree mirror compare manifest digest content files select threads hash io pure'.split(' ');

const forbid = (files, regex, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

// Each statement does one plain step. These are the ways to hide a second one.
const BRANCH = ':matches(IfStatement, ConditionalExpression, WhileStatement, DoWhileStatement, ForStatement)';
const CONDITION = `${BRANCH} > .test`;
const CHANGING_METHOD = '/^(add|delete|set|push|pop|shift|unshift|splice)$/';
const CHANGE = `:matches(AssignmentExpression, UpdateExpression, CallExpression[callee.property.name=${CHANGING_METHOD}])`;
const HIDDEN_STEPS = [
  { selector: `${CONDITION}${CHANGE}, ${CONDITION} ${CHANGE}`, message: 'A condition changes nothing.' },
  { selector: 'ExpressionStatement > :matches(LogicalExpression, ConditionalExpression)', message: 'Use an if.' },
  {
    selector: ':not(ExpressionStatement, ArrowFunctionExpression, ForStatement) > AssignmentExpression',
    message: 'Assign in a statement of its own.',
  },
];

export default defineConfig(
  { ignores: ['dist', 'coverage', 'docs/api', 'test/fixtures'] },
  js.configs.recommended,
  { rules: { curly: ['error', 'multi-line'] } },
  { files: ['**/*.{js,mjs,cjs}'], languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      'no-restricted-syntax': ['error', ...HIDDEN_STEPS],
      'no-implicit-coercion': 'error',
      'no-multi-assign': 'error',
      'no-return-assign': ['error', 'always'],
      'no-sequences': ['error', { allowInParentheses: false }],
      'no-void': ['error', { allowAsStatement: true }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': 'off',
      // `readJson<Config>()` is the caller's word on what a file holds.
      '@typescript-eslint/no-unnecessary-type-parameters': 'off',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  { files: ['src/libraries.ts'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  forbid(['src/cli/**'], `^\\.\\./(${LAYERS.slice(1, -1).join('|')})/`, 'The command line uses the public API.'),
  LAYERS.slice(1).map((layer, index) => {
    const above = LAYERS.slice(0, index + 1).join('|');
    const disk = layer === 'pure' ? '|^node:fs' : '';
    return forbid([`src/${layer}/**`], `^(\\.\\./)+((${above})/|index\\.js)${disk}`, 'Imports point down the layers.');
  }),
);

import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig, includeIgnoreFile } from 'eslint/config';
import { fileURLToPath } from 'node:url';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import vue from 'eslint-plugin-vue';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** A package may import only packages of earlier layers. */
const LAYERS = [
  ['schemas'],
  ['parsers'],
  ['core'],
  ['adpcm', 'adx-crypto', 'analysis', 'utf', 'video', 'disc'],
  ['adx', 'wav', 'ahx', 'hca', 'westwood', 'afs', 'cpk'],
  ['adx-encoder', 'hca-encoder', 'common-audio', 'acb', 'csb'],
  ['aix'],
  ['sfd', 'usm'],
  ['crikit'],
  ['cli', 'docs'],
];

const packageName = (folder) => (folder === 'crikit' ? folder : `@crikit/${folder}`);
const anyOf = (names) => `^(${names.join('|')})(/.*)?$`;

const NO_NODE = {
  regex: anyOf(['node:.*', '@crikit/core/node', 'crikit/node', ...builtinModules]),
  message: 'Only the CLI and the node subpaths may use Node: everything else runs in browsers too.',
};

function importRules(files, layer, patterns) {
  const wrongWay = {
    regex: anyOf(LAYERS.slice(layer).flat().map(packageName)),
    message: 'Imports point one way: schemas, parsers, core, codecs and containers, the facade, the CLI and the site.',
  };
  const intoSource = { regex: '^\\.\\./.*/src/', message: 'Import another package by its name.' };
  const all = [wrongWay, intoSource, ...patterns];
  return {
    files: [files],
    rules: {
      'no-restricted-imports': ['error', { patterns: all }],
      'no-restricted-syntax': [
        'error',
        ...all.map(({ regex, message }) => ({
          selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002F')}/]`,
          message,
        })),
      ],
    },
  };
}

export default defineConfig(
  includeIgnoreFile(fileURLToPath(new URL('.gitignore', import.meta.url))),
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['packages/*/src/**/*.ts', 'tools/src/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-unnecessary-condition': [
        'error',
        { allowConstantLoopConditions: 'only-allowed-literals' },
      ],
    },
  },
  {
    files: ['docs/**/*.vue'],
    extends: [vue.configs['flat/recommended'], tseslint.configs.eslintRecommended],
    languageOptions: { parserOptions: { parser: tseslint.parser } },
    // Layout is Prettier's. Names come from untrusted files, so nothing may be rendered as HTML.
    rules: { ...vue.configs['no-layout-rules'].rules, 'vue/no-v-html': 'error' },
  },
  {
    files: ['docs/**/*.{ts,vue}'],
    languageOptions: { globals: globals.browser },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  importRules('docs/playground/**/*.{ts,vue}', LAYERS.length - 1, [NO_NODE]),
  { files: ['packages/*/src/**/*.ts'], rules: { 'no-console': 'error' } },
  {
    files: ['packages/*/src/**/*.ts'],
    ignores: ['packages/cli/**', 'packages/core/src/byte-sink.ts'],
    rules: {
      'no-restricted-properties': [
        'error',
        { object: 'sink', property: 'write', message: 'Use writeTo, since a sink may keep what it is given.' },
      ],
    },
  },
  LAYERS.flatMap((folders, layer) =>
    folders.map((folder) => importRules(`packages/${folder}/src/**/*.ts`, layer, folder === 'cli' ? [] : [NO_NODE])),
  ),
  ['core', 'crikit'].map((folder) =>
    importRules(
      `packages/${folder}/src/node/**/*.ts`,
      LAYERS.findIndex((folders) => folders.includes(folder)),
      [],
    ),
  ),
  {
    files: ['packages/{crikit,cli}/src/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts'] } })],
    },
    rules: { 'import-x/no-cycle': ['error', { ignoreExternal: true }] },
  },
);

import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { oneWayImports } from './scripts/one-way-imports.mjs';

export default typescript.config(
  { ignores: ['dist', 'build', 'site', 'examples/media', 'test/real-world'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ['{src,plugin}/**/*.ts'],
    plugins: { project: { rules: { 'one-way-imports': oneWayImports } } },
    rules: { 'project/one-way-imports': 'error' },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
);

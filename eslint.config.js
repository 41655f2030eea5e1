import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';

export default defineConfig(
  globalIgnores([
    'dist',
    '**/generated',
    'halocline-data',
    'dashboard/{.next,out,public}',
    'dashboard/next-env.d.ts',
  ]),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['{cli,dashboard,lib,runtime,services}/**/*.{ts,tsx}'],
    // AssemblyScript has types of its own, which its compiler checks.
    ignores: ['**/*.test.ts', 'lib/core/numerics/assembly/**'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      // Functions declare their return types, so returning a void call from one hides nothing.
      '@typescript-eslint/no-confusing-void-expression': 'off',
    },
  },
  { files: ['dashboard/**/*.{ts,tsx}'], extends: [reactHooks.configs.flat.recommended] },
);

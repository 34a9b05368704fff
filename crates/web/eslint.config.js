import eslint from "@eslint/js";
import typescript from "typescript-eslint";

export default [
  // The last one imports the built package, so `npm test` checks its types.
  { ignores: ["dist", "site", "tests/release"] },
  eslint.configs.recommended,
  ...typescript.configs.recommendedTypeChecked,
  { languageOptions: { parserOptions: { projectService: true } } },
  { files: ["*.js"], ...typescript.configs.disableTypeChecked },
];

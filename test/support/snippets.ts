import { readdirSync, readFileSync } from 'node:fs';

export interface Snippet {
  /** Its page, and its number among that page's snippets in the given languages, as in "player 2". */
  name: string;
  language: string;
  code: string;
}

/** The code blocks of the docs. The recipes are left to test/package, which runs them from the packed tarball. */
export function snippetsIn(...languages: string[]): Snippet[] {
  const pages = readdirSync('docs', { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.md'));
  return pages
    .filter((page) => page !== 'recipes.md')
    .flatMap((page) =>
      [...readFileSync(`docs/${page}`, 'utf8').matchAll(/^```(\w+)\n([^]+?)^```/gm)]
        .filter(([, language]) => languages.includes(language))
        .map(([, language, code], index) => ({ name: `${page.slice(0, -3)} ${index + 1}`, language, code })),
    );
}

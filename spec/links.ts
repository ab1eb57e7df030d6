import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import MarkdownIt from 'markdown-it';
import { globSync } from 'tinyglobby';

export const pagesIn = (root: string): string[] =>
  globSync(['README.md', 'docs/*.md', 'examples/*/README.md'], { cwd: root }).sort();

const markdown = new MarkdownIt();
const tokensOf = (file: string) => markdown.parse(readFileSync(file, 'utf8'), {});

/** The anchors that GitHub gives to the headings of a page. */
function anchorsOf(file: string): Set<string> {
  const tokens = tokensOf(file);
  const anchors = new Set<string>();

  for (const heading of tokens.filter((_, at) => tokens[at - 1]?.type === 'heading_open')) {
    const text = heading.children!.map(({ content }) => content).join('');
    const plain = text
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-');

    let anchor = plain;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${plain}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

function relativeLinksOf(file: string): string[] {
  return tokensOf(file)
    .flatMap(({ children }) => children ?? [])
    .flatMap((token) => token.attrGet('href') ?? token.attrGet('src') ?? [])
    .map((link) => decodeURI(String(link)))
    .filter((link) => !/^[a-z]+:/.test(link));
}

function leadsSomewhere(root: string, page: string, link: string): boolean {
  const [path, anchor] = link.split('#');
  const target = path ? join(root, dirname(page), path) : join(root, page);
  if (relative(root, target).startsWith('..') || !existsSync(target)) return false;

  return anchor === undefined || (target.endsWith('.md') && anchorsOf(target).has(anchor));
}

/** Each link of the manual under `root` whose file or heading is not there, as "page: link". */
export const brokenLinks = (root: string): string[] =>
  pagesIn(root).flatMap((page) =>
    relativeLinksOf(join(root, page))
      .filter((link) => !leadsSomewhere(root, page, link))
      .map((link) => `${page}: ${link}`),
  );

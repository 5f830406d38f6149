// Gives the pages of docs/ their titles and the README's order, and links to them where a doc comment names one.
import { readFileSync } from 'node:fs';
import { Converter } from 'typedoc';

const PAGE = /docs\/([\w-]+)\.md/;

/** The titles in the README's table of pages, by the names of their files. */
function titlesInReadme() {
  const rows = readFileSync('README.md', 'utf8').matchAll(/^\| \[(.+?)\]\(docs\/([\w-]+)\.md\)/gm);
  return new Map(Array.from(rows, ([, title, name]) => [name, title]));
}

function withLinks(part, pages) {
  if (part.kind !== 'text') return [part];
  // The name of a page is captured, so it is every second piece.
  return part.text.split(PAGE).map((piece, index) => {
    if (index % 2 === 0) return { kind: 'text', text: piece };
    const page = pages.get(piece);
    return { kind: 'inline-tag', tag: '@link', text: page.name, target: page };
  });
}

export function load({ converter }) {
  const titles = titlesInReadme();

  converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    const pages = new Map(project.documents.map((page) => [page.name, page]));
    for (const [name, page] of pages) {
      if (!titles.has(name)) throw new Error(`docs/${name}.md is not in the README's table`);
      page.name = titles.get(name);
    }
    for (const { comment } of Object.values(project.reflections)) {
      if (comment) comment.summary = comment.summary.flatMap((part) => withLinks(part, pages));
    }
  });

  const order = [...titles.values()];
  converter.on(
    Converter.EVENT_RESOLVE_END,
    ({ project }) => {
      const guides = project.categories.find(({ title }) => title === 'Guides');
      guides.children.sort((left, right) => order.indexOf(left.name) - order.indexOf(right.name));
    },
    // This runs after TypeDoc has made the categories.
    -1000,
  );
}

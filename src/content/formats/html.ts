// HTML. parse5 makes the tree as the standard says, and node-html-parser's classes hold it.
import type { HTMLElement } from 'node-html-parser';
import type { DefaultTreeAdapterTypes as Tree } from 'parse5';
import { requireOptional } from '../../io/optional.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import { withLineFeeds } from '../text.js';
import { formatText, type NestedOptions, parsing } from './format.js';
import { declaredEncoding } from './html-encoding.js';
import { type ParsedHtml, parseHtml } from './html-parser.js';

/**
 * The most used members of an element of node-html-parser. For all of them, call `readHtml<HTMLElement>()` with
 * that package's type.
 *
 * @category Results
 */
export interface HtmlElement {
  /** The text of the element and all within it. */
  readonly text: string;
  /** The markup within the element. */
  readonly innerHTML: string;
  /** An attribute's value. */
  getAttribute(name: string): string | undefined;
  /** The first element that matches a CSS selector. */
  querySelector(selector: string): HtmlElement | null;
  /** All elements that match a CSS selector. */
  querySelectorAll(selector: string): HtmlElement[];
}

type Library = typeof import('node-html-parser');

/** Each unclosed tag is one level more, and each tag costs the parser a look at all that are open. */
const MAX_HTML_DEPTH = 1000;
const RAW_TEXT = new Set(['script', 'style', 'xmp', 'iframe', 'noembed', 'noframes', 'plaintext']);
const ESCAPES: Partial<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\xa0': '&nbsp;',
};

const escaped = (text: string, marks: RegExp): string => text.replace(marks, (mark) => ESCAPES[mark] ?? mark);

type VoidTags = ConstructorParameters<Library['HTMLElement']>[5];

/** Where a node stands in the text. node-html-parser has `[-1, -1]` for one that does not, such as an implied `tbody`. */
function rangeOf({ sourceCodeLocation: location }: Tree.ChildNode): [start: number, end: number] {
  return location ? [location.startOffset, location.endOffset] : [-1, -1];
}

function childrenOf(parent: Tree.ParentNode, wrappers: ParsedHtml['wrappers']): Tree.ChildNode[] {
  const { childNodes } = 'content' in parent ? parent.content : parent;
  return childNodes.flatMap((node) => {
    const isWrapper = 'tagName' in node && wrappers.has(node);
    return isWrapper ? childrenOf(node, wrappers) : node;
  });
}

function newElement(library: Library, node: Tree.Element, parent: HTMLElement): HTMLElement {
  const attributes = node.attrs.map(({ prefix, name, value }) => ({
    name: prefix ? `${prefix}:${name}` : name,
    value,
  }));
  const raw = attributes.map(({ name, value }) => `${name}="${escaped(value, /[&"\xa0]/g)}"`).join(' ');
  const valueOf = (key: string): string | undefined => attributes.find(({ name }) => name === key)?.value;
  // Without the parent's table of void tags, each element makes its own, which takes most of a tree's memory.
  const voidTags = Reflect.get(parent, 'voidTag') as VoidTags;
  const keys = { id: valueOf('id'), class: valueOf('class') };
  return new library.HTMLElement(node.tagName, keys, raw, parent, rangeOf(node), voidTags);
}

/** Comments are left out, and the doctype is a text, as with node-html-parser's own parser. */
function convert(library: Library, parsed: ParsedHtml, text: string): HTMLElement {
  const root = library.parse('');
  root.childNodes = [];
  root.range = [0, text.length];
  const pending = [{ from: parsed.root, to: root }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { from, to } = next;
    to.childNodes = childrenOf(from, parsed.wrappers)
      .filter(({ nodeName }) => nodeName !== '#comment')
      .map((node) => {
        if (!('tagName' in node)) return new library.TextNode(markupOf(node, from, text), to, rangeOf(node));
        const element = newElement(library, node, to);
        pending.push({ from: node, to: element });
        return element;
      });
  }
  return root;
}

function markupOf(node: Tree.ChildNode, parent: Tree.ParentNode, text: string): string {
  if (!('value' in node)) return text.slice(...rangeOf(node));
  return RAW_TEXT.has(parent.nodeName) ? node.value : escaped(node.value, /[&<>\xa0]/g);
}

export function* readHtml(place: Place, options: NestedOptions): Task<unknown> {
  const { path } = place;
  const library = requireOptional('node-html-parser', 'reading HTML', path) as Library;
  const limits = { path, maxDepth: options.maxDepth ?? MAX_HTML_DEPTH };
  const declared = (bytes: Buffer): string | undefined => parsing(path, 'HTML', () => declaredEncoding(bytes, limits));
  const text = withLineFeeds(yield* formatText(place, options, declared));
  return parsing(path, 'HTML', () => convert(library, parseHtml(text, limits), text));
}

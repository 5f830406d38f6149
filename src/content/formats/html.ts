// HTML. parse5 makes the tree as the standard says, and node-html-parser's classes hold it.
import type { HTMLElement } from 'node-html-parser';
import type { DefaultTreeAdapterMap, DefaultTreeAdapterTypes as Tree, TreeAdapter } from 'parse5';
import * as libraries from '../../libraries.js';
import { util } from '../../builtins.js';
import { PathError } from '../../errors.js';
import { requireOptional } from '../../io/optional.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import { WEB_1252 } from '../encoding.js';
import { withLineFeeds } from '../text.js';
import { formatText, type NestedOptions, parsing, tooDeep } from './format.js';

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

/** The standard's name for a label, by which Latin-1 and ASCII mean windows-1252. An unknown one counts for nothing. */
function standardEncoding(label: string): string | undefined {
  if (/^x-user-defined$/i.test(label)) return WEB_1252;
  try {
    const { encoding } = new util.TextDecoder(label);
    return encoding === 'windows-1252' ? WEB_1252 : encoding;
  } catch {
    return undefined;
  }
}

function* elementsOf(node: Tree.ParentNode): Generator<Tree.Element> {
  for (const child of node.childNodes) {
    if (!('tagName' in child)) continue;
    yield child;
    yield* elementsOf(child);
  }
}

/** The first `<meta>` element that names an encoding. A browser looks on after 1024 bytes, as far as the head goes. */
function declaredEncoding(bytes: Buffer, treeAdapter: TreeAdapter<DefaultTreeAdapterMap>): string | undefined {
  const start = bytes.toString('latin1', 0, 2 ** 16);
  const last = start.toLowerCase().lastIndexOf('charset', Math.max(1024, start.search(/<body|$/i)));
  if (last < 0) return undefined;
  for (const { tagName, attrs } of elementsOf(libraries.parse5().parse(start.slice(0, last + 200), { treeAdapter }))) {
    const value = (name: string): string | undefined => attrs.find((attribute) => attribute.name === name)?.value;
    const content = value('http-equiv')?.toLowerCase() === 'content-type' ? value('content') : undefined;
    const label = value('charset') ?? /charset\s*=\s*["']?([^\s"';]+)/i.exec(content ?? '')?.[1];
    const encoding = tagName === 'meta' && label ? standardEncoding(label) : undefined;
    if (encoding) return encoding;
  }
  return undefined;
}

/** parse5's own way to build a tree, held to limits. */
function limitedAdapter(path: string, limit: number, mostElements: number): TreeAdapter<DefaultTreeAdapterMap> {
  const usual = libraries.parse5().defaultTreeAdapter;
  let [depth, elements] = [0, 0];
  return {
    ...usual,
    onItemPush() {
      // `html` and `body` are not counted.
      if (++depth > limit + 2) throw tooDeep(path, limit);
      if (++elements > mostElements) {
        throw new PathError(
          'ERR_LIMIT',
          path,
          'its unclosed tags are opened again so often that it has more elements than characters',
        );
      }
    },
    onItemPop() {
      depth--;
    },
    // What strays into a table goes before it. The usual way seeks the table from the wrong end each time.
    insertBefore(parent, node, reference) {
      parent.childNodes.splice(parent.childNodes.lastIndexOf(reference), 0, node);
      node.parentNode = parent;
    },
    insertTextBefore(parent, text, reference) {
      const previous = parent.childNodes[parent.childNodes.lastIndexOf(reference) - 1];
      if (previous && usual.isTextNode(previous)) previous.value += text;
      else this.insertBefore(parent, usual.createTextNode(text), reference);
    },
  };
}

function newElement(library: Library, node: Tree.Element, parent: HTMLElement, range: [number, number]): HTMLElement {
  const attributes = node.attrs.map(({ prefix, name, value }) => ({
    name: prefix ? `${prefix}:${name}` : name,
    value,
  }));
  const raw = attributes.map(({ name, value }) => `${name}="${escaped(value, /[&"\xa0]/g)}"`).join(' ');
  const [id, classes] = ['id', 'class'].map((key) => attributes.find(({ name }) => name === key)?.value);
  return new library.HTMLElement(node.tagName, { id, class: classes }, raw, parent, range);
}

/** Comments are left out, as node-html-parser's own parser does. */
function convert(library: Library, document: Tree.ParentNode, text: string, shift = 0): HTMLElement {
  const rangeOf = ({ sourceCodeLocation: place }: Tree.ChildNode): [number, number] =>
    place ? [place.startOffset - shift, place.endOffset - shift] : [-1, -1];
  const root = library.parse('');
  root.childNodes = [];
  root.range = [0, text.length];
  const pending: [Tree.ParentNode, HTMLElement][] = [[document, root]];
  for (const [from, to] of pending) {
    const isRaw = RAW_TEXT.has(from.nodeName);
    for (const node of ('content' in from ? from.content : from).childNodes) {
      if ('tagName' in node) {
        const element = newElement(library, node, to, rangeOf(node));
        to.childNodes.push(element);
        pending.push([node, element]);
      } else if (node.nodeName !== '#comment') {
        const raw =
          'value' in node ? (isRaw ? node.value : escaped(node.value, /[&<>\xa0]/g)) : text.slice(...rangeOf(node));
        to.childNodes.push(new library.TextNode(raw, to, rangeOf(node)));
      }
    }
  }
  return root;
}

export function* readHtml(place: Place, options: NestedOptions): Task<unknown> {
  const { path } = place;
  const library = requireOptional('node-html-parser', 'reading HTML', path) as Library;
  const limit = options.maxDepth ?? MAX_HTML_DEPTH;
  const declared = (bytes: Buffer): string | undefined =>
    parsing(path, 'HTML', () => declaredEncoding(bytes, limitedAdapter(path, limit, bytes.length + 100)));
  const text = withLineFeeds(yield* formatText(place, options, declared));
  return parsing(path, 'HTML', () => {
    const { parse, parseFragment } = libraries.parse5();
    const treeAdapter = limitedAdapter(path, limit, text.length + 100);
    const how = { treeAdapter, sourceCodeLocationInfo: true, scriptingEnabled: false };
    // A part of a page gets no `html`, `head` and `body` around it, and may be a table's row.
    const isPage = /<(?:!doctype|html|head|body|frameset)[\s/>]/i.test(text);
    if (isPage) return convert(library, parse(text, how), text);
    if (/^\s*(?:<!--[^]*?-->\s*)?<(?:t[rdh]|tbody|thead|tfoot|caption|col|colgroup)[\s/>]/i.test(text)) {
      return convert(library, parseFragment(text, how), text);
    }
    // As the body of a page, since parseFragment takes quadratic time in the number of outermost elements.
    const [html] = parse(`<body>${text}`, how).childNodes as Tree.Element[];
    return convert(library, html?.childNodes[1] as Tree.Element, text, '<body>'.length);
  });
}

// From HTML to parse5's tree: a page as a browser builds it, and a part of a page with nothing around it.
import type { DefaultTreeAdapterMap, DefaultTreeAdapterTypes as Tree, Token, TreeAdapter } from 'parse5';
import { PathError } from '../../errors.js';
import * as libraries from '../../libraries.js';
import { tooDeep } from './format.js';

export interface HtmlLimits {
  readonly path: string;
  readonly maxDepth: number;
}

export interface ParsedHtml {
  readonly root: Tree.ParentNode;
  /** The `template` elements that are not in the text, and whose content takes their place. */
  readonly wrappers: ReadonlySet<Tree.Node>;
}

const PAGE_TAGS = new Set(['html', 'head', 'body', 'frameset']);

/** How deep within a table each of its parts stands. */
const TABLE_LEVELS = new Map(
  Object.entries({ caption: 1, colgroup: 1, thead: 1, tbody: 1, tfoot: 1, col: 2, tr: 2, td: 3, th: 3 }),
);

/**
 * The standard opens an unclosed `<b>` or `<font>` again in each later paragraph, with all its attributes. So a tree can be
 * far larger than its text, and these limits keep it in proportion.
 */
function limitedAdapter({ path, maxDepth }: HtmlLimits, textLength: number): TreeAdapter<DefaultTreeAdapterMap> {
  const usual = libraries.parse5().defaultTreeAdapter;
  let depth = 0;
  let elementsLeft = textLength + 100;
  let attributeCharactersLeft = 10 * textLength + 1_000_000;
  return {
    ...usual,
    onItemPush({ attrs }) {
      depth++;
      elementsLeft--;
      for (const { name, value } of attrs) attributeCharactersLeft -= name.length + value.length;
      // `html` and `body` are not counted.
      if (depth > maxDepth + 2) throw tooDeep(path, maxDepth);
      if (elementsLeft < 0 || attributeCharactersLeft < 0) {
        throw new PathError('ERR_LIMIT', path, 'its unclosed tags are opened again so often that it outgrows its text');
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

function parserOptions(
  limits: HtmlLimits,
  text: string,
): Parameters<typeof import('parse5').parse<DefaultTreeAdapterMap>>[1] {
  return { treeAdapter: limitedAdapter(limits, text.length), sourceCodeLocationInfo: true, scriptingEnabled: false };
}

/** A tag that is not in the text. `location` tells the elements that it closes where they end. */
function madeUpTag(type: Token.TagToken['type'], tagName: string, location: Token.Location | null): Token.TagToken {
  const tagID = libraries.parse5().html.getTagID(tagName);
  return { type, tagName, tagID, selfClosing: false, ackSelfClosing: false, attrs: [], location };
}

/** The class is made on first use, since parse5 is loaded no sooner. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the class has no name outside
function definePartParser() {
  const { Parser, Token } = libraries.parse5();
  const { START_TAG, END_TAG } = Token.TokenType;

  /**
   * Reads a text as the body of a page; parse5's own `parseFragment` takes quadratic time. A body drops the tags of rows and
   * cells that stand outside a table. A `template` keeps them, so each gets one around it.
   */
  return class PartParser extends Parser<DefaultTreeAdapterMap> {
    /** Each template that was put in, with the table level of the part within it. */
    readonly wrappers = new Map<Tree.Node, number>();
    isPage = false;

    /** Gives the body. It is of no use if the text has turned out to be a page. */
    read(text: string): Tree.ParentNode {
      super.onStartTag(madeUpTag(START_TAG, 'body', null));
      const body = this.openElements.current ?? this.document;
      this.tokenizer.write(text, true);
      return body;
    }

    override onDoctype(): void {
      this.stopAtPage();
    }

    override onStartTag(token: Token.TagToken): void {
      const level = this.currentNotInHTML ? undefined : TABLE_LEVELS.get(token.tagName);
      if (PAGE_TAGS.has(token.tagName)) this.stopAtPage();
      if (level !== undefined) this.prepareForTablePart(level, token);
      super.onStartTag(token);
      this.closeFinishedWrapper(token);
    }

    override onEndTag(token: Token.TagToken): void {
      super.onEndTag(token);
      this.closeFinishedWrapper(token);
    }

    private stopAtPage(): void {
      this.isPage = true;
      this.tokenizer.pause();
    }

    private prepareForTablePart(level: number, { location }: Token.TagToken): void {
      const { items, stackTop } = this.openElements;
      const table = items.findLast(({ nodeName }, index) => index <= stackTop && /^(?:table|template)$/.test(nodeName));
      if (table) {
        const wrappedLevel = this.wrappers.get(table);
        if (wrappedLevel === undefined || level > wrappedLevel) return;
        super.onEndTag(madeUpTag(END_TAG, 'template', location));
      }
      super.onStartTag(madeUpTag(START_TAG, 'template', location));
      this.wrappers.set(this.openElements.current ?? this.document, level);
    }

    private closeFinishedWrapper({ location }: Token.TagToken): void {
      const { current } = this.openElements;
      if (current && this.wrappers.has(current)) super.onEndTag(madeUpTag(END_TAG, 'template', location));
    }
  };
}

let PartParser: ReturnType<typeof definePartParser> | undefined;

export function parsePage(text: string, limits: HtmlLimits): Tree.Document {
  return libraries.parse5().parse(text, parserOptions(limits, text));
}

/** A text is a page if it has a doctype, or a tag that only a page has. */
export function parseHtml(text: string, limits: HtmlLimits): ParsedHtml {
  PartParser ??= definePartParser();
  const parser = new PartParser(parserOptions(limits, text));
  const root = parser.read(text);
  if (parser.isPage) return { root: parsePage(text, limits), wrappers: new Set() };
  return { root, wrappers: new Set(parser.wrappers.keys()) };
}

import { isError } from '../../errors.js';
import { requireOptional } from '../../io/optional.js';
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import type { TextOptions } from '../text.js';
import { formatText, MAX_DEPTH, type NestedOptions, parsing, syntaxError, tooDeep } from './format.js';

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

const XML_DECLARATION = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)/;
const HTML_DECLARATION = /<meta\s[^>]*charset\s*=\s*["']?([\w.:-]+)/i;

export function* readXml(place: Place, options: NestedOptions): Task<unknown> {
  const { path } = place;
  const library = requireOptional('fast-xml-parser', 'reading XML', path) as typeof import('fast-xml-parser');
  const text = yield* formatText(place, options, XML_DECLARATION);
  const limit = options.maxDepth ?? MAX_DEPTH;
  return parsing(path, 'XML', (): unknown => {
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- its successor is one more package to install
    const verdict = library.XMLValidator.validate(text);
    if (verdict !== true) throw syntaxError(path, 'XML', verdict.err.msg, verdict.err.line, verdict.err.col);
    const parser = new library.XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: '@',
      ignoreDeclaration: true,
      parseTagValue: false,
      // eslint-disable-next-line @typescript-eslint/no-deprecated -- without it, `&#233;` stays as written
      htmlEntities: true,
      maxNestedTags: limit,
    });
    try {
      return parser.parse(text);
    } catch (error) {
      throw isError(error) && /nested tags/i.test(error.message) ? tooDeep(path, limit) : error;
    }
  });
}

export function* readHtml(place: Place, options: TextOptions): Task<unknown> {
  const { path } = place;
  const library = requireOptional('node-html-parser', 'reading HTML', path) as typeof import('node-html-parser');
  const text = yield* formatText(place, options, HTML_DECLARATION);
  return parsing(path, 'HTML', () => library.parse(text));
}

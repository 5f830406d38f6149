// XML as plain values.
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import { FLAG, type Rules } from '../../options.js';
import { formatText, MAX_DEPTH, NESTED_RULES, type NestedOptions, parsing, setField } from './format.js';
import { parseXml, type XmlElement } from './xml-tree.js';

/**
 * Options of {@link Path.readXml}.
 *
 * @category Options
 */
export interface XmlOptions extends NestedOptions {
  /** Give arrays of nodes in document order, with all text: `[{ p: [{ '#text': 'a ' }, { b: [] }], '@id': '1' }]`. */
  ordered?: boolean | undefined;
}

export const XML_RULES: Rules<XmlOptions> = { ...NESTED_RULES, ordered: FLAG };

function declaredEncoding(bytes: Buffer): string | undefined {
  return /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)/.exec(bytes.toString('latin1', 0, 1024))?.[1];
}

function withAttributes(record: Record<string, unknown>, { attributes }: XmlElement): Record<string, unknown> {
  for (const [name, value] of attributes) record[`@${name}`] = value;
  return record;
}

function inOrder({ children }: XmlElement): unknown[] {
  const nodes: Record<string, unknown>[] = [];
  for (const node of children) {
    const last = nodes.at(-1);
    if (!('text' in node)) nodes.push(withAttributes({ [node.name]: inOrder(node) }, node));
    else if (typeof last?.['#text'] === 'string') last['#text'] += node.text;
    else nodes.push({ '#text': node.text });
  }
  return nodes;
}

const isSpace = (character: string): boolean => ' \t\r\n'.includes(character);

/** A no-break space is text. */
function trimmed(text: string, atStart: boolean, atEnd: boolean): string {
  let [start, end] = [0, text.length];
  while (atStart && start < end && isSpace(text.charAt(start))) start++;
  while (atEnd && end > start && isSpace(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

/** The element's own text, in which a child element leaves a space between two words. */
function ownText({ children }: XmlElement, preserves: boolean): string {
  const isText = (index: number): boolean => 'text' in (children[index] ?? {});
  const pieces: string[] = [];
  children.forEach((node, index) => {
    if (!('text' in node)) return;
    const text = preserves || node.isCdata ? node.text : trimmed(node.text, !isText(index - 1), !isText(index + 1));
    if (text === '') return;
    const last = pieces.at(-1);
    if (last && !isText(index - 1) && !isSpace(last.slice(-1)) && !isSpace(text.charAt(0))) pieces.push(' ');
    pieces.push(text);
  });
  return pieces.join('');
}

function byName(element: XmlElement, inherited: boolean): unknown {
  const space = element.attributes.find(([name]) => name === 'xml:space')?.[1];
  const preserves = space === undefined ? inherited : space === 'preserve';
  const text = ownText(element, preserves);
  const groups = new Map<string, unknown[]>();
  for (const node of element.children) {
    if ('text' in node) continue;
    const value = byName(node, preserves);
    if (!groups.get(node.name)?.push(value)) groups.set(node.name, [value]);
  }
  if (groups.size + element.attributes.length === 0) return text;
  const record: Record<string, unknown> = {};
  for (const [name, values] of groups) setField(record, name, values.length > 1 ? values : values[0]);
  if (text !== '') record['#text'] = text;
  return withAttributes(record, element);
}

export function* readXml(place: Place, options: XmlOptions): Task<unknown> {
  const text = yield* formatText(place, options, declaredEncoding);
  return parsing(place.path, 'XML', () => {
    const document = parseXml(text, place.path, options.maxDepth ?? MAX_DEPTH);
    return options.ordered ? inOrder(document) : byName(document, false);
  });
}

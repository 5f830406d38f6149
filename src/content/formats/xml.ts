// XML as plain values.
import type { Place } from '../../io/place.js';
import type { Task } from '../../io/task.js';
import { FLAG, type Rules } from '../../options.js';
import { formatText, MAX_DEPTH, NESTED_RULES, type NestedOptions, parsing, setField } from './format.js';
import { parseXml, type XmlElement, type XmlText } from './xml-tree.js';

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

/** Unlike `trimStart`, this takes a no-break space for text. */
function withoutLeadingSpace(text: string): string {
  return text.replace(/^[ \t\r\n]+/, '');
}

function withoutTrailingSpace(text: string): string {
  let end = text.length;
  while (end > 0 && isSpace(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

/** The stretches of text between an element's tags and its child elements. */
function textRuns({ children }: XmlElement): XmlText[][] {
  let run: XmlText[] = [];
  const runs = [run];
  for (const node of children) {
    if ('text' in node) {
      run.push(node);
    } else {
      run = [];
      runs.push(run);
    }
  }
  return runs;
}

/** The text of a run, without the plain white space at its ends. */
function trimmedText(run: readonly XmlText[], hasChildElements: boolean): string {
  const pieces = run.map(({ text, form }, index) => {
    if (form !== 'plain') return text;
    const rest = index === 0 ? withoutLeadingSpace(text) : text;
    return index === run.length - 1 ? withoutTrailingSpace(rest) : rest;
  });
  const text = pieces.join('');
  // Some programs write the line breaks between elements as references.
  const isLineBreak = hasChildElements && /[\r\n]/.test(text) && withoutLeadingSpace(text) === '';
  return isLineBreak && run.every(({ form }) => form !== 'cdata') ? '' : text;
}

/** The element's own text, in which a child element leaves a space between two words. */
function ownText(element: XmlElement, preserves: boolean): string {
  const runs = textRuns(element);
  const pieces: string[] = [];
  for (const run of runs) {
    const text = preserves ? run.map((node) => node.text).join('') : trimmedText(run, runs.length > 1);
    if (text === '') continue;
    const last = pieces.at(-1);
    if (last && !isSpace(last.slice(-1)) && !isSpace(text.charAt(0))) pieces.push(' ');
    pieces.push(text);
  }
  return pieces.join('');
}

function byName(element: XmlElement, inherited: boolean): unknown {
  const space = element.attributes.find(([name]) => name === 'xml:space')?.[1];
  const preserves = space === undefined ? inherited : space === 'preserve';
  const text = ownText(element, preserves);
  const groups = new Map<string, unknown[]>();
  for (const node of element.children) {
    if ('text' in node) continue;
    const group = groups.get(node.name) ?? [];
    group.push(byName(node, preserves));
    groups.set(node.name, group);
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

// How a JSON file is laid out, and writing a value in the same way.
import type { Node } from 'jsonc-parser';
import { isContainer } from './format.js';
import { refuseUnwritable } from './json.js';

export interface JsonStyle {
  /** Empty for a file of one line. */
  readonly newline: string;
  readonly indent: string;
  readonly colon: string;
  /** What follows a comma within a line. */
  readonly space: string;
  /** Whether arrays of plain values stand on one line. */
  readonly hasInlineArrays: boolean;
}

export function sourceOf(text: string, { offset, length }: Node): string {
  return text.slice(offset, offset + length);
}

function findNode(node: Node, test: (node: Node) => boolean): Node | undefined {
  if (test(node)) return node;
  for (const child of node.children ?? []) {
    const found = findNode(child, test);
    if (found) return found;
  }
  return undefined;
}

/** The white space that the line of `offset` starts with. */
export function indentAt(text: string, offset: number): string {
  let start = offset;
  while (start > 0 && !'\r\n'.includes(text.charAt(start - 1))) start--;
  return /^[ \t]*/.exec(text.slice(start, offset))?.[0] ?? '';
}

export function styleOf(text: string, root: Node): JsonStyle {
  const [key, value] = findNode(root, ({ type }) => type === 'property')?.children ?? [];
  const between = key && value ? text.slice(key.offset + key.length, value.offset) : '';
  const colon = /^ *: ?$/.test(between) ? between : ': ';
  const [first] = root.children ?? [];
  const isOneLine = !!first && !/[\r\n]/.test(sourceOf(text, root));
  const array = findNode(
    root,
    ({ type, children = [] }) => type === 'array' && children.length > 0 && children.every((child) => !child.children),
  );
  return {
    newline: isOneLine ? '' : (/\r\n?|\n/.exec(text)?.[0] ?? '\n'),
    indent: /[\r\n]([ \t]+)["{[\w]/.exec(sourceOf(text, root))?.[1] ?? (first ? '' : '  '),
    colon,
    space: colon.endsWith(' ') && (!!key || /, /.test(text)) ? ' ' : '',
    hasInlineArrays: !!array && !/[\r\n]/.test(sourceOf(text, array)),
  };
}

/** `indent` is that of the line that the value starts on, or `undefined` for a value that must stay on it. */
export function writeStyled(value: unknown, style: JsonStyle, indent: string | undefined): string {
  if (typeof value === 'bigint') return String(value);
  if (!isContainer(value)) return JSON.stringify(refuseUnwritable('', value));
  const isArray = Array.isArray(value);
  const isInline =
    indent === undefined || !style.newline || (isArray && style.hasInlineArrays && !value.some(isContainer));
  const inner = isInline ? undefined : indent + style.indent;
  const items = Object.entries(value).map(
    ([key, item]) => (isArray ? '' : JSON.stringify(key) + style.colon) + writeStyled(item, style, inner),
  );
  const body =
    inner === undefined || items.length === 0
      ? items.join(`,${style.space}`)
      : items.map((item) => style.newline + inner + item).join(',') + style.newline + (indent ?? '');
  return isArray ? `[${body}]` : `{${body}}`;
}

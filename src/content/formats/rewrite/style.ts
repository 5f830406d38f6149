// How a JSON file is laid out, so that what is added can look the same.
import type { Node } from 'jsonc-parser';
import { textOf } from './old-document.js';

export interface JsonStyle {
  /** The line ending, which is empty for a file of one line. */
  readonly newline: string;
  readonly indent: string;
  /** What stands between a key and its value. */
  readonly colon: string;
  /** What follows a comma within a line. */
  readonly space: string;
  /** Whether arrays of plain values stand on one line. */
  readonly hasInlineArrays: boolean;
}

export function hasBreak(text: string): boolean {
  return /[\r\n]/.test(text);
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

/** Moves all lines but the first from one indent to another. A JSON string holds no line break, so no value changes. */
export function reindent(text: string, from: string, to: string): string {
  if (from === to) return text;
  return text.replace(/([\r\n]+)([ \t]*)/g, (whole, breaks: string, indent: string) =>
    indent.startsWith(from) ? breaks + to + indent.slice(from.length) : whole,
  );
}

function isFlatArray({ type, children = [] }: Node): boolean {
  return type === 'array' && children.length > 0 && children.every((child) => !child.children);
}

export function styleOf(text: string, root: Node): JsonStyle {
  const rootText = textOf(text, root);
  const isEmpty = (root.children ?? []).length === 0;
  const isOneLine = !isEmpty && !hasBreak(rootText);
  const [key, value] = findNode(root, ({ type }) => type === 'property')?.children ?? [];
  const firstColon = key && value ? text.slice(key.offset + key.length, value.offset) : '';
  const colon = /^ *: ?$/.test(firstColon) ? firstColon : ': ';
  const isSpaced = colon.endsWith(' ') && (key !== undefined || text.includes(', '));
  const flatArray = findNode(root, isFlatArray);
  return {
    newline: isOneLine ? '' : (/\r\n?|\n/.exec(text)?.[0] ?? '\n'),
    indent: /[\r\n]([ \t]+)["{[\w]/.exec(rootText)?.[1] ?? (isEmpty ? '  ' : ''),
    colon,
    space: isSpaced ? ' ' : '',
    hasInlineArrays: flatArray !== undefined && !hasBreak(textOf(text, flatArray)),
  };
}

// What the commands print. Names are made printable unless a program is to read them.
import { type Mention, type Phrase, printable } from '../errors.js';
import { PathError } from '../index.js';
import { encodeName } from '../pure/names.js';

export function print(text: string): void {
  if (text !== '') process.stdout.write(`${text}\n`);
}

/** A checksum list keeps its bytes for other programs, but not for a terminal. */
export function printList(text: string): void {
  if (process.stdout.isTTY) {
    const lines = text.split('\n').map(printable);
    process.stdout.write(lines.join('\n'));
  } else {
    process.stdout.write(encodeName(text));
  }
}

/** JSON leaves these characters as they are, and they could steer a terminal. */
const UNSAFE = /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

export function jsonLine(value: unknown): string {
  return JSON.stringify(value).replace(UNSAFE, (unsafe) => `\\u${unsafe.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function jsonField(name: string, value: unknown): string {
  if (!Array.isArray(value) || value.length === 0) return `  "${name}": ${jsonLine(value)}`;
  const items = value.map((item) => `    ${jsonLine(item)}`);
  return `  "${name}": [\n${items.join(',\n')}\n  ]`;
}

/** JSON with one line for each element of a list, so that it diffs well. */
export function jsonText(value: object): string {
  const fields = Object.entries(value).map(([name, field]) => jsonField(name, field));
  return `{\n${fields.join(',\n')}\n}`;
}

const kebab = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** An option as the flag that sets it. Advice to call a method is left out. */
function asFlag({ option: name, value }: Mention): string {
  if (name === undefined) return '';
  if (value === false) return `--no-${kebab(name)}`;
  return value === true || value === undefined ? `--${kebab(name)}` : `--${kebab(name)} ${value}`;
}

function partsOf(problem: Error | string): Phrase {
  if (typeof problem === 'string') return [problem];
  return problem instanceof PathError ? problem.parts : [problem.message];
}

export function complain(problem: Error | string): void {
  const words = partsOf(problem).map((part) => (typeof part === 'string' ? part : asFlag(part)));
  process.stderr.write(`pathsum: ${printable(words.join(''))}\n`);
}

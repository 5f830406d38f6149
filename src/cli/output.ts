// What the commands print. Names are made printable unless a program is to read them.
import { type Mention, printable } from '../errors.js';
import type { PathError } from '../index.js';
import { encodeName } from '../pure/names.js';

export function print(text: string): void {
  if (text !== '') process.stdout.write(`${text}\n`);
}

/** A checksum list keeps its bytes for other programs, but not for a terminal. */
export function printList(text: string): void {
  process.stdout.write(process.stdout.isTTY ? text.split('\n').map(printable).join('\n') : encodeName(text));
}

/** JSON with one line for each element of a list, so that it diffs well. */
export function jsonText(value: object): string {
  const line = (item: unknown): string =>
    JSON.stringify(item).replace(
      /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g,
      (unsafe) => `\\u${unsafe.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  const fields = Object.entries(value).map(([name, field]: [string, unknown]) => {
    const long = Array.isArray(field) && field.length > 0;
    return `  "${name}": ${long ? `[\n${field.map((item) => `    ${line(item)}`).join(',\n')}\n  ]` : line(field)}`;
  });
  return `{\n${fields.join(',\n')}\n}`;
}

const kebab = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** An option as the flag that sets it. Advice to call a method is left out. */
function asFlag({ option: name, value }: Mention): string {
  if (name === undefined) return '';
  return value === false
    ? `--no-${kebab(name)}`
    : `--${kebab(name)}${value === true || value === undefined ? '' : ` ${value}`}`;
}

export function complain(problem: Error | string): void {
  const parts =
    typeof problem === 'string' ? [problem] : 'parts' in problem ? (problem as PathError).parts : [problem.message];
  const message = parts.map((part) => (typeof part === 'string' ? part : asFlag(part))).join('');
  process.stderr.write(`pathsum: ${printable(message)}\n`);
}

// What the commands print. Names are made printable unless a program is to read them.
import { printable } from '../errors.js';
import { PathError } from '../index.js';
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

/** The API's advice, in the words of the command line. */
function inFlags(message: string): string {
  return message
    .replace(/\{ (\w+): (true|false|'[^']*') \}/g, (_, name: string, value: string) =>
      value === 'false' ? `--no-${kebab(name)}` : `--${kebab(name)}${value === 'true' ? '' : ` ${value.slice(1, -1)}`}`,
    )
    .replace(
      /\{ (base|algorithm) \}|option '(\w+)'|'(maxDelete|backupDir|emptyDirs)'/g,
      (_, ...names: (string | undefined)[]) => `--${kebab(names.find(Boolean) ?? '')}`,
    )
    .replace("'delete: false'", '--no-delete')
    .replace(/; (?:for [\w ]+|to compare [\w ]+), use \w+\(\)$/, '');
}

export function complain(problem: Error | string): void {
  const message =
    typeof problem === 'string' ? problem : problem instanceof PathError ? inFlags(problem.message) : problem.message;
  process.stderr.write(`pathsum: ${printable(message)}\n`);
}

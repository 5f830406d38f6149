import { parseArgs } from 'node:util';
import { quote } from '../errors.js';
import { type CommandName, COMMANDS, type Flags, GENERAL_FLAGS, TREE_FLAGS } from './flags.js';
import { suggestion } from './suggest.js';

export class UsageError extends Error {}

export interface Invocation {
  readonly command: CommandName | undefined;
  readonly operands: string[];
  /** By the flags' names in camel case, which are those of the API's options. */
  readonly values: Record<string, unknown>;
}

function isCommand(word: string | undefined): word is CommandName {
  return word !== undefined && Object.hasOwn(COMMANDS, word);
}

function valueOf(flags: Flags, written: string, name: string, text: string | undefined, before: unknown): unknown {
  const flag = flags[name];
  if (!flag?.value) {
    if (text === undefined) return !written.startsWith('--no-');
    if (!written.startsWith('--no-') && /^(?:true|false)$/.test(text)) return text === 'true';
    throw new UsageError(`${written} takes no value`);
  }
  // A forgotten value must not swallow `--dry-run`.
  if (text === undefined) throw new UsageError(`${written} needs a value: ${written} ${flag.value}`);
  if (flag.kind === 'list') return [before ?? [], text].flat();
  if (flag.kind !== 'number') return text;
  if (/^\d+$/.test(text)) return Number(text);
  throw new UsageError(`${written} needs a whole number, not ${quote(text)}`);
}

export function parseArguments(words: readonly string[]): Invocation {
  const [first] = words;
  if (first === 'help') return parseArguments([...words.slice(1, 2).filter((word) => word !== 'help'), '--help']);
  const command = isCommand(first) ? first : undefined;
  if (!command && first !== undefined && !first.startsWith('-')) {
    throw new UsageError(`unknown command ${quote(first)}${suggestion(first, [...Object.keys(COMMANDS), 'help'])}`);
  }
  const flags: Flags = command ? { ...TREE_FLAGS, ...GENERAL_FLAGS, ...COMMANDS[command].flags } : GENERAL_FLAGS;
  const options = Object.fromEntries(
    Object.entries(flags).map(([name, { value, short }]) => [
      name,
      { type: value ? 'string' : 'boolean', ...(short && { short }) } as const,
    ]),
  );
  const { tokens, positionals } = parseArgs({
    args: words.slice(command ? 1 : 0),
    options,
    strict: false,
    tokens: true,
  });
  const isFlag = (word: string): boolean =>
    word.startsWith('--') || Object.values(flags).some(({ short }) => word === `-${short ?? '-'}`);
  const values: Record<string, unknown> = {};
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const name = token.name.replace(/^no-/, '');
    if (!Object.hasOwn(flags, name) || (name !== token.name && flags[name]?.value)) {
      const names = Object.entries(flags).map(([known, { negated }]) => (negated ? `no-${known}` : known));
      throw new UsageError(
        `unknown flag ${quote(token.rawName)}${command ? ` for ${command}` : '; the command comes first'}${suggestion(token.name, names, '--')}`,
      );
    }
    const key = name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    const text = token.inlineValue === false && isFlag(token.value) ? undefined : token.value;
    values[key] = valueOf(flags, token.rawName, name, text, values[key]);
  }
  if (!values.help && !values.version) {
    if (!command) throw new UsageError('a command is missing');
    const { usages } = COMMANDS[command];
    const fits = (usage: string): boolean =>
      usage.endsWith('...') ? positionals.length > 0 : positionals.length === usage.split(' ').length;
    if (!usages.some(fits)) {
      throw new UsageError(`usage: pathsum ${command} [FLAGS] ${usages.join(' | ')}`);
    }
  }
  return { command, operands: positionals, values };
}

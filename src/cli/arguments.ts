import { parseArgs, type ParseArgsConfig } from 'node:util';
import { quote } from '../errors.js';
import { type CommandName, COMMANDS, type Flag, type Flags, GENERAL_FLAGS, TREE_FLAGS } from './flags.js';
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

function switchValue(written: string, text: string | undefined): boolean {
  const isNegated = written.startsWith('--no-');
  if (text === undefined) return !isNegated;
  if (isNegated || (text !== 'true' && text !== 'false')) throw new UsageError(`${written} takes no value`);
  return text === 'true';
}

/** `written` is the flag as it was typed, and `before` the value that it got earlier in the line. */
function valueOf(flag: Flag, written: string, text: string | undefined, before: unknown): unknown {
  if (flag.value === undefined) return switchValue(written, text);
  if (text === undefined) throw new UsageError(`${written} needs a value: ${written} ${flag.value}`);
  if (flag.kind === 'list') return [before ?? [], text].flat();
  if (flag.kind !== 'number') return text;
  if (/^\d+$/.test(text)) return Number(text);
  throw new UsageError(`${written} needs a whole number, not ${quote(text)}`);
}

function parserOptionsOf(flags: Flags): NonNullable<ParseArgsConfig['options']> {
  const options: ParseArgsConfig['options'] = {};
  for (const [name, { value, short }] of Object.entries(flags)) {
    const type = value === undefined ? 'boolean' : 'string';
    options[name] = short === undefined ? { type } : { type, short };
  }
  return options;
}

function looksLikeFlag(word: string, flags: Flags): boolean {
  return word.startsWith('--') || Object.values(flags).some(({ short }) => short !== undefined && word === `-${short}`);
}

function unknownFlag(written: string, name: string, flags: Flags, command: CommandName | undefined): UsageError {
  const names = Object.entries(flags).map(([known, { negated }]) => (negated ? `no-${known}` : known));
  const where = command ? ` for ${command}` : '; the command comes first';
  return new UsageError(`unknown flag ${quote(written)}${where}${suggestion(name, names, '--')}`);
}

function parseFlags(words: string[], command: CommandName | undefined): Invocation {
  const flags: Flags = command ? { ...TREE_FLAGS, ...GENERAL_FLAGS, ...COMMANDS[command].flags } : GENERAL_FLAGS;
  const { tokens, positionals } = parseArgs({
    args: words,
    options: parserOptionsOf(flags),
    strict: false,
    tokens: true,
  });
  const values: Record<string, unknown> = {};
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const name = token.name.replace(/^no-/, '');
    const flag = Object.hasOwn(flags, name) ? flags[name] : undefined;
    const isNegatedValue = name !== token.name && flag?.value !== undefined;
    if (!flag || isNegatedValue) throw unknownFlag(token.rawName, token.name, flags, command);
    // A forgotten value must not swallow `--dry-run`.
    const isForgotten = token.inlineValue === false && looksLikeFlag(token.value, flags);
    const key = name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    values[key] = valueOf(flag, token.rawName, isForgotten ? undefined : token.value, values[key]);
  }
  return { command, operands: positionals, values };
}

function checkOperands(command: CommandName, count: number): void {
  const { usages } = COMMANDS[command];
  const fits = (usage: string): boolean => (usage.endsWith('...') ? count > 0 : count === usage.split(' ').length);
  if (!usages.some(fits)) throw new UsageError(`usage: pathsum ${command} [FLAGS] ${usages.join(' | ')}`);
}

export function parseArguments(words: readonly string[]): Invocation {
  const [first, ...rest] = words;
  if (first === 'help') {
    const topic = rest.slice(0, 1).filter((word) => word !== 'help');
    return parseArguments([...topic, '--help']);
  }
  if (isCommand(first)) {
    const invocation = parseFlags(rest, first);
    const { help, version } = invocation.values;
    if (!help && !version) checkOperands(first, invocation.operands.length);
    return invocation;
  }
  if (first !== undefined && !first.startsWith('-')) {
    throw new UsageError(`unknown command ${quote(first)}${suggestion(first, [...Object.keys(COMMANDS), 'help'])}`);
  }
  return parseFlags([...words], undefined);
}

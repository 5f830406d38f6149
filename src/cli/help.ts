import { type CommandName, COMMANDS, type Flag, type Flags, GENERAL_FLAGS, TREE_FLAGS } from './flags.js';

function row(left: string, right: string): string {
  return `  ${left.padEnd(27)}${right}`.trimEnd();
}

function flagRow(name: string, { short, negated, value, help }: Flag): string {
  const long = negated ? `--no-${name}` : `--${name}`;
  const both = short === undefined ? long : `-${short}, ${long}`;
  return row(value === undefined ? both : `${both} ${value}`, help);
}

function flagRows(flags: Flags): string[] {
  return Object.entries(flags).map(([name, flag]) => flagRow(name, flag));
}

/** How pathsum is called, and its commands. */
export function commandList(): string {
  const lines = ['Usage: pathsum COMMAND [FLAGS] OPERANDS', '', 'Commands:'];
  for (const [name, { usages, help }] of Object.entries(COMMANDS)) {
    lines.push(...usages.map((usage, index) => row(`${name} ${usage}`, index === 0 ? help : '')));
  }
  lines.push(row('help [COMMAND]', "show a command's own flags"));
  return lines.join('\n');
}

function commandHelp(name: CommandName): string {
  const { usages, help, flags } = COMMANDS[name];
  const calls = usages.map((usage) => `pathsum ${name} [FLAGS] ${usage}`);
  return [`Usage: ${calls.join('\n       ')}`, `  ${help}`, '', 'Flags:', ...flagRows(flags)].join('\n');
}

export function helpFor(name: CommandName | undefined): string {
  return [
    name ? commandHelp(name) : commandList(),
    '',
    'Flags of every command:',
    ...flagRows({ ...TREE_FLAGS, ...GENERAL_FLAGS }),
    '',
    'Exit status: 0 same or done, 1 different, 2 trouble.',
  ].join('\n');
}

import { type CommandName, COMMANDS, type Flags, GENERAL_FLAGS, TREE_FLAGS } from './flags.js';

function table(rows: readonly (readonly [string, string])[]): string {
  return rows.map(([left, right]) => `  ${left.padEnd(27)}${right}\n`).join('');
}

function flagTable(flags: Flags): string {
  return table(
    Object.entries(flags).map(([name, { short, negated, value, help }]) => [
      `${short ? `-${short}, ` : ''}--${negated ? 'no-' : ''}${name}${value ? ` ${value}` : ''}`,
      help,
    ]),
  );
}

const SHARED = `Flags of every command:
${flagTable({ ...TREE_FLAGS, ...GENERAL_FLAGS })}
Exit status: 0 same or done, 1 different, 2 trouble.
`;

export function helpFor(name: CommandName | undefined): string {
  if (name) {
    const { operands, help, flags } = COMMANDS[name];
    return `Usage: pathsum ${name} [FLAGS] ${operands.join(' ')}\n  ${help}\n\nFlags:\n${flagTable(flags)}\n${SHARED}`;
  }
  const commands = Object.entries(COMMANDS).map(
    ([word, form]) => [`${word} ${form.operands.join(' ')}`, form.help] as const,
  );
  return `Usage: pathsum COMMAND [FLAGS] OPERANDS\n\nCommands:\n${table(commands)}\n'pathsum COMMAND --help' shows a command's own flags.\n\n${SHARED}`;
}

import { type CommandName, COMMANDS, type Flags, GENERAL_FLAGS, TREE_FLAGS } from './flags.js';

function table(rows: readonly (readonly [string, string])[]): string {
  return rows.map(([left, right]) => `${`  ${left.padEnd(27)}${right}`.trimEnd()}\n`).join('');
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
    const { usages, help, flags } = COMMANDS[name];
    return `Usage: ${usages.map((usage) => `pathsum ${name} [FLAGS] ${usage}`).join('\n       ')}\n  ${help}\n\nFlags:\n${flagTable(flags)}\n${SHARED}`;
  }
  const commands = Object.entries(COMMANDS).flatMap(([word, { usages, help }]) =>
    usages.map((usage, index) => [`${word} ${usage}`, index === 0 ? help : ''] as const),
  );
  return `Usage: pathsum COMMAND [FLAGS] OPERANDS\n\nCommands:\n${table([...commands, ['help [COMMAND]', "show a command's own flags"]])}\n${SHARED}`;
}

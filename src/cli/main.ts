#!/usr/bin/env node
import { asError, hasCode } from '../errors.js';
import { Path } from '../index.js';
import { parseArguments, UsageError } from './arguments.js';
import { SAME, TROUBLE } from './command.js';
import { diff, verify } from './compare.js';
import { digest } from './digest.js';
import { commandList, helpFor } from './help.js';
import { mirror } from './mirror.js';
import { complain, print } from './output.js';
import { ProgressBar } from './progress-bar.js';
import { Terminal } from './terminal.js';
import { watch } from './watch.js';

function ownVersion(): string {
  const packageRoot = Path.dir(import.meta).up(2);
  return packageRoot.join('package.json').readJson<{ version: string }>().version;
}

async function run(words: string[], bar: ProgressBar): Promise<number> {
  const { command, operands, values } = parseArguments(words);
  const { help, version, progress = true, quiet, color, gitignoreParents, ...options } = values;
  if (gitignoreParents) options.gitignore = { parents: true };
  const terminal = new Terminal(color, quiet === true);
  if (version || help) {
    print(version ? ownVersion() : helpFor(command));
    return SAME;
  }
  if (!command) {
    complain('a command is missing; see pathsum --help');
    process.stderr.write(`\n${commandList()}\n`);
    return TROUBLE;
  }
  const onProgress = progress && !quiet && process.stderr.isTTY ? bar.update : undefined;
  const perform = { digest, diff, verify, mirror, watch }[command];
  const outcome = await perform(operands, { ...options, onProgress }, terminal, bar);
  bar.clear();
  return outcome();
}

// A reader such as `head` may leave early, which is no fault. A full disk is.
process.stdout.on('error', (error: Error) => {
  if (hasCode(error, 'EPIPE')) return;
  complain(error);
  process.exit(TROUBLE);
});
process.stderr.on('error', () => undefined);

const bar = new ProgressBar();
try {
  process.exitCode = await run(process.argv.slice(2), bar);
} catch (error) {
  bar.clear();
  complain(error instanceof UsageError ? `${error.message}; see pathsum --help` : asError(error));
  process.exitCode = TROUBLE;
}

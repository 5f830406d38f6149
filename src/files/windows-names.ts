// The long and the 8.3 form of a Windows path.
import type { Place } from '../io/place.js';
import { runProgram } from '../io/program.js';
import { isSameFile } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';

export function* longPath({ fs, path }: Place): Task<string> {
  return NATIVE.windows && fs.isDisk ? yield* fs.realpath(path) : path;
}

/** Node has no call for 8.3 names, so this asks cmd.exe. The path goes by the environment, where it is not parsed. */
export function* shortPath({ fs, path }: Place): Task<string> {
  if (!NATIVE.windows || !fs.isDisk) return path;
  const real = yield* fs.realpath(path);
  const env = { ...process.env, PATHSUM_PATH: real };
  const shell = process.env.ComSpec ?? 'cmd.exe';
  const words = ['/d', '/u', '/c', 'for %I in ("%PATHSUM_PATH%") do @echo "%~sI"'];
  const output = yield* runProgram(shell, words, { env, windowsVerbatimArguments: true, encoding: 'utf16le' });
  const short = output.trim().slice(1, -1);
  // Some versions of cmd.exe, Wine's among them, garble the answer.
  return (yield* attempt(isSameFile({ fs, path: short }, { fs, path: real }))) ? short : real;
}

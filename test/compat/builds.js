// The builds that are compared: each release, made from git history, and today's.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The released commits, oldest first. */
export const RELEASES = ['d4287a1', '312eeef'];

export const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url));

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'pathsum-compat');

/** Whether `release` has what came with the release `since`. */
export function isAtLeast(release, since) {
  return RELEASES.indexOf(release) >= RELEASES.indexOf(since);
}

function archiveOf(commit) {
  try {
    return execFileSync('git', ['archive', commit], { cwd: REPOSITORY, maxBuffer: Infinity });
  } catch (cause) {
    throw new Error(`The release ${commit} is not in this clone. Run: git fetch --unshallow`, { cause });
  }
}

/** Gives the directory of a built release. It is built on first use, and then shared by all checkouts. */
export function buildOf(commit) {
  const directory = join(CACHE, `${commit}-abi${process.versions.modules}`);
  if (fs.existsSync(directory)) return directory;

  console.log(`Building ${commit} in ${directory}`);
  fs.mkdirSync(CACHE, { recursive: true });
  const unfinished = fs.mkdtempSync(join(CACHE, 'unfinished-'));
  try {
    execFileSync('tar', ['-x', '-C', unfinished], { input: archiveOf(commit) });
    // The `prepare` script of each release builds it.
    execFileSync('npm', ['ci', '--include=dev', '--no-audit', '--no-fund'], { cwd: unfinished, stdio: 'pipe' });
    fs.renameSync(unfinished, directory);
  } catch (error) {
    const builtByAnotherRun = fs.existsSync(directory);
    if (!builtByAnotherRun) throw error;
  } finally {
    fs.rmSync(unfinished, { recursive: true, force: true });
  }
  return directory;
}

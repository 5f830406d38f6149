import { DirectoryDigest, MirrorActions, MirrorError, type MirrorOptions, Path, PathError } from 'pathsum';

class Logging extends MirrorActions {
  override copyFile(from: string, to: string): void | Promise<void> {
    console.log(to);
    return super.copyFile(from, to);
  }
}

type Config = { port: number };
type Same<Left, Right> = (<T>() => T extends Left ? 1 : 2) extends <T>() => T extends Right ? 1 : 2 ? true : false;
const is =
  <Wanted,>() =>
  <Found,>(value: Found, ..._: Same<Found, Wanted> extends true ? [] : [never]): Found =>
    value;

export async function exactTypes(file: Path, defaults: Config): Promise<void> {
  is<Config | null>()(file.readJson<Config>({ ifMissing: null }));
  is<Config | undefined>()(await file.async.readYaml<Config>({ ifMissing: undefined }));
  is<Config>()(file.load<Config>({ ifMissing: defaults }));
  is<string | null>()(await file.async.read({ ifMissing: null }));
  is<string>()(file.read({ encoding: undefined }));
  is<string[][] | null>()(file.readCsv({ header: false, ifMissing: null }));
  file.glob('*', { dot: undefined });
  file.mkdir({ mode: undefined }).with({ ext: undefined });
  await file.async.rewriteJson<Config>((config) => void config.port++);
}

export async function publish(site: Path, options: MirrorOptions): Promise<string[]> {
  const pages: Path[] = site.glob('**/*.md').map((page) => page.relocate(site, 'dist', { ext: 'html' }));
  const { port } = await site.join('config.yml').async.readYaml<{ port: number }>();
  const digest: DirectoryDigest = await site.async.digest({ signal: AbortSignal.timeout(port) });
  for await (const line of site.join('log').async.lines()) console.log(line.trim());
  // @ts-expect-error A misspelt option must not compile.
  site.mirrorTo('www', { dryrun: true });
  // @ts-expect-error Nor a path that is changed.
  site.path = 'other';
  try {
    return [
      ...Path.of('www')
        .mirrorFrom(digest, { ...options, actions: Logging })
        .copied.keys(),
    ];
  } catch (error) {
    if (error instanceof MirrorError) return [...error.pending];
    return error instanceof PathError ? [error.code] : pages.map(String);
  }
}

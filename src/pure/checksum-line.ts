// The lines of a checksum list.

const ESCAPES: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r' };
const UNESCAPED: Partial<Record<string, string>> = { '\\\\': '\\', '\\n': '\n', '\\r': '\r' };

/** The name on a line that starts with a backslash. `onUnknown` says what any other escape stands for. */
export function unescapedName(written: string, onUnknown = (escape: string): string => escape): string {
  return written.replace(/\\.?/gs, (escape) => UNESCAPED[escape] ?? onUnknown(escape));
}

/** A line with a name in it, as GNU sha256sum writes one: if the name needs escapes, the line starts with a backslash. */
export function checksumLine(before: string, name: string, after = ''): string {
  if (!/[\\\n\r]/.test(name)) return `${before}${name}${after}\n`;
  return `\\${before}${name.replace(/[\\\n\r]/g, (character) => ESCAPES[character] ?? character)}${after}\n`;
}

/** The GNU form, or with the name of an algorithm the BSD form. */
export function sumLine(algorithm: string | undefined, name: string, digest: string): string {
  if (algorithm === undefined) return checksumLine(`${digest}  `, name);
  const tag = algorithm === 'blake2b512' ? 'BLAKE2b' : algorithm.toUpperCase();
  return checksumLine(`${tag} (`, name, `) = ${digest}`);
}

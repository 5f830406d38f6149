/** Git drops the spaces at the end of a line, unless a backslash stands before them. */
export function withoutTrailingSpaces(line: string): string {
  return line.endsWith(' ') ? line.replace(/(\\[^])| +$/g, '$1') : line;
}

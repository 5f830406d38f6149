/** The rules of one family of operating systems for writing a path. */
export interface Flavour {
  readonly windows: boolean;
  readonly separator: string;
  isSeparator(code: number): boolean;
  /** The length of the drive or network share that the text starts with, or 0. */
  driveLength(text: string): number;
  /** The text with every separator in its preferred form. */
  unify(text: string): string;
  /** A form in which texts that name the same thing are equal. */
  fold(text: string): string;
}

const SLASH = 0x2f;
const BACKSLASH = 0x5c;

export const POSIX: Flavour = {
  windows: false,
  separator: '/',
  isSeparator: (code) => code === SLASH,
  driveLength: () => 0,
  unify: (text) => text,
  fold: (text) => text,
};

// `C:`, or `\\server\share`, which also covers `\\?\C:` and `\\.\device`, or `\\?\UNC\server\share`.
const DRIVE = /^(?:[a-z]:|[\\/]{2}(?:\?[\\/]UNC[\\/])?[^\\/]+[\\/]+[^\\/]+)/i;

export const WINDOWS: Flavour = {
  windows: true,
  separator: '\\',
  isSeparator: (code) => code === BACKSLASH || code === SLASH,
  driveLength: (text) => DRIVE.exec(text)?.[0].length ?? 0,
  unify: (text) => text.replaceAll('/', '\\'),
  fold: (text) => text.replaceAll('/', '\\').toLowerCase(),
};

export const NATIVE: Flavour = process.platform === 'win32' ? WINDOWS : POSIX;

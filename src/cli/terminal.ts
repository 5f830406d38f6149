// What is shown to a person and not to a program: colour, and remarks on the side.
import { quote } from '../errors.js';
import { UsageError } from './arguments.js';
import { print } from './output.js';

const COLOURS = { green: 32, red: 31, yellow: 33, cyan: 36 };

export type Colour = keyof typeof COLOURS;

export class Terminal {
  /** Whether a person reads the output. */
  readonly isOutput = process.stdout.isTTY;
  private readonly hasColour: boolean;

  constructor(
    color: unknown = 'auto',
    readonly isQuiet = false,
  ) {
    if (color !== 'auto' && color !== 'always' && color !== 'never') {
      throw new UsageError(`--color needs auto, always or never, not ${quote(String(color))}`);
    }
    const { NO_COLOR, TERM } = process.env;
    this.hasColour = color === 'always' || (color === 'auto' && this.isOutput && !NO_COLOR && TERM !== 'dumb');
  }

  paint(colour: Colour | undefined, text: string): string {
    return this.hasColour && colour ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
  }

  /** A line that `--quiet` leaves out. */
  inform(text: string): void {
    if (!this.isQuiet) print(text);
  }

  /** A line that only a terminal gets. */
  remark(text: string): void {
    if (!this.isQuiet && process.stderr.isTTY) process.stderr.write(`${text}\n`);
  }
}

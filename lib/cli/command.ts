import { parseArgs } from 'node:util';
import { InputError } from '../base/input-error.ts';
import { suggestion } from '../base/nearest.ts';

export interface Flag {
  readonly help: string;
  /** What its value is called in the help. A flag without one is a switch. */
  readonly value?: string;
  /** Turns the value into a number, or gives `undefined` if it is not what `value` says. */
  readonly number?: (text: string) => number | undefined;
  readonly many?: true;
  /** Its value may look like a flag. */
  readonly dashed?: true;
  readonly short?: string;
  /** Gives the value of a flag that may stand alone, and that takes one after `=`. */
  readonly alone?: () => string;
  /** Whether such a flag also takes this next word. Otherwise the word is an operand. */
  readonly takes?: (word: string) => boolean;
}

export type Flags = Readonly<Record<string, Flag>>;

export type Values<Given extends Flags> = {
  readonly [Name in keyof Given]?: Given[Name] extends { many: true }
    ? string[]
    : Given[Name] extends { number: unknown }
      ? number
      : Given[Name] extends { value: string }
        ? string
        : true;
};

export interface Command<Given extends Flags = Flags> {
  /** What follows the command's name, apart from flags. */
  readonly operands: string;
  readonly about: string;
  readonly example: string;
  readonly flags: Given;
  /** Called in place of `run` if the flags cannot be parsed. */
  misused?(words: readonly string[]): void;
  /** Gives the exit status. */
  run(operands: string[], flags: Values<Given>): Promise<number>;
}

export const command = <const Given extends Flags>(definition: Command<Given>): Command => definition as Command;

export const wholeFrom = (least: number) => (text: string) =>
  /^\d{1,15}$/.test(text) && Number(text) >= least ? Number(text) : undefined;

export function helpOf(name: string, { operands, about, example, flags }: Command): string {
  const rows = Object.entries(flags).map(([flag, { short, value, alone, takes, help }]) => {
    const optional = takes ? ` [${value}]` : `[=${value}]`;
    const written = `${short ? `-${short}, ` : ''}--${flag}${value ? (alone ? optional : ` <${value}>`) : ''}`;
    return `  ${written.padEnd(24)}${help}`;
  });
  if (rows.length === 0) return `Usage: corejet ${name}\n\n${about}\n\nExample:\n  ${example}\n`;
  return `Usage: corejet ${name} ${operands} [flags]\n\n${about}\n\nFlags:\n${rows.join('\n')}\n\nExample:\n  ${example}\n`;
}

export function parseWords(name: string, { flags }: Command, words: readonly string[]): [string[], Values<Flags>] {
  const options = Object.fromEntries(
    Object.entries(flags).map(([flag, { value, alone, short }]) => {
      return [flag, { type: value && !alone ? 'string' : 'boolean', ...(short && { short }) } as const];
    }),
  );
  const { tokens } = parseArgs({ args: [...words], options, strict: false, tokens: true });
  const values: Record<string, unknown> = {};
  const operands = new Map(
    tokens.flatMap((token) => (token.kind === 'positional' ? [[token.index, token.value]] : [])),
  );
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { rawName, inlineValue } = token;
    const flag = Object.hasOwn(flags, token.name) ? flags[token.name] : undefined;
    if (!flag) {
      const hint = suggestion(
        `--${token.name}`,
        Object.keys(flags).map((each) => `--${each}`),
      );
      throw new InputError(`"corejet ${name}" has no flag ${rawName}. ${hint}`);
    }

    const next = token.value === undefined ? operands.get(token.index + 1) : undefined;
    const takesNext = next !== undefined && flag.takes?.(next);
    if (takesNext) operands.delete(token.index + 1);

    const text = takesNext ? next : (token.value ?? flag.alone?.());
    if (!flag.value && text !== undefined) throw new InputError(`${rawName} takes no value.`);
    if (flag.value && (!text?.trim() || (!inlineValue && !flag.dashed && text.startsWith('--')))) {
      throw new InputError(`${rawName} needs a value: ${rawName} <${flag.value}>.`);
    }
    const value = text === undefined || (flag.number ? flag.number(text) : text);
    if (value === undefined) throw new InputError(`${rawName} cannot be "${text}". ${flag.help}.`);
    values[token.name] = flag.many ? [...((values[token.name] as unknown[]) ?? []), value] : value;
  }
  return [[...operands.values()], values as Values<Flags>];
}

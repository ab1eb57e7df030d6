import { isUtf8 } from 'node:buffer';
import { InputError, lineAt } from './input-error.ts';

export const LARGEST_INPUT = 64 * 1024 * 1024;

export const tooLarge = (limit = LARGEST_INPUT): InputError =>
  new InputError(`It is larger than the limit of ${limit / 1024 / 1024} MB. Split it into several files.`);

// What Windows-1252 has at 0x80 to 0x9f. Node's decoder gives control characters there in some versions.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function fromWindows1252(bytes: Uint8Array): string {
  return latin1(bytes).replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]!);
}

const latin1 = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');

/** The encoding that the first bytes give away: by a byte-order mark, or by the zeros of UTF-16. */
function markedEncoding(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0)) {
    throw new InputError('It is UTF-32, or not text at all. Save it as UTF-8.', { line: 1 });
  }
  if (a === 0x50 && b === 0x4b && c === 3 && d === 4) {
    throw new InputError('It is a ZIP archive, such as an Excel workbook. Save it as CSV or text.', { line: 1 });
  }
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if ((a === 0xff && b === 0xfe) || b === 0) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || a === 0) return 'utf-16be';
  return undefined;
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new InputError(`Its encoding "${encoding}" is not supported. Save it as UTF-8.`, { line: 1 });
  }
  if (decoder.encoding === 'windows-1252') return fromWindows1252(bytes);
  try {
    return decoder.decode(bytes);
  } catch {
    const lenient = new TextDecoder(encoding).decode(bytes);
    const line = lineAt(lenient, lenient.indexOf('\ufffd'));
    throw new InputError(`This line is not valid ${decoder.encoding.toUpperCase()}. Save the file as UTF-8.`, { line });
  }
}

function decodeUnmarked(bytes: Uint8Array): string {
  if (isUtf8(bytes)) {
    // ISO-2022-JP is all ASCII bytes, and shifts into Japanese with an escape.
    const text = decodeAs('utf-8', bytes);
    return text.includes('\x1b$B') ? decodeAs('iso-2022-jp', bytes) : text;
  }

  const text = fromWindows1252(bytes);
  const misreading = misreadingOf(bytes, text);
  if (!misreading) return text;
  const guess = `It may be ${misreading.encodings.join(' or ')}.`;
  throw new InputError(`This line is neither UTF-8 nor Windows-1252. ${guess} Save the file as UTF-8.`, {
    line: lineAt(text, misreading.index),
  });
}

/**
 * Gives the text of a file, without a byte-order mark and with `\n` for every line end. Bytes that do not mark their
 * own encoding are in the one that `declared` finds, or else UTF-8, or else Windows-1252.
 */
export function decode(
  input: string | Uint8Array,
  declared?: (start: string) => string,
  largest = LARGEST_INPUT,
): string {
  if (typeof input !== 'string' && !(input instanceof Uint8Array)) throw new InputError('Expected text or bytes.');
  if ((typeof input === 'string' ? Buffer.byteLength(input) : input.length) > largest) throw tooLarge(largest);
  let text = input;
  if (typeof text !== 'string') {
    const encoding = markedEncoding(text) ?? declared?.(latin1(text.subarray(0, 256)));
    text = encoding ? decodeAs(encoding, text) : decodeUnmarked(text);
  }
  return text.replace(/^\ufeff+/, '').replace(/\r\n?/g, '\n');
}

/** Where a file shows that it is not Windows-1252, and what it may be instead. */
interface Misreading {
  /** The place in its text, which is also the place in its bytes. */
  readonly index: number;
  readonly encodings: readonly string[];
}

const EAST_ASIAN = ['Shift_JIS', 'EUC-KR', 'EUC-JP', 'GBK', 'Big5'];
const OTHER_SCRIPTS = ['Windows-1251 (Cyrillic)', 'the code page of another script'];
const CENTRAL = ['Windows-1250 (Central European)'];
const TURKISH = ['Windows-1254 (Turkish)'];
const MAC_OR_DOS = ['Mac Roman', 'a DOS code page'];

const LETTER = '[A-Za-zÀ-ÖØ-öø-ÿŠšŒœŽžŸ]';
const WORD = new RegExp(`${LETTER}+`, 'g');

/** What other encodings look like when they are read as Windows-1252. `unless` is a sign that it is right after all. */
const SIGNS: readonly { sign: RegExp; unless?: RegExp; encodings: readonly string[] }[] = [
  { sign: /[ÂÃ][\xa0-¿]|â€/, encodings: ['UTF-8 mixed with another encoding'] },
  { sign: /[À-ÿ]{4}|[¡-ÿ]{5}/, encodings: OTHER_SCRIPTS },
  { sign: new RegExp(`[a-z][³¹¿¾¼]+${LETTER}|[³¹][a-zêóæ]{2}|(?<![nN\\d.])º[a-z]`), encodings: CENTRAL },
  // Croatian č and ć, Hungarian ő and Romanian ă come out as Western letters, in places where those do not stand.
  { sign: /è[aeo]|[a-z]iæ(?![a-z])/, encodings: CENTRAL },
  { sign: /[a-z]õ(?!e)[^\n]{0,80}[áé]|[áé][^\n]{0,80}õ(?!e)/, encodings: CENTRAL },
  { sign: /[a-z][b-eglnprstvz]ã(?![oeis])/, unless: /ão|õe|[çáéêíóú]/, encodings: CENTRAL },
  { sign: /[a-z][ýþ]/, unless: /[áéíóúæ]/i, encodings: [...TURKISH, ...CENTRAL] },
  { sign: /[\x81\x8d\x8f\x90\x9d]|[a-z][ƒ†‡ˆ‰˜¢£¤¥¦§¨¬¯±µ¶¸½¡„][a-z]|[a-z][‚ŽŸŠ]|ƒ[^\s\d(]/, encodings: MAC_OR_DOS },
  { sign: /[¤¦¨¬¯¸ˆ˜‰‡¶][^\0-\x7f\xa0]|[^\0-\x7f\xa0][¤¦¨¬¯¸ˆ˜‰‡¶]/, encodings: OTHER_SCRIPTS },
];

/** Pairs that no Western language has in one word, and that Czech, Polish and Baltic letters come out as. */
const FOREIGN_PAIRS = [/[øìù].*[íýšž]|[íýšž].*[øìù]/, /œ.*[æñó]|[æñó].*œ/, /[ðþ].*[ëûèà]|[ëûèà].*[ðþ]/];

// Czech ě and ř, in places where no Western language has ì and ø.
const CZECH = /[bdmnptv]ì[a-z]|^pø[eií]|^tøí/;
const LONGEST_WORD = 40;

function encodingsOfWord(word: string): readonly string[] | undefined {
  if (/^[^a-z]{2,}$/.test(word) && !/^(þ.+|çà|ää)$/.test(word)) return OTHER_SCRIPTS;
  return CZECH.test(word) || FOREIGN_PAIRS.some((pair) => pair.test(word)) ? CENTRAL : undefined;
}

function firstSign(text: string): Misreading | undefined {
  for (const { sign, unless, encodings } of SIGNS) {
    const index = text.search(sign);
    if (index >= 0 && !unless?.test(text)) return { index, encodings };
  }
  for (const { 0: word, index } of text.matchAll(WORD)) {
    const encodings = encodingsOfWord(word.slice(0, LONGEST_WORD).toLowerCase());
    if (encodings) return { index, encodings };
  }
  return undefined;
}

// Western text may be valid in these encodings too, but then gives characters in the middle of Latin words.
const SYLLABLE = '\\u3041-\\u30ff\\u4e00-\\u9fff\\uac00-\\ud7a3';
const EAST_ASIAN_WORD = new RegExp(`(?<![A-Za-z${SYLLABLE}])[${SYLLABLE}]{2,}(?![A-Za-z${SYLLABLE}])`);

function readsAs(encoding: string, bytes: Uint8Array): boolean {
  try {
    return EAST_ASIAN_WORD.test(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch {
    return false;
  }
}

/** Any bytes are valid Windows-1252, so only the look of `text`, which is their reading in it, can show another. */
function misreadingOf(bytes: Uint8Array, text: string): Misreading | undefined {
  const sign = firstSign(text);
  const eastAsian = EAST_ASIAN.filter((encoding) => readsAs(encoding, bytes));
  if (eastAsian.length === 0) return sign;
  const index = bytes.findIndex((byte) => byte > 0x7f);
  return { index, encodings: sign?.encodings === OTHER_SCRIPTS ? [...eastAsian, ...OTHER_SCRIPTS] : eastAsian };
}

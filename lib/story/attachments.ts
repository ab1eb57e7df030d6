import { createHash } from 'node:crypto';
import { existsSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { types } from 'node:util';
import { asText, mistake, refuse } from '../base/mistake.ts';
import { portable } from '../base/paths.ts';
import { fieldsOf, isError, propertyOf, type SizeLimits, withoutUrlSecrets } from './error-fields.ts';
import type { Attachment } from './result.ts';

const SIZE_LIMITS: SizeLimits = { depth: 8, entries: 1000, characters: 100_000 };

function dataOfError(error: Error): object {
  const text = (key: string) => withoutUrlSecrets(String(propertyOf(error, key) ?? ''));
  return {
    name: text('name'),
    message: text('message'),
    ...fieldsOf(error, SIZE_LIMITS),
    stack: text('stack'),
    cause: propertyOf(error, 'cause'),
    ...(error instanceof AggregateError && { errors: error.errors }),
  };
}

/** What JSON would write as `{}`, or refuse, in a form that it keeps. */
function writable(value: unknown): unknown {
  if (typeof value === 'bigint' || types.isRegExp(value)) return String(value);
  if (isError(value)) return dataOfError(value);
  if (types.isSet(value)) return [...value];
  if (!types.isMap(value)) return value;
  return [...value.keys()].every((key) => typeof key === 'string') ? Object.fromEntries(value) : [...value];
}

/** JSON that keeps the content of errors, maps and sets, and marks a circle. */
function jsonOf(content: unknown): string | undefined {
  const parents: { readonly given: unknown; readonly written: unknown }[] = [];

  function replacer(this: unknown, key: string, value: unknown): unknown {
    while (parents.length > 0 && parents.at(-1)!.written !== this) parents.pop();

    // An error's own toJSON() has run by now, and may have given away its secrets.
    const original = propertyOf(this, key);
    const given = isError(original) ? original : value;
    if (parents.some((parent) => parent.given === given)) return '[Circular]';

    const written = writable(given);
    if (typeof written === 'object' && written !== null) parents.push({ given, written });
    return written;
  }
  return JSON.stringify(content, replacer, 2);
}

export const LARGEST_ATTACHMENT = 10 * 1024 * 1024;

const SIGNATURES = [
  ['image/png', /^.PNG/s],
  ['image/jpeg', /^\xff\xd8\xff/],
  ['image/gif', /^GIF8/],
  ['image/webp', /^RIFF.{4}WEBP/s],
  ['application/pdf', /^%PDF-/],
  ['application/zip', /^PK\cC\cD/],
] as const;

function encoded(name: string, content: unknown): Omit<Attachment, 'name'> {
  if (typeof content === 'string') return { mediaType: 'text/plain', content };
  if (content instanceof Uint8Array || content instanceof ArrayBuffer) {
    const bytes = Buffer.from(new Uint8Array(content));
    const start = bytes.toString('latin1', 0, 12);
    const mediaType = SIGNATURES.find(([, signature]) => signature.test(start))?.[0] ?? 'application/octet-stream';
    return { mediaType, content: bytes.toString('base64'), encoding: 'base64' };
  }
  const json = jsonOf(content);
  if (json === undefined || content instanceof Promise) {
    refuse(() => `attach("${name}")`, 'text, bytes or JSON data', content);
  }
  return { mediaType: 'application/json', content: json };
}

export function attachmentOf(name: unknown, content: unknown, mediaType: unknown): Attachment {
  const checked = asText(() => 'attach()', 'a name', name);
  const attachment = { name: checked, ...encoded(checked, content) };
  if (Buffer.byteLength(attachment.content, attachment.encoding) > LARGEST_ATTACHMENT) {
    throw mistake(`attach("${checked}") takes at most 10 MB. Save it to a file, and attach the path.`);
  }
  if (mediaType === undefined) return attachment;
  return { ...attachment, mediaType: asText(() => `attach("${checked}")`, 'a media type', mediaType) };
}

const FOLDER = 'corejet-attachments';
const OWN_FILE = /-[\da-f]{12}\.[a-z\d]+$/;

const EXTENSIONS = new Map([
  ['application/json', 'json'],
  ['application/pdf', 'pdf'],
  ['application/xml', 'xml'],
  ['application/zip', 'zip'],
  ['image/gif', 'gif'],
  ['image/jpeg', 'jpg'],
  ['image/png', 'png'],
  ['image/svg+xml', 'svg'],
  ['image/webp', 'webp'],
  ['text/csv', 'csv'],
  ['text/html', 'html'],
  ['text/markdown', 'md'],
  ['text/xml', 'xml'],
  ['video/mp4', 'mp4'],
  ['video/webm', 'webm'],
]);

/** A name that is safe on every system. It comes from the attachment alone, so all shards and reports agree on it. */
export function fileNameOf({ name, mediaType, content, encoding }: Attachment): string {
  const known = EXTENSIONS.get(mediaType.split(';')[0]!.trim().toLowerCase());
  const extension = known ?? (encoding && !mediaType.startsWith('text/') ? 'bin' : 'txt');

  const words = name.toLowerCase().match(/[a-z\d]+/g) ?? ['attachment'];
  if (words.length > 1 && words.at(-1) === extension) words.pop();

  const digest = createHash('sha256').update(`${encoding}:`).update(content).digest('hex').slice(0, 12);
  return `${words.join('-').slice(0, 60)}-${digest}.${extension}`;
}

export const bytesOf = ({ content, encoding }: Attachment): Buffer => Buffer.from(content, encoding);

/** Its file beside the report in `out`. */
export const fileOf = (attachment: Attachment, out: string): string => join(out, FOLDER, fileNameOf(attachment));

/** That file, from where the user is. */
export const shownFileOf = (attachment: Attachment, out: string): string => portable(fileOf(attachment, out));

/** The name of an attachment, and where it is if that is known. */
export function attachmentLine({ name, attempt }: Attachment, path: string | undefined): string {
  return `Attached "${name}"${attempt ? ` in attempt ${attempt}` : ''}${path ? `: ${path}` : ''}`;
}

/** Removes the files of earlier runs. */
export function clearAttachments(out: string, kept: ReadonlySet<string>): void {
  const folder = join(out, FOLDER);
  if (!existsSync(folder)) return;

  for (const name of readdirSync(folder)) {
    if (OWN_FILE.test(name) && !kept.has(join(folder, name))) rmSync(join(folder, name), { force: true });
  }
  if (readdirSync(folder).length === 0) rmdirSync(folder);
}

import { asText, mistake, refuse } from '../base/mistake.ts';
import { jsonOf } from './attached-data.ts';
import type { Attachment } from './result.ts';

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

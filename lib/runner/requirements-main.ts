// The program that answers a process of `node --test`. Its arguments are Node's options for loading story files.
import { Socket } from 'node:net';
import { json } from 'node:stream/consumers';
import { InputError } from '../base/input-error.ts';
import { type Question, REPLY_DESCRIPTOR, type Reply } from '../journal/requirements.ts';
import { readSettings } from '../settings/settings.ts';
import { cataloguesOf } from './catalogues.ts';
import { answerTo } from './requirements.ts';

async function replyTo(question: Question): Promise<Reply> {
  try {
    const settings = readSettings();
    const answer = await answerTo(question, settings);
    return { answer, parts: cataloguesOf(settings).parts };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}

if (process.argv.length > 2) process.env.NODE_OPTIONS = process.argv.slice(2).join(' ');

const reply = await replyTo((await json(process.stdin)) as Question);
// A module that is a source may have left a connection open.
new Socket({ fd: REPLY_DESCRIPTOR, readable: false }).end(JSON.stringify(reply), () => process.exit(0));

import { type Warning, warningAt } from '../../base/warnings.ts';
import { statusOf } from '../http/answer.ts';
import { type JiraClient, LACKS_SCOPE } from './client.ts';

interface Login {
  /** Where people open tickets, with a closing slash. */
  readonly site: URL;
  readonly warnings: readonly Warning[];
}

async function serverInfo(client: JiraClient): Promise<Record<string, unknown>> {
  const ask = async () => Object(await client.get('rest/api/2/serverInfo'));
  try {
    return await ask();
  } catch (error) {
    const status = statusOf(error);
    if (!client.usesEmail || (status !== 401 && status !== 403)) throw error;

    // JIRA_EMAIL may be there for another Jira; Data Center takes the token alone.
    client.usesEmail = false;
    return ask().catch(() => Promise.reject(error));
  }
}

function siteAt(baseUrl: unknown): URL | undefined {
  const isAddress = typeof baseUrl === 'string' && /^https?:/i.test(baseUrl) && URL.canParse(baseUrl);
  return isAddress ? new URL(baseUrl.endsWith('/') ? baseUrl : `${baseUrl}/`) : undefined;
}

/** `myself` is the one resource that never answers an anonymous user. */
async function confirmLogin(client: JiraClient): Promise<Warning[]> {
  try {
    await client.get('rest/api/2/myself');
    return [];
  } catch (error) {
    // A narrow token, or a proxy that lets only some paths through, says nothing against the login.
    const { reason } = Object(error);
    if (reason !== LACKS_SCOPE && statusOf(error) !== 404) throw error;
    return [warningAt('Jira', undefined, `The login is not confirmed, so private issues may be missing. ${reason}`)];
  }
}

/** Finds out which kind of Jira this is, and makes sure that it knows the user. */
export async function logIn(client: JiraClient): Promise<Login> {
  const needsInfo = client.isCloud === undefined || client.isGateway;
  const { deploymentType, baseUrl }: Record<string, unknown> = needsInfo ? await serverInfo(client) : {};
  client.isCloud ??= deploymentType === 'Cloud';
  client.usesEmail &&= client.isCloud;

  return { site: siteAt(baseUrl) ?? client.base, warnings: await confirmLogin(client) };
}

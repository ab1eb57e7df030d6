/** Where requirements are in Jira. Credentials come from `JIRA_API_TOKEN` and `JIRA_EMAIL`, never from here. */
export interface JiraSettings {
  readonly url: string;
  /** The query that finds the stories. Give this or `filter`. */
  readonly jql?: string;
  /** The id or name of a saved filter. */
  readonly filter?: string | number;
  /** Asked of the server unless set. */
  readonly deployment?: 'cloud' | 'datacenter';
  /** Names or ids of the fields to read, in place of the defaults. */
  readonly fields?: { readonly criteria?: string; readonly points?: string; readonly epic?: string };
  /** The time limit of one request, in milliseconds. */
  readonly timeout?: number;
}

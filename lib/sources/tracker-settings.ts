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

/** Where requirements are on GitHub. The token comes from `GITHUB_TOKEN`, never from here. */
export interface GitHubSettings {
  /** As `owner/name`. */
  readonly repository: string;
  /** Only issues that have all of these labels are read. */
  readonly labels?: string | readonly string[];
  /** For GitHub Enterprise: the address of the site, or of its API. */
  readonly url?: string;
}

export interface TrackerSettings {
  /** Needed for the source `jira`. Its `url` and `fields` also apply to a CSV export. */
  readonly jira?: JiraSettings;
  /** Needed for the source `github`. */
  readonly github?: GitHubSettings;
}

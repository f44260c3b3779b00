name: Springs
about: >-
  The API of Blue Mountain Springs, for the text and metadata of magazines. `Accept` picks the format.
  In its JSON an empty value is null, a list of one is the bare item, and a list of none has no key.
aliases: {/springs: /exist/restxq/springs}
defaults:
  variables:
    id: string # A magazine's or an issue's id.
    constituent: string # Its `xml:id`, such as `c003`.
    unknown: string
shared:
  - &unknown
    400: none # The id is unknown.
  - &refusals [403, 406, 410]

operations:
  GET /springs/magazines:
    id: listMagazines
    summary: List the magazines
    replies: {200: Magazines|null}
  GET /springs/magazines/{id}:
    id: getMagazine
    summary: Read a magazine, with its issues
    replies:
      200: Magazine
      <<: *unknown
    errors: *refusals
  GET /springs/issues/{id}:
    id: getIssue
    summary: Read an issue, or a magazine's whole run
    replies:
      200: {application/json: Issue|Magazine, application/tei+xml: string, text/plain: string, application/rdf+xml: string}
      <<: *unknown
    errors: *refusals
  GET /springs/constituents/{id}:
    id: listConstituents
    summary: List the articles, pictures and advertisements
    replies:
      200: IssueConstituents|RunConstituents
      <<: *unknown
    errors: *refusals
  GET /springs/constituent/{id}/{constituent}:
    id: getConstituent
    summary: Read the text of one
    replies:
      200: {text/plain: string, application/tei+xml: string}
      204: none # As TEI, it has no text or is unknown.
      <<: *unknown
    errors: *refusals
  GET /springs/text/constituent/{id}/{constituent}:
    id: getConstituentText
    summary: The same as plain text, whatever is accepted
    replies:
      200: {text/plain: string}
      <<: *unknown
    errors: [403, 410]
  GET /springs/contributors/{id}:
    id: listContributors
    summary: List who signed what
    replies:
      200: {application/json: Contributors|null, text/csv: string} # Creators in JSON, all roles in CSV.
      <<: *unknown
    errors: *refusals
  GET /springs/contributions:
    id: findContributions
    summary: Find constituents by byline, in all magazines
    query:
      byline?: string # Words, of which any may match; a `"phrase"`; or a `prefix*`.
    replies:
      200: {application/json: Contributions|null, application/tei+xml: string}
      204: none # There is no byline or, as TEI, no match.
    errors: [400, 406]
  GET /springs:
    id: openSprings
    summary: Redirect to the guide
    replies: {302: none}
  GET /springs/docs:
    id: getSpringsGuide
    summary: A page that lists these routes
    replies:
      200: {text/html: string}
  GET /springs/{unknown}:
    id: missSprings
    summary: The guide, for any other address
    replies:
      404: {text/html: string}

schemas:
  Magazines: {magazine: Magazine|list(Magazine)}
  Magazine:
    bmtnid: string
    primaryTitle: string
    primaryLanguage: MagazineLanguage|null
    startDate: string|null
    endDate: string|null
    issues: url|IssueLinks # An address in the list of magazines, and if it has no issue.
    issue?: IssueLink|list(IssueLink)
    <<: &self {uri: url, URI: url}
    url?: url
  MagazineLanguage: {ident: string}
  IssueLinks: {issue: IssueLink|list(IssueLink)}
  IssueLink:
    <<: &issue {id: string, date: string|null, url: url, URI: url}
    constituents: {uri: url}
  Issue:
    bmtnid: string
    title: string|null
    volume: string|null
    number?: string|list(string)
    pubDate: string|null
    pubPlace: string|null
    editors: IssueEditors|null
    contributors: IssueCreators|null
    contributions: map(IssueEntries)|null # By class, such as `TextContent` or `Illustration`.
  IssueEditors: {editor: IssueEditor|list(IssueEditor)}
  IssueEditor: {viafid: string|null, "#text": string|null}
  IssueCreators: {contributor: IssueCreator|list(IssueCreator)}
  IssueCreator: {viafid: string|null, byline: string|null}
  IssueEntries: {contribution: IssueEntry|list(IssueEntry)}
  IssueEntry: {id: string, uri: url, title: string|null}
  IssueConstituents:
    <<: *issue
    bmtnid: string
    constituents: WrappedConstituents|null
    constituent?: Constituent|list(Constituent)
  WrappedConstituents: {constituent: WrappedConstituent|list(WrappedConstituent)}
  WrappedConstituent: {constituent: Constituent}
  Constituent:
    issueid: string
    constituentid: string
    title: string
    <<: *self
    contributor?: Byline|list(Byline)
    contrbutor?: Byline|list(Byline) # As the original's description spells it.
  Byline: {byline: string|null, contributorid: string|null}
  RunConstituents:
    bmtnid: string
    date: string|null
    URI: url
    issue?: IssueLink|list(IssueLink)
    constituent?: ConstituentLink|list(ConstituentLink)
  ConstituentLink: {URI: url}
  Contributors: {contributor: Contributor|list(Contributor)}
  Contributor:
    bmtnid: string
    label: string # The issue's title.
    title: string
    contributorid: string|null
    byline: string|null
    contributionid: string
    constituentid: string
  Contributions: {contribution: Contribution|list(Contribution)}
  Contribution:
    title: string
    issue: string
    constituentid: string
    consttuentid: string # As the original's description spells it.
    <<: *self
    byline?: string|list(string)
    language?: string|list(string)

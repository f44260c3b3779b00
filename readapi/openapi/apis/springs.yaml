openapi: 3.1.0
info:
  title: Pressmark Springs
  version: "1"
tags:
  - name: Springs
    description: >-
      The API of Blue Mountain Springs, for the text and metadata of magazines. `Accept` picks the format. In its JSON an
      empty value is null, a list of one is the bare item, and a list of none has no key.
security: [{}, {key: []}, {bearer: []}, {token: []}, {session: []}]

paths:
  /springs/magazines:
    get: &listMagazines
      operationId: listMagazines
      tags: [Springs]
      summary: List the magazines
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {anyOf: [{$ref: "#/components/schemas/Magazines"}, {type: "null"}]}}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /springs/magazines/{id}:
    parameters: [{$ref: "#/components/parameters/SpringsID"}]
    get: &getMagazine
      operationId: getMagazine
      tags: [Springs]
      summary: Read a magazine, with its issues
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Magazine"}}
        "400": {$ref: "#/components/responses/UnknownID"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "406": {$ref: "common.yaml#/components/responses/NotAcceptable"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /springs/issues/{id}:
    parameters: [{$ref: "#/components/parameters/SpringsID"}]
    get: &getIssue
      operationId: getIssue
      tags: [Springs]
      summary: Read an issue, or a magazine's whole run
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {anyOf: [{$ref: "#/components/schemas/Issue"}, {$ref: "#/components/schemas/Magazine"}]}}
            application/tei+xml: {schema: {type: string}}
            text/plain: {schema: {type: string}}
            application/rdf+xml: {schema: {type: string}}
        "400": {$ref: "#/components/responses/UnknownID"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "406": {$ref: "common.yaml#/components/responses/NotAcceptable"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /springs/constituents/{id}:
    parameters: [{$ref: "#/components/parameters/SpringsID"}]
    get: &listConstituents
      operationId: listConstituents
      tags: [Springs]
      summary: List the articles, pictures and advertisements
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: {anyOf: [{$ref: "#/components/schemas/IssueConstituents"}, {$ref: "#/components/schemas/RunConstituents"}]}
        "400": {$ref: "#/components/responses/UnknownID"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "406": {$ref: "common.yaml#/components/responses/NotAcceptable"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /springs/constituent/{id}/{constituent}:
    parameters:
      - {$ref: "#/components/parameters/SpringsID"}
      - {$ref: "#/components/parameters/Constituent"}
    get: &getConstituent
      operationId: getConstituent
      tags: [Springs]
      summary: Read the text of one
      responses:
        "200":
          description: OK
          content:
            text/plain: {schema: {type: string}}
            application/tei+xml: {schema: {type: string}}
        "204": {description: "As TEI, it has no text or is unknown."}
        "400": {$ref: "#/components/responses/UnknownID"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "406": {$ref: "common.yaml#/components/responses/NotAcceptable"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /springs/text/constituent/{id}/{constituent}:
    parameters:
      - {$ref: "#/components/parameters/SpringsID"}
      - {$ref: "#/components/parameters/Constituent"}
    get: &getConstituentText
      operationId: getConstituentText
      tags: [Springs]
      summary: The same as plain text, whatever is accepted
      responses:
        "200":
          description: OK
          content:
            text/plain: {schema: {type: string}}
        "400": {$ref: "#/components/responses/UnknownID"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /springs/contributors/{id}:
    parameters: [{$ref: "#/components/parameters/SpringsID"}]
    get: &listContributors
      operationId: listContributors
      tags: [Springs]
      summary: List who signed what
      responses:
        "200":
          description: Creators in JSON, all roles in CSV.
          content:
            application/json: {schema: {anyOf: [{$ref: "#/components/schemas/Contributors"}, {type: "null"}]}}
            text/csv: {schema: {type: string}}
        "400": {$ref: "#/components/responses/UnknownID"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "406": {$ref: "common.yaml#/components/responses/NotAcceptable"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /springs/contributions:
    get: &findContributions
      operationId: findContributions
      tags: [Springs]
      summary: Find constituents by byline, in all magazines
      parameters:
        - name: byline
          in: query
          description: Words, of which any may match; a `"phrase"`; or a `prefix*`.
          schema: {type: string}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {anyOf: [{$ref: "#/components/schemas/Contributions"}, {type: "null"}]}}
            application/tei+xml: {schema: {type: string}}
        "204": {description: "There is no byline or, as TEI, no match."}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "406": {$ref: "common.yaml#/components/responses/NotAcceptable"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /springs:
    get: &openSprings
      operationId: openSprings
      tags: [Springs]
      summary: Redirect to the guide
      responses:
        "302":
          description: Found
          headers:
            Location: {required: true, schema: {type: string}}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /springs/docs:
    get: &getSpringsGuide
      operationId: getSpringsGuide
      tags: [Springs]
      summary: A page that lists these routes
      responses:
        "200":
          description: OK
          content:
            text/html: {schema: {type: string}}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /springs/{unknown}:
    parameters: [{$ref: "#/components/parameters/Unknown"}]
    get: &missSprings
      operationId: missSprings
      tags: [Springs]
      summary: The guide, for any other address
      responses:
        "404":
          description: Not Found
          content:
            text/html: {schema: {type: string}}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  # Aliases
  /exist/restxq/springs/magazines:
    get: {<<: *listMagazines, operationId: listMagazinesAlias1, tags: [Aliases], x-alias-of: listMagazines}
  /exist/restxq/springs/magazines/{id}:
    parameters: [{$ref: "#/components/parameters/SpringsID"}]
    get: {<<: *getMagazine, operationId: getMagazineAlias1, tags: [Aliases], x-alias-of: getMagazine}
  /exist/restxq/springs/issues/{id}:
    parameters: [{$ref: "#/components/parameters/SpringsID"}]
    get: {<<: *getIssue, operationId: getIssueAlias1, tags: [Aliases], x-alias-of: getIssue}
  /exist/restxq/springs/constituents/{id}:
    parameters: [{$ref: "#/components/parameters/SpringsID"}]
    get: {<<: *listConstituents, operationId: listConstituentsAlias1, tags: [Aliases], x-alias-of: listConstituents}
  /exist/restxq/springs/constituent/{id}/{constituent}:
    parameters:
      - {$ref: "#/components/parameters/SpringsID"}
      - {$ref: "#/components/parameters/Constituent"}
    get: {<<: *getConstituent, operationId: getConstituentAlias1, tags: [Aliases], x-alias-of: getConstituent}
  /exist/restxq/springs/text/constituent/{id}/{constituent}:
    parameters:
      - {$ref: "#/components/parameters/SpringsID"}
      - {$ref: "#/components/parameters/Constituent"}
    get: {<<: *getConstituentText, operationId: getConstituentTextAlias1, tags: [Aliases], x-alias-of: getConstituentText}
  /exist/restxq/springs/contributors/{id}:
    parameters: [{$ref: "#/components/parameters/SpringsID"}]
    get: {<<: *listContributors, operationId: listContributorsAlias1, tags: [Aliases], x-alias-of: listContributors}
  /exist/restxq/springs/contributions:
    get: {<<: *findContributions, operationId: findContributionsAlias1, tags: [Aliases], x-alias-of: findContributions}
  /exist/restxq/springs:
    get: {<<: *openSprings, operationId: openSpringsAlias1, tags: [Aliases], x-alias-of: openSprings}
  /exist/restxq/springs/docs:
    get: {<<: *getSpringsGuide, operationId: getSpringsGuideAlias1, tags: [Aliases], x-alias-of: getSpringsGuide}
  /exist/restxq/springs/{unknown}:
    parameters: [{$ref: "#/components/parameters/Unknown"}]
    get: {<<: *missSprings, operationId: missSpringsAlias1, tags: [Aliases], x-alias-of: missSprings}

components:
  securitySchemes:
    key: {$ref: "common.yaml#/components/securitySchemes/key"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
    token: {$ref: "common.yaml#/components/securitySchemes/token"}
    session: {$ref: "common.yaml#/components/securitySchemes/session"}

  parameters:
    SpringsID: {name: id, in: path, required: true, description: A magazine's or an issue's id., schema: {type: string}}
    Constituent:
      name: constituent
      in: path
      required: true
      description: Its `xml:id`, such as `c003`.
      schema: {type: string}
    Unknown: {name: unknown, in: path, required: true, schema: {type: string}}

  responses:
    UnknownID: {description: The id is unknown.}

  schemas:
    Magazines:
      type: object
      required: [magazine]
      properties:
        magazine:
          anyOf: [{$ref: "#/components/schemas/Magazine"}, {type: array, items: {$ref: "#/components/schemas/Magazine"}}]
    Magazine:
      type: object
      required: [bmtnid, primaryTitle, primaryLanguage, startDate, endDate, issues, uri, URI]
      properties:
        bmtnid: {type: string}
        primaryTitle: {type: string}
        primaryLanguage: {anyOf: [{$ref: "#/components/schemas/MagazineLanguage"}, {type: "null"}]}
        startDate: {type: [string, "null"]}
        endDate: {type: [string, "null"]}
        issues:
          description: An address in the list of magazines, and if it has no issue.
          anyOf: [{type: string, format: uri}, {$ref: "#/components/schemas/IssueLinks"}]
        issue: {anyOf: [{$ref: "#/components/schemas/IssueLink"}, {type: array, items: {$ref: "#/components/schemas/IssueLink"}}]}
        uri: {type: string, format: uri}
        URI: {type: string, format: uri}
        url: {type: string, format: uri}
    MagazineLanguage:
      type: object
      required: [ident]
      properties:
        ident: {type: string}
    IssueLinks:
      type: object
      required: [issue]
      properties:
        issue: {anyOf: [{$ref: "#/components/schemas/IssueLink"}, {type: array, items: {$ref: "#/components/schemas/IssueLink"}}]}
    IssueLink:
      type: object
      required: [id, date, url, URI, constituents]
      properties:
        id: {type: string}
        date: {type: [string, "null"]}
        url: {type: string, format: uri}
        URI: {type: string, format: uri}
        constituents:
          type: object
          required: [uri]
          properties:
            uri: {type: string, format: uri}
    Issue:
      type: object
      required: [bmtnid, title, volume, pubDate, pubPlace, editors, contributors, contributions]
      properties:
        bmtnid: {type: string}
        title: {type: [string, "null"]}
        volume: {type: [string, "null"]}
        number: {anyOf: [{type: string}, {type: array, items: {type: string}}]}
        pubDate: {type: [string, "null"]}
        pubPlace: {type: [string, "null"]}
        editors: {anyOf: [{$ref: "#/components/schemas/IssueEditors"}, {type: "null"}]}
        contributors: {anyOf: [{$ref: "#/components/schemas/IssueCreators"}, {type: "null"}]}
        contributions:
          description: By class, such as `TextContent` or `Illustration`.
          anyOf: [{type: object, additionalProperties: {$ref: "#/components/schemas/IssueEntries"}}, {type: "null"}]
    IssueEditors:
      type: object
      required: [editor]
      properties:
        editor:
          anyOf: [{$ref: "#/components/schemas/IssueEditor"}, {type: array, items: {$ref: "#/components/schemas/IssueEditor"}}]
    IssueEditor:
      type: object
      required: [viafid, "#text"]
      properties:
        viafid: {type: [string, "null"]}
        "#text": {type: [string, "null"]}
    IssueCreators:
      type: object
      required: [contributor]
      properties:
        contributor:
          anyOf: [{$ref: "#/components/schemas/IssueCreator"}, {type: array, items: {$ref: "#/components/schemas/IssueCreator"}}]
    IssueCreator:
      type: object
      required: [viafid, byline]
      properties:
        viafid: {type: [string, "null"]}
        byline: {type: [string, "null"]}
    IssueEntries:
      type: object
      required: [contribution]
      properties:
        contribution:
          anyOf: [{$ref: "#/components/schemas/IssueEntry"}, {type: array, items: {$ref: "#/components/schemas/IssueEntry"}}]
    IssueEntry:
      type: object
      required: [id, uri, title]
      properties:
        id: {type: string}
        uri: {type: string, format: uri}
        title: {type: [string, "null"]}
    IssueConstituents:
      type: object
      required: [id, date, url, URI, bmtnid, constituents]
      properties:
        id: {type: string}
        date: {type: [string, "null"]}
        url: {type: string, format: uri}
        URI: {type: string, format: uri}
        bmtnid: {type: string}
        constituents: {anyOf: [{$ref: "#/components/schemas/WrappedConstituents"}, {type: "null"}]}
        constituent:
          anyOf: [{$ref: "#/components/schemas/Constituent"}, {type: array, items: {$ref: "#/components/schemas/Constituent"}}]
    WrappedConstituents:
      type: object
      required: [constituent]
      properties:
        constituent:
          anyOf:
            - {$ref: "#/components/schemas/WrappedConstituent"}
            - {type: array, items: {$ref: "#/components/schemas/WrappedConstituent"}}
    WrappedConstituent:
      type: object
      required: [constituent]
      properties:
        constituent: {$ref: "#/components/schemas/Constituent"}
    Constituent:
      type: object
      required: [issueid, constituentid, title, uri, URI]
      properties:
        issueid: {type: string}
        constituentid: {type: string}
        title: {type: string}
        uri: {type: string, format: uri}
        URI: {type: string, format: uri}
        contributor: {anyOf: [{$ref: "#/components/schemas/Byline"}, {type: array, items: {$ref: "#/components/schemas/Byline"}}]}
        contrbutor:
          description: As the original's description spells it.
          anyOf: [{$ref: "#/components/schemas/Byline"}, {type: array, items: {$ref: "#/components/schemas/Byline"}}]
    Byline:
      type: object
      required: [byline, contributorid]
      properties:
        byline: {type: [string, "null"]}
        contributorid: {type: [string, "null"]}
    RunConstituents:
      type: object
      required: [bmtnid, date, URI]
      properties:
        bmtnid: {type: string}
        date: {type: [string, "null"]}
        URI: {type: string, format: uri}
        issue: {anyOf: [{$ref: "#/components/schemas/IssueLink"}, {type: array, items: {$ref: "#/components/schemas/IssueLink"}}]}
        constituent:
          anyOf:
            - {$ref: "#/components/schemas/ConstituentLink"}
            - {type: array, items: {$ref: "#/components/schemas/ConstituentLink"}}
    ConstituentLink:
      type: object
      required: [URI]
      properties:
        URI: {type: string, format: uri}
    Contributors:
      type: object
      required: [contributor]
      properties:
        contributor:
          anyOf: [{$ref: "#/components/schemas/Contributor"}, {type: array, items: {$ref: "#/components/schemas/Contributor"}}]
    Contributor:
      type: object
      required: [bmtnid, label, title, contributorid, byline, contributionid, constituentid]
      properties:
        bmtnid: {type: string}
        label: {type: string, description: The issue's title.}
        title: {type: string}
        contributorid: {type: [string, "null"]}
        byline: {type: [string, "null"]}
        contributionid: {type: string}
        constituentid: {type: string}
    Contributions:
      type: object
      required: [contribution]
      properties:
        contribution:
          anyOf: [{$ref: "#/components/schemas/Contribution"}, {type: array, items: {$ref: "#/components/schemas/Contribution"}}]
    Contribution:
      type: object
      required: [title, issue, constituentid, consttuentid, uri, URI]
      properties:
        title: {type: string}
        issue: {type: string}
        constituentid: {type: string}
        consttuentid: {type: string, description: As the original's description spells it.}
        uri: {type: string, format: uri}
        URI: {type: string, format: uri}
        byline: {anyOf: [{type: string}, {type: array, items: {type: string}}]}
        language: {anyOf: [{type: string}, {type: array, items: {type: string}}]}

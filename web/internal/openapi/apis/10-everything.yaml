name: Everything
about: One search and one history, over all kinds of work.
defaults:
  variables:
    id: string # The UUID or short id of any work.

operations:
  GET /find:
    id: find
    summary: Search everything
    query:
      q?: string # Words and `"phrases"`, all of which a hit must have.
      kind?: string # Kinds of hit, with commas between.
      offset?: integer
      limit?: integer # 20 by default.
    replies:
      200: {total: integer, items: [Hit], facets: {kind: [{value: HitKind, count: integer}]}, next: url|null}
    errors: [400]
  GET /changes:
    id: listChanges
    summary: What changed in public, paged or live
    query:
      after?: string # The `last` of the page before.
      limit?: integer # 100 by default.
    headers:
      Last-Event-ID?: string # Overrides `after` in the live stream.
    replies:
      200: # In the stream, each event's `data` is a change.
        application/json: {items: [Change], last: string, more: boolean, next: url}
        text/event-stream: string
    errors: [400, 429]
  GET /history/{id}:
    id: getHistory
    summary: Who did what to one work
    query:
      offset?: integer
      limit?: integer # 100 by default.
    replies:
      200: {id: uuid, record: url|null, total: integer, items: [Step]}
    errors: [400, 403, 404, 410]

schemas:
  HitKind: enum(book|page|constituent|article|record|item)
  Hit:
    kind: HitKind
    title: string # Plain text.
    in?: string # The issue or dictionary that holds it.
    url: url
    snippet: string # HTML, with matches in `mark`.
  Change:
    position: string # Sorts as text.
    time: time
    action: enum(published|baked|revised|withdrawn|restored|purged)
    kind: enum(book|page|magazine|issue|dictionary|item|record)
    id: string # A UUID, or a record's qname.
    version: string|null
    title: string|null
    url: url|null
  Step:
    time: time
    action: enum(submitted|approved|rejected|failed|accepted|declined|committed|bake-requested|baked|bake-failed|withdrawn|restored)
    by: string|null # Null for the server, and for a key without a user.
    publication?: integer
    version?: string
    detail?: string # `license`, a role, or a recipe.

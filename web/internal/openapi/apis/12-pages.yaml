name: Pages
about: The site's pages and forms, for people. They may change in any release; programs should use the APIs above.
defaults:
  variables: {idents: string, ident: string, uuid: uuid, id: string, page: integer, constituent: string, siglum: string, qname: string, scans: string, username: string, rest: string, edition: string, asset: string}
  replies:
    200: &html {text/html: string}
    3XX: none # To the next page, or to log in first.
    4XX: *html # A page that says what is wrong.
shared:
  - &user [credential]
  - &moderators [g:moderators, g:administrators]
  - &editors [g:editors, g:administrators]
  - &administrators [g:administrators]
  - &form {application/x-www-form-urlencoded: map(string)}
  - &files {multipart/form-data: map(string)}

operations:
  GET /: The front page
  GET /browse: {summary: Books and other titles, also: [/contents, /contents/]}
  GET /versions/{idents}: A work's versions
  GET /compare/{idents}: What changed in a version
  GET /library/{uuid}: A title of the library
  GET /magazines: The magazines
  GET /magazines/{id}: A magazine's issues
  GET /issues/{id}: An issue
  GET /issues/{id}/pages/{page}: A page of an issue
  GET /issues/{id}/texts/{constituent}: The text of a constituent
  GET /contributors: Constituents by byline
  GET /volumes/{scans}: A scanned work
  GET /volumes/{scans}/pages/{page}: A page of a scanned work
  GET /dictionaries/{siglum}/: {summary: Look a word up, also: ["/dictionaries/{siglum}"]}
  GET /dictionaries/{siglum}/articles/{id}: An article
  GET /dictionaries/{siglum}/articles/{id}/deva: An article in Devanagari
  GET /suggestions:
    id: suggestHeadwords
    summary: Complete a headword as it is typed
    query:
      q?: string
      lang?: string
      in?: string # A siglum.
    replies:
      200: [{label: string, url: string}]
    errors: [400]
  GET /records: The catalogue
  GET /records/{qname}: A record
  GET /records/{qname}/revisions: Compare a record's revisions
  GET /about: {summary: About the site, also: ["/about/{rest}"]}
  GET /tos: {summary: Terms of use, also: ["/tos/{rest}"]}
  GET /license: {summary: Licensing, also: ["/license/{rest}"]}
  GET /donate: {summary: How to give, also: ["/donate/{rest}"]}
  GET /api-docs: This description
  POST /appearance: {summary: Choose colours and text size, body: *form}
  GET /static/{edition}/{asset}:
    summary: The pages' styles and scripts
    replies:
      200: {"*/*": binary}
    errors: [404]

  GET /login: The login form
  POST /login:
    summary: Log in, and get the session cookie
    body:
      application/x-www-form-urlencoded: {username: string, password: string, "next?": string}
  GET /login/sso: Begin single sign-on
  GET /login/callback: Finish single sign-on
  POST /logout: Log out
  GET /account/password: The form behind a password link
  POST /account/password: {summary: Choose a password, body: *form}
  GET /account/forgot: The form for a forgotten password
  POST /account/forgot: {summary: Have a password link mailed, body: *form}
  GET /account: {summary: Your account, needs: *user}
  POST /account: {summary: Change your account, needs: *user, body: *form}
  GET /workspace: {summary: Your uploads, needs: *user, also: [/workspace/]}
  POST /workspace: {summary: Upload files, needs: *user, also: [/workspace/], body: {multipart/form-data: Upload}}
  GET /users/role-acceptance/: {summary: What waits for your answer, needs: *user, also: [/users/role-acceptance]}
  GET /users/role-acceptance/{ident}: {summary: Your licences and roles in one work, needs: *user, also: ["/users/role-acceptance/{ident}/"]}
  POST /users/role-acceptance/{ident}: {summary: Answer them, needs: *user, also: ["/users/role-acceptance/{ident}/"], body: *form}

  GET /a/moderation/: {summary: The moderators' queue, needs: *moderators, also: [/a/moderation]}
  POST /a/moderation/{id}: {summary: Approve or reject, needs: *moderators, body: *form}
  GET /a/moderation/withdrawals: {summary: What is withdrawn, needs: *moderators}
  POST /a/moderation/withdrawals: {summary: Withdraw or restore, needs: *moderators, body: *form}

  GET /workspace/catalogue: {summary: Open a record or outline, needs: *editors}
  GET /records/{qname}/edit: {summary: The record editor, needs: *editors}
  POST /records/{qname}/edit: {summary: Save a record, needs: *editors, body: *form}
  GET /records/{qname}/outline: {summary: The outline editor, needs: *editors}
  POST /records/{qname}/outline: {summary: Upload an outline, needs: *editors, body: *files}

  GET /admin/status: {summary: Read models and jobs, needs: *administrators, also: [/admin, /admin/]}
  POST /admin/status: {summary: Retry a job or bake, needs: *administrators, also: [/admin, /admin/], body: *form}
  GET /admin/users: {summary: The users, needs: *administrators}
  POST /admin/users: {summary: Invite someone, needs: *administrators, body: *form}
  GET /admin/users/{username}: {summary: A user, needs: *administrators}
  POST /admin/users/{username}: {summary: Change or erase a user, needs: *administrators, body: *form}
  GET /admin/keys: {summary: The API keys, needs: *administrators}
  POST /admin/keys: {summary: Make or revoke a key, needs: *administrators, body: *form}
  GET /admin/recipes: {summary: The recipe editor, needs: *administrators}
  POST /admin/recipes: {summary: Save a recipe, needs: *administrators, body: *files}

name: Accounts
about: Users and API keys. A key has exactly its own groups, not its user's.
defaults:
  variables:
    username: string
    key: integer # The key's id.

operations:
  GET /users:
    id: listUsers
    summary: List the accounts
    needs: &administrators [g:administrators]
    replies: {200: [User]}
  POST /users:
    id: createUser
    summary: Create an account
    notes: Without a password, nobody can log in to it yet.
    needs: *administrators
    body: NewUser
    replies: {201: User}
    errors: [400, 409, 413]
  GET /users/{username}:
    id: getUser
    summary: Read an account
    needs: *administrators
    replies: {200: User}
    errors: [404]
  PUT /users/{username}:
    id: changeUser
    summary: Change the fields that the body names
    needs: *administrators
    body: UserChange
    replies: {200: User}
    errors: [400, 404, 413]
  DELETE /users/{username}:
    id: eraseUser
    summary: Erase a user's private data
    notes: Their works stay, and the username is not given out again. `admin` cannot be erased.
    needs: *administrators
    replies: {204: none}
    errors: [404, 409]
  GET /api-keys:
    id: listKeys
    summary: List the API keys
    needs: *administrators
    replies: {200: [Key]}
  POST /api-keys:
    id: createKey
    summary: Create an API key
    needs: *administrators
    body: NewKey
    replies:
      201: Key # `key` is the whole secret, this one time.
    errors: [400, 413]
  GET /api-keys/{key}:
    id: getKey
    summary: Read an API key
    needs: *administrators
    replies: {200: Key}
    errors: [404]
  DELETE /api-keys/{key}:
    id: revokeKey
    summary: Revoke an API key
    needs: *administrators
    replies: {200: Key}
    errors: [404]

schemas:
  Group: enum(g:administrators|g:moderators|g:reviewers|g:publishers|g:trusted-publishers|g:contributors|g:editors|g:patrons)
  User:
    username: string
    fullname: string
    email: string
    groups: [Group]
    vetted: boolean # Whether their new works skip moderation.
  UserChange: &change
    password?: string
    fullname?: string
    email?: string
    groups?: list(Group)|null
    vetted?: boolean
  NewUser:
    username: string
    <<: *change
  Key:
    id: integer
    key: string # How the secret begins.
    name: string
    groups: [Group]
    user: string|null # For whom it acts.
    created: time
  NewKey:
    name: string
    groups?: list(Group)|null
    user?: string

openapi: 3.1.0
info:
  title: Pressmark Dictionaries
  version: "1"
tags:
  - name: Dictionaries
    description: The M-SALT API, for dictionaries of any language. Each has its own base; `/v1` alone is that of the default one.
security: [{}, {key: []}, {bearer: []}, {token: []}, {session: []}]

paths:
  /dictionaries:
    get:
      operationId: searchDictionaries
      tags: [Dictionaries]
      summary: List the dictionaries, or search them all
      description: It searches if it has `q` or `fulltext`, and works out the scheme if it has no `lang`. A browser gets a page.
      parameters:
        - {$ref: "#/components/parameters/DictionaryWords"}
        - {$ref: "#/components/parameters/Fulltext"}
        - {$ref: "#/components/parameters/Lang"}
        - {$ref: "#/components/parameters/DictionaryLimit"}
        - {name: offset, in: query, schema: {type: integer}}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema: {anyOf: [{$ref: "#/components/schemas/DictionaryList"}, {$ref: "#/components/schemas/LookUp"}]}
            text/html: {schema: {type: string}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /dictionaries/{siglum}/v1:
    parameters: [{$ref: "#/components/parameters/Siglum"}]
    get: &getDictionary
      operationId: getDictionary
      tags: [Dictionaries]
      summary: A dictionary's name and schemes
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [short_name, name, main_page_url, css, supported_langs_query]
                properties:
                  short_name: {type: string}
                  name: {type: string}
                  main_page_url: {type: string, format: uri}
                  css: {type: string}
                  supported_langs_query: {type: array, items: {type: string}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /dictionaries/{siglum}/v1/headwords:
    parameters: [{$ref: "#/components/parameters/Siglum"}]
    get: &listHeadwords
      operationId: listHeadwords
      tags: [Dictionaries]
      summary: List or search headwords, in alphabetical order
      parameters:
        - {$ref: "#/components/parameters/DictionaryWords"}
        - {$ref: "#/components/parameters/Fulltext"}
        - {$ref: "#/components/parameters/Lang"}
        - {$ref: "#/components/parameters/DictionaryLimit"}
        - {name: offset, in: query, schema: {type: integer}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Headwords"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /dictionaries/{siglum}/v1/headwords/{headword}:
    parameters:
      - {$ref: "#/components/parameters/Siglum"}
      - {$ref: "#/components/parameters/Headword"}
    get: &getHeadword
      operationId: getHeadword
      tags: [Dictionaries]
      summary: Read one headword
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Headwords"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /dictionaries/{siglum}/v1/headwords/{headword}/context:
    parameters:
      - {$ref: "#/components/parameters/Siglum"}
      - {$ref: "#/components/parameters/Headword"}
    get: &getHeadwordContext
      operationId: getHeadwordContext
      tags: [Dictionaries]
      summary: A headword among its neighbours
      parameters: [{name: limit, in: query, description: On each side; 100 by default., schema: {type: integer}}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Headwords"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /dictionaries/{siglum}/v1/articles:
    parameters: [{$ref: "#/components/parameters/Siglum"}]
    get: &listArticles
      operationId: listArticles
      tags: [Dictionaries]
      summary: List articles, in the order of the file
      parameters:
        - {$ref: "#/components/parameters/DictionaryLimit"}
        - {name: offset, in: query, schema: {type: integer}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Articles"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /dictionaries/{siglum}/v1/articles/{article}:
    parameters:
      - {$ref: "#/components/parameters/Siglum"}
      - {$ref: "#/components/parameters/Article"}
    get: &getArticle
      operationId: getArticle
      tags: [Dictionaries]
      summary: Check that an article exists
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Articles"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /dictionaries/{siglum}/v1/articles/{article}/headwords:
    parameters:
      - {$ref: "#/components/parameters/Siglum"}
      - {$ref: "#/components/parameters/Article"}
    get: &listArticleHeadwords
      operationId: listArticleHeadwords
      tags: [Dictionaries]
      summary: List an article's headwords
      parameters:
        - {$ref: "#/components/parameters/DictionaryLimit"}
        - {name: offset, in: query, schema: {type: integer}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Headwords"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /dictionaries/{siglum}/v1/articles/{article}/formats:
    parameters:
      - {$ref: "#/components/parameters/Siglum"}
      - {$ref: "#/components/parameters/Article"}
    get: &listArticleFormats
      operationId: listArticleFormats
      tags: [Dictionaries]
      summary: An article's HTML, and links to its other forms
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {type: array, items: {$ref: "#/components/schemas/ArticleFormat"}}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /dictionaries/{siglum}/articles/{article}/tei:
    parameters:
      - {$ref: "#/components/parameters/Siglum"}
      - {$ref: "#/components/parameters/Article"}
    get:
      operationId: getArticleTEI
      tags: [Dictionaries]
      summary: An article's TEI, if it came as TEI
      responses:
        "200":
          description: OK
          content:
            application/xml+tei: {schema: {type: string}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  # Aliases
  /dictionaries/{siglum}/v1/:
    parameters: [{$ref: "#/components/parameters/Siglum"}]
    get: {<<: *getDictionary, operationId: getDictionaryAlias1, tags: [Aliases], x-alias-of: getDictionary}
  /v1:
    get: {<<: *getDictionary, operationId: getDictionaryAlias2, tags: [Aliases], x-alias-of: getDictionary}
  /v1/:
    get: {<<: *getDictionary, operationId: getDictionaryAlias3, tags: [Aliases], x-alias-of: getDictionary}
  /v1/headwords:
    get: {<<: *listHeadwords, operationId: listHeadwordsAlias1, tags: [Aliases], x-alias-of: listHeadwords}
  /v1/headwords/{headword}:
    parameters: [{$ref: "#/components/parameters/Headword"}]
    get: {<<: *getHeadword, operationId: getHeadwordAlias1, tags: [Aliases], x-alias-of: getHeadword}
  /v1/headwords/{headword}/context:
    parameters: [{$ref: "#/components/parameters/Headword"}]
    get: {<<: *getHeadwordContext, operationId: getHeadwordContextAlias1, tags: [Aliases], x-alias-of: getHeadwordContext}
  /v1/articles:
    get: {<<: *listArticles, operationId: listArticlesAlias1, tags: [Aliases], x-alias-of: listArticles}
  /v1/articles/{article}:
    parameters: [{$ref: "#/components/parameters/Article"}]
    get: {<<: *getArticle, operationId: getArticleAlias1, tags: [Aliases], x-alias-of: getArticle}
  /v1/articles/{article}/headwords:
    parameters: [{$ref: "#/components/parameters/Article"}]
    get: {<<: *listArticleHeadwords, operationId: listArticleHeadwordsAlias1, tags: [Aliases], x-alias-of: listArticleHeadwords}
  /v1/articles/{article}/formats:
    parameters: [{$ref: "#/components/parameters/Article"}]
    get: {<<: *listArticleFormats, operationId: listArticleFormatsAlias1, tags: [Aliases], x-alias-of: listArticleFormats}

components:
  securitySchemes:
    key: {$ref: "common.yaml#/components/securitySchemes/key"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
    token: {$ref: "common.yaml#/components/securitySchemes/token"}
    session: {$ref: "common.yaml#/components/securitySchemes/session"}

  parameters:
    DictionaryWords:
      name: q
      in: query
      description: A whole headword. `*` is any run of letters, and `?` is one.
      schema: {type: string}
    Fulltext: {name: fulltext, in: query, description: Words that the article must have., schema: {type: string}}
    Lang:
      name: lang
      in: query
      description: "The query's scheme: `x-iso`, `x-deva`, `x-hk`, `x-iast`, `x-itrans`, `x-slp1`, `x-velthuis` or `x-wx`."
      schema: {type: string}
    DictionaryLimit: {name: limit, in: query, description: 100 by default., schema: {type: integer}}
    Siglum: {name: siglum, in: path, required: true, description: The dictionary's short name., schema: {type: string}}
    Headword: {name: headword, in: path, required: true, description: A headword's id., schema: {type: string}}
    Article: {name: article, in: path, required: true, description: An article's id., schema: {type: string}}

  schemas:
    Headwords:
      type: object
      required: [data, limit]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/Headword"}}
        limit: {type: integer}
    Headword:
      type: object
      required: [articles_url, headwords_url, lang, normalized_text, text]
      properties:
        articles_url: {type: string, description: "Relative to the dictionary's base, as is the next."}
        headwords_url: {type: string}
        lang: {type: string}
        normalized_text: {type: string, description: As `q` would find it.}
        text: {type: string, description: HTML.}
    Articles:
      type: object
      required: [data, limit]
      properties:
        data:
          type: array
          items:
            type: object
            required: [articles_url]
            properties:
              articles_url: {type: string}
        limit: {type: integer}
    ArticleFormat:
      type: object
      required: [mimetype]
      properties:
        mimetype: {type: string}
        embeddable: {type: boolean}
        canonical: {type: boolean}
        lang: {type: string}
        root: {type: string, description: A selector for the article in its page.}
        urls: {type: array, items: {type: string, format: uri}}
        text: {type: string, description: "The HTML itself, for `text/x-html-literal`."}
    DictionaryList:
      type: object
      required: [data]
      properties:
        data:
          type: array
          items:
            type: object
            required: [short_name, name, url, id, version, lang, license, articles, headwords]
            properties:
              short_name: {type: string}
              name: {type: string}
              url: {type: string, format: uri, description: The base of its API.}
              id: {type: string, format: uuid}
              version: {type: integer}
              lang: {type: string, description: "The language of its headwords, such as `sa`, `pi` or `la`."}
              license: {$ref: "archive.yaml#/components/schemas/License"}
              articles: {type: integer}
              headwords: {type: integer}
    LookUp:
      type: object
      required: [data, limit, lang, suggestions]
      properties:
        data:
          type: array
          items:
            type: object
            required: [articles_url, headwords_url, lang, normalized_text, text, dictionary, base_url, page_url]
            properties:
              articles_url: {type: string, description: "Relative to the dictionary's base, as is the next."}
              headwords_url: {type: string}
              lang: {type: string}
              normalized_text: {type: string, description: As `q` would find it.}
              text: {type: string, description: HTML.}
              dictionary: {type: string}
              base_url: {type: string, format: uri}
              page_url: {type: string, format: uri}
        limit: {type: integer}
        lang: {type: string, description: The scheme in which the query was read.}
        suggestions: {type: array, description: "Near spellings, if nothing was found.", items: {type: string}}

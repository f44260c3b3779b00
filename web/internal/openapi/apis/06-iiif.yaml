name: IIIF
about: Presentation 2.1 and 3, Content Search 1, and Image 2.1 and 3 at level 2, for magazines, scanned volumes and every published image.
aliases: {/iiif: /exist/restxq/iiif}
defaults:
  variables:
    id: string # An issue's id, or a W such as `bdr:W1`.
    collection: string # `top`, or a magazine's id.
    part: enum(sequence|canvas|page|annotation|range)
    name: string # A page's number from 1, a constituent's id, `toc` or `normal`.
    image: string # The SHA-1 of the image.
    region: string # `full`, `square`, `x,y,w,h` or `pct:x,y,w,h`.
    size: string # `max`, `w,`, `,h`, `w,h`, `!w,h` or `pct:n`. Version 2 also takes `full`; version 3 enlarges after `^`.
    rotation: string # 0, 90, 180 or 270, mirrored after `!`.
    file: string # `default`, `color`, `gray` or `bitonal`, then `.jpg` or `.png`.
  errors: [403, 404, 410]
shared:
  - &search
    query:
      q?: string
      page?: integer
    replies:
      200: {application/json: SearchAnnotations, application/ld+json: SearchAnnotations}
    errors: [400]
  - &complete
    query:
      q?: string # The start of a word.
      min?: integer # The fewest times that a word must occur.
    replies:
      200: {application/json: SearchTerms, application/ld+json: SearchTerms}
    errors: [400]
  - &picture
    notes: An image that is not yet tiled may take a minute.
    replies:
      200: {image/jpeg: binary, image/png: binary}
    errors: [400, 501]
  - &context
    "@context?": string

operations:
  GET /iiif/collection/{collection}:
    id: getCollection2
    summary: All magazines, or one's issues
    replies:
      200: {application/json: Collection2, application/ld+json: Collection2}
  GET /iiif/{id}/manifest:
    id: getManifest2
    summary: An issue or a scanned work
    also: ["/iiif/manifest/{id}", "/iiif/{id}/manifest.json"]
    replies:
      200: {application/json: Manifest2, application/ld+json: Manifest2}
  GET /iiif/{id}/{part}/{name}:
    id: getPart2
    summary: One part of a manifest
    replies:
      200: {application/json: Part2, application/ld+json: Part2}
  GET /iiif/{id}/search: {<<: *search, id: searchManifest2, summary: Search in an issue}
  GET /iiif/{id}/autocomplete: {<<: *complete, id: completeInManifest2, summary: Complete a word of an issue}

  GET /iiif/3/collection/{collection}:
    id: getCollection3
    summary: All magazines, or one's issues, in version 3
    replies:
      200: {application/ld+json: Collection3, application/json: Collection3}
  GET /iiif/3/manifest/{id}:
    id: getManifest3
    summary: An issue or a scanned work, in version 3
    also: ["/iiif/3/{id}/manifest", "/iiif/3/{id}/manifest.json"]
    replies:
      200: {application/ld+json: Manifest3, application/json: Manifest3}
  GET /iiif/3/{id}/{part}/{name}:
    id: getPart3
    summary: One part of a manifest, in version 3
    replies:
      200: {application/ld+json: Part3, application/json: Part3}
  GET /iiif/3/{id}/search: {<<: *search, id: searchManifest3, summary: Search in an issue of version 3}
  GET /iiif/3/{id}/autocomplete: {<<: *complete, id: completeInManifest3, summary: Complete a word of an issue of version 3}

  GET /iiif/image/2/{image}:
    id: openImage2
    summary: Redirect to the image's description
    also: ["/iiif/image/2/{image}/"]
    replies: {303: none}
  GET /iiif/image/2/{image}/info.json:
    id: getImageInfo2
    summary: An image's size and tiles
    replies:
      200: {application/json: ImageInfo2, application/ld+json: ImageInfo2}
  GET /iiif/image/2/{image}/{region}/{size}/{rotation}/{file}: {<<: *picture, id: getImage2, summary: An image or a part of it}
  GET /iiif/image/3/{image}:
    id: openImage3
    summary: Redirect to the image's description, in version 3
    also: ["/iiif/image/3/{image}/"]
    replies: {303: none}
  GET /iiif/image/3/{image}/info.json:
    id: getImageInfo3
    summary: An image's size and tiles, in version 3
    replies:
      200: {application/json: ImageInfo3, application/ld+json: ImageInfo3}
  GET /iiif/image/3/{image}/{region}/{size}/{rotation}/{file}: {<<: *picture, id: getImage3, summary: An image or a part of it in version 3}

schemas:
  Member2: &member2
    "@id": url
    "@type": enum(sc:Collection|sc:Manifest)
    label: string
    navDate?: time
  Collection2:
    <<: &about2
      "@context": string
      <<: *member2
      description?: string
      attribution?: string
      license?: url
      metadata?: [{label: string, value: string}]
      seeAlso?: [{"@id": url, format: string}]
      related?: {"@id": url, label: string, format: string}
      within?: url
    members: [Member2]
    collections?: [Member2]
    manifests?: [Member2]
  Manifest2:
    <<: *about2
    <<: &layout2
      viewingDirection: enum(left-to-right|right-to-left)
      viewingHint: enum(paged|individuals)
    thumbnail?: Picture2
    sequences: [Sequence2]
    structures?: [Range2]
    service?: {"@context": string, "@id": url, profile: string, label: string, service: {"@id": url, profile: string}} # Search, and inside it autocomplete.
  Part2: Sequence2|Canvas2|Annotation2|Range2
  Sequence2: {<<: *context, "@id": url, "@type": enum(sc:Sequence), label: string, <<: *layout2, canvases: [Canvas2]}
  Canvas2: {<<: *context, "@id": url, "@type": enum(sc:Canvas), label: string, width: integer, height: integer, images: [Annotation2]}
  Annotation2: {<<: *context, "@id": url, "@type": enum(oa:Annotation), motivation: string, "on": url, resource: Picture2}
  Picture2:
    "@id": url
    "@type": string
    format: string
    width?: integer
    height?: integer
    service: {"@context": string, "@id": url, profile: string}
  Range2:
    <<: *context
    "@id": url
    "@type": enum(sc:Range)
    label: string
    viewingHint?: enum(top)
    canvases?: [url]
    ranges?: [url]

  LanguageMap: map(list(string))
  Member3: &member3
    id: url
    type: enum(Collection|Manifest)
    label: LanguageMap
    navDate?: time
  Collection3:
    <<: &about3
      "@context": string
      <<: *member3
      summary?: LanguageMap
      metadata?: [{label: LanguageMap, value: LanguageMap}]
      requiredStatement?: {label: LanguageMap, value: LanguageMap}
      rights?: url
      seeAlso?: [{id: url, type: string, format: string}]
      homepage?: [{id: url, type: string, label: LanguageMap, format: string}]
      partOf?: [Member3]
    items: [Member3]
  Manifest3:
    <<: *about3
    viewingDirection: enum(left-to-right|right-to-left)
    behavior: list(enum(paged|individuals))
    thumbnail?: [Picture3]
    items: [Canvas3]
    structures?: [Range3]
    service?: [{"@id": url, "@type": string, profile: string, label: string, service: [{"@id": url, "@type": string, profile: string}]}]
  Part3: Canvas3|AnnotationPage3|Annotation3|Range3
  Canvas3: {<<: *context, id: url, type: enum(Canvas), label: LanguageMap, width: integer, height: integer, items: [AnnotationPage3]}
  AnnotationPage3: {<<: *context, id: url, type: enum(AnnotationPage), items: [Annotation3]}
  Annotation3: {<<: *context, id: url, type: enum(Annotation), motivation: string, target: url, body: Picture3}
  Picture3:
    id: url
    type: string
    format: string
    width?: integer
    height?: integer
    service: [{id: url, type: string, profile: string}]
  Range3:
    <<: *context
    id: url
    type: enum(Range)
    label?: LanguageMap
    items: list(CanvasLink3|Range3)
  CanvasLink3: {id: url, type: enum(Canvas)}

  SearchAnnotations:
    "@context": [string]
    "@id": url
    "@type": string
    within:
      "@type": string
      total: integer # Of annotations. A hit has one for each word box.
      ignored?: [string]
      first?: url
      last?: url
    startIndex?: integer
    next?: url
    prev?: url
    resources: [{"@id": url, "@type": string, motivation: string, "on": url, resource: {"@type": string, format: string, chars: string}}]
    hits: [{"@type": string, annotations: [url], before: string, match: string, after: string}]
  SearchTerms:
    "@context": string
    "@id": url
    "@type": string
    ignored?: [string]
    terms: [{match: string, url: url, count: integer}]

  ImageInfo2:
    "@id": url
    <<: &image
      "@context": string
      protocol: string
      width: integer
      height: integer
      sizes: [{width: integer, height: integer}]
      tiles: [{width: integer, height: integer, scaleFactors: [integer]}]
    profile: list(string|ImageFeatures2)
  ImageFeatures2:
    formats: [string]
    qualities: [string]
    supports: [string]
    <<: &limits
      maxArea?: integer
      maxWidth?: integer
  ImageInfo3:
    id: url
    type: string
    <<: *image
    profile: string
    extraQualities: [string]
    extraFeatures: [string]
    <<: *limits

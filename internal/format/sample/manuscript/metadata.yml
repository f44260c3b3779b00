title: Motion, Force and Energy
identifier: urn:uuid:6d0c3f5e-8a41-4b7c-9e52-1f7a2b9c4d30
author: Pressmark
description: A short first course in mechanics, with worked examples and exercises. It needs only school algebra.
lang: en
license: CC BY 4.0
subject: Science and Technology
keywords: [mechanics, physics]
cover-image: images/cover.svg

// Times n3 with rdf-validate-shacl on the record on standard input.
// Prints the median time and the number of results.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'

const [modules, shapesFile] = process.argv.slice(2)
const require = createRequire(resolve(modules, '..', 'index.js'))
const { Parser, Store } = require('n3')
const { default: Validator } = await import(pathToFileURL(resolve(modules, 'rdf-validate-shacl', 'index.js')))

const parse = (text) => new Store(new Parser().parse(text))
const validator = new Validator(parse(readFileSync(shapesFile, 'utf8')))
const body = readFileSync(0, 'utf8')

const warmUp = 200
const times = []
let report
for (let i = 0; i < warmUp + 200; i++) {
  const start = performance.now()
  report = await validator.validate(parse(body))
  if (i >= warmUp) times.push(performance.now() - start)
}
times.sort((a, b) => a - b)
console.log(`${times[times.length / 2].toFixed(4)}ms ${report.results.length}`)

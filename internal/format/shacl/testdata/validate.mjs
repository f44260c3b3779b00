// Times n3 with rdf-validate-shacl on the record on standard input.
// Prints the processor time for one record, and the number of results.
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

const rounds = 400
let report
const run = async () => {
  for (let i = 0; i < rounds; i++) report = await validator.validate(parse(body))
}

await run()
const start = process.cpuUsage()
await run()
const { user, system } = process.cpuUsage(start)
console.log(`${Math.round((user + system) / rounds)}us ${report.results.length}`)

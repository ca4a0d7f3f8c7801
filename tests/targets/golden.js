// Runs the golden rows in the WebAssembly module that the argument names.
const assert = require("node:assert");
const code = require("node:fs").readFileSync(process.argv[2]);
const { holds } = new WebAssembly.Instance(new WebAssembly.Module(code)).exports;

let index = 0;
for (; holds(index) !== -1; index++) assert.equal(holds(index), 1, `golden row ${index}`);
assert(index > 100, `only ${index} rows`);
console.log(`${index} golden rows hold`);

// Runs Khronos's validator on each file named, and exits 1 if it finds an error.
// @ts-check
const { readFileSync } = require("node:fs");

/** @typedef {{severity: number, code: string, message: string, pointer?: string}} Message */
/** @type {{validateBytes(bytes: Uint8Array): Promise<{issues: {numErrors: number, messages: Message[]}}>}} */
const validator = require("../target/tools/node_modules/gltf-validator");

/** @param {string[]} files @returns {Promise<void>} */
async function validate(files) {
  for (const file of files) {
    const { issues } = await validator.validateBytes(new Uint8Array(readFileSync(file)));
    for (const { code, message, pointer } of issues.messages.filter(({ severity }) => severity <= 1)) {
      console.log(`${file}: ${code} at ${pointer}: ${message}`);
    }
    if (issues.numErrors > 0) process.exitCode = 1;
  }
}

validate(process.argv.slice(2));

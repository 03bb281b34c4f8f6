// Plays each NAME.glb of a folder in three.js, beside each NAME@SECOND.glb, and takes pictures. usage: three.cjs FOLDER
// @ts-check
const { existsSync, readdirSync } = require("node:fs");
const { delimiter, join } = require("node:path");

const modules = join(__dirname, "../../target/tools/node_modules");
const { chromium } = require(join(modules, "playwright-core"));

const MOST_BOUNDS_ERROR = 0.03;
const MOST_AREA_ERROR = 0.15;
/** @typedef {{corners: number[], area: number}} Measures */

/** @param {string} what @param {Measures} found @param {Measures} wanted @returns {void} */
function compare(what, found, wanted) {
  const size = Math.max(...[0, 1, 2].map((axis) => wanted.corners[axis + 3] - wanted.corners[axis]));
  const bounds = Math.max(...found.corners.map((own, index) => Math.abs(own - wanted.corners[index]))) / size;
  const area = Math.abs(found.area / wanted.area - 1);
  const holds = bounds <= MOST_BOUNDS_ERROR && area <= MOST_AREA_ERROR;
  console.log(`three.js: ${what}: bounds ${(100 * bounds).toFixed(2)}%, area ${(100 * area).toFixed(2)}%${holds ? "" : " FAILS"}`);
  if (!holds) process.exitCode = 1;
}

/** @param {string} folder @returns {Promise<void>} */
async function check(folder) {
  const executablePath = (process.env.PATH ?? "").split(delimiter).map((bin) => join(bin, "chromium")).find(existsSync);
  const browser = await chromium.launch({ executablePath, args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"] });
  const page = await browser.newPage({ viewport: { width: 960, height: 540 } });
  // Every request is answered from the disk, so there is no server.
  /** @type {Record<string, string>} */
  const folders = { page: __dirname, modules, files: folder };
  await page.route("http://localhost/**", (/** @type {any} */ route) => {
    const [, place, ...rest] = decodeURIComponent(new URL(route.request().url()).pathname).split("/");
    return place in folders ? route.fulfill({ path: join(folders[place], ...rest) }) : route.abort();
  });
  await page.goto("http://localhost/page/three.html");
  await page.waitForFunction("window.show");
  /** @param {string} file @param {number} second @returns {Promise<Measures>} */
  const show = (file, second) => page.evaluate(`show(${JSON.stringify(`/files/${file}`)}, ${second})`);

  const files = readdirSync(folder).filter((file) => file.endsWith(".glb"));
  for (const [, name, second] of files.flatMap((file) => [...file.matchAll(/^(.*)@(.*)\.glb$/g)])) {
    const wanted = await show(`${name}@${second}.glb`, 0);
    compare(`${name} at ${second} s`, await show(`${name}.glb`, Number(second)), wanted);
    await page.screenshot({ path: join(folder, `${name}-three-${second}.png`), timeout: 120_000 });
  }
  await browser.close();
}

check(process.argv[2]);

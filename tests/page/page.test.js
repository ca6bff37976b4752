// The page of `audit -o html`, in headless Chromium. `cargo build` comes first.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const program = resolve(process.env.CARGO_TARGET_DIR ?? "target", "debug/git-reviewers");
const onPath = (name) => process.env.PATH.split(delimiter).map((directory) => join(directory, name));
const executablePath = process.env.CHROMIUM ?? ["chromium", "chromium-browser"].flatMap(onPath).find(existsSync);

const RULES = "/net/ di@example.org\n/docs/ cy@example.org\n/gone/ cy@example.org\n";
/** Di owns net/ and has left, Ada and Bo work there now, and only Cy knows docs/. */
const HISTORY = [
  ["Di", 2015, ["net/a.c", "net/b.c", "net/tls/c.c", "net/tls/d.c", "net/tls/e.c", "tools/a.sh"]],
  ...["Ada", "Bo", "Ada", "Bo", "Ada"].map((name) => [name, 2020, ["net/tls/c.c"]]),
  ["Cy", 2020, ["docs/a.md", "docs/b.md"]],
];

test("the page", async (all) => {
  assert.ok(executablePath, "Chromium is not on PATH; install it, or name it in CHROMIUM");
  const home = mkdtempSync(join(tmpdir(), "reviewers-page-"));
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });

  /** Commits a history and opens its page, which must neither fail nor ask for anything. */
  async function check(title, { history = HISTORY, rules = RULES, name = "repo" }, steps) {
    const cwd = join(mkdtempSync(join(home, "case-")), name);
    const env = { PATH: process.env.PATH, HOME: home, GIT_CONFIG_NOSYSTEM: "1" };
    const write = (path, text) => {
      mkdirSync(dirname(join(cwd, path)), { recursive: true });
      writeFileSync(join(cwd, path), text);
    };
    execFileSync("git", ["init", "-q", "-b", "main", cwd], { env });
    if (rules) write("CODEOWNERS", rules);
    for (const [place, [who, year, paths]] of history.entries()) {
      for (const path of paths) write(path, `${place}\n`);
      const identity = ["-c", `user.name=${who}`, "-c", `user.email=${who.match(/\w+/)[0].toLowerCase()}@example.org`];
      env.GIT_AUTHOR_DATE = env.GIT_COMMITTER_DATE = `${year}-01-01T12:00:00Z`;
      execFileSync("git", ["add", "-A"], { cwd, env });
      execFileSync("git", [...identity, "commit", "-qm", "change"], { cwd, env });
    }
    const file = join(cwd, "../audit.html");
    writeFileSync(file, execFileSync(program, ["audit", "-o", "html", "--dialect", "github"], { cwd, env }));
    await all.test(title, async () => {
      const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
      const faults = [];
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("console", (message) => faults.push(message.text()));
      page.on("request", (request) => request.isNavigationRequest() || faults.push(request.url()));
      await page.goto(pathToFileURL(file).href);
      await steps(page, {
        texts: (selector) => page.locator(selector).allTextContents(),
        tiles: () => page.locator(".tile").evaluateAll((tiles) => tiles.map((tile) => tile.ariaLabel)),
        shows: (path) =>
          page.waitForFunction((path) => document.querySelector("#details h2").textContent === path, path),
      });
      assert.deepEqual(faults, []);
      await page.close();
    });
  }

  try {
    await check("tiles are sized by files, and say in words what their colour means", {}, async (page, { tiles }) => {
      const area = ({ width, height }) => width * height;
      const share =
        area(await page.locator(".tile").first().boundingBox()) / area(await page.locator("#map").boundingBox());
      assert.ok(Math.abs(share - 5 / 9) < 0.01, `net/ has ${share} of the map`);
      const wanted = {
        Owner: ["di@example.org", "cy@example.org", "No owner"],
        "Active people": ["2 people know it", "1 person knows it", "0 people know it"],
        Drift: ["Others do the work", "Owners take part", "No known owner"],
        "Main expert": ["Ada", "Cy", "Nobody active"],
      };
      for (const [mode, [net, docs, tools]] of Object.entries(wanted)) {
        await page.getByLabel(mode, { exact: true }).check();
        assert.deepEqual((await tiles()).slice(0, 3), [
          `net/, 5 files: ${net}`,
          `docs/, 2 files: ${docs}`,
          `tools/, 1 file: ${tools}`,
        ]);
        const patterns = await page
          .locator(".swatch")
          .evaluateAll((all) => all.map((one) => getComputedStyle(one).backgroundImage));
        assert.equal(new Set(patterns).size, patterns.length, `${mode} repeats a pattern`);
      }
    });

    await check(
      "a click opens a directory with its owners, experts and findings",
      {},
      async (page, { texts, shows }) => {
        await page.locator(".tile").first().click();
        await shows("net/");
        assert.deepEqual(await texts("#details li > span"), ["di@example.org", "Ada", "Bo"]);
        assert.deepEqual(await texts("#details li > small"), ["5 files", "3 changes", "2 changes"]);
        assert.deepEqual(await texts("#findings .kind"), ["inactive-owner", "drift"]);
        assert.ok((await texts("#details p")).includes("80% of its files are known to one or none"));
        await page.getByText("Its contents as a list").click();
        await page.locator("#details a").first().click();
        await shows("net/tls/");
        await page.goBack();
        await page.goBack();
        await shows("repo");
      },
    );

    await check("the keyboard moves, opens and goes up", {}, async (page, { shows }) => {
      const focused = () => page.evaluate(() => document.activeElement.ariaLabel.split(",")[0]);
      const press = async (...keys) => {
        for (const key of keys) await page.keyboard.press(key);
      };
      await page.getByLabel("Owner", { exact: true }).focus();
      await press("Tab", "ArrowRight");
      assert.equal(await focused(), "docs/");
      await press("ArrowDown");
      assert.equal(await focused(), "tools/");
      await press("ArrowUp", "ArrowLeft", "Enter");
      await shows("net/");
      await press("Enter");
      await shows("net/tls/");
      await press("Enter");
      await shows("net/tls/c.c");
      await press("Escape");
      await shows("net/");
      assert.equal(await focused(), "net/tls/");
    });

    await check("findings sort and filter, and people have their areas", {}, async (page, { texts }) => {
      assert.deepEqual(await texts("#findings td.number"), ["5", "5", "2", "1", "1", ""]);
      await page.getByRole("button", { name: "Files" }).click();
      assert.deepEqual(await texts("#findings td.number"), ["", "1", "1", "2", "5", "5"]);
      await page.getByLabel("Filter").fill("ada NET");
      assert.deepEqual(await texts("#findings .kind"), ["drift"]);
      await page.getByLabel("Filter").fill("");
      await page.locator("#kind").selectOption("unmatched");
      assert.deepEqual(await texts("#findings td:nth-child(2)"), ["/gone/"]);
      assert.deepEqual(await texts("#people td"), ["Cy", "2", "docs/"]);
    });

    await check("text stands out from every fill, in light and in dark", {}, async (page) => {
      const luminance = (colour) => {
        const [r, g, b] = colour.match(/\d+/g).map((part) => ((part / 255 + 0.055) / 1.055) ** 2.4);
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
      };
      for (const colorScheme of ["light", "dark"]) {
        await page.emulateMedia({ colorScheme });
        for (const mode of ["Owner", "Active people"]) {
          await page.getByLabel(mode, { exact: true }).check();
          const styles = (all) =>
            all.map((one) => getComputedStyle(one)).map((style) => [style.color, style.backgroundColor]);
          for (const pair of await page.locator("body, .swatch").evaluateAll(styles)) {
            const [text, fill] = pair.map(luminance);
            assert.ok((colorScheme === "dark" ? text / fill : fill / text) >= 4.5, `${colorScheme}: ${pair}`);
          }
        }
      }
    });

    await check("without an ownership file it shows who knows what", { rules: "" }, async (page, { tiles }) => {
      assert.equal((await tiles())[0], "net/, 5 files: 2 people know it");
      assert.ok(await page.getByLabel("Drift", { exact: true }).isDisabled());
    });

    await check("an empty repository has a page", { rules: "", history: [] }, async (_, { texts }) => {
      assert.deepEqual(await texts("#map"), ["There are no files."]);
    });

    const [markup, person] = ["<img src=x onerror=alert(1)>", `Eve &amp; "Co" {data}`];
    const history = [[person, 2020, [`${markup}/</div></script><!--\u202e.c`]]];
    await check("names and paths stay text", { history, rules: "", name: markup }, async (page, { texts, shows }) => {
      assert.equal(await page.title(), `Who knows ${markup}`);
      assert.deepEqual(await texts("#details li > span"), [person]);
      let path = "";
      for (const part of [`${markup}/`, "</", "div></", "script><!--\\u{202e}.c"]) {
        await page.locator(".tile").click();
        path += part;
        await shows(path);
      }
      assert.equal(await page.locator("img").count(), 0);
    });
  } finally {
    await browser.close();
    rmSync(home, { recursive: true });
  }
});

// The report in a real browser.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { heddle } from "../cli/command.mjs";
import { FIND_ADVICE, lightProject, SHOP } from "../cli/shop.mjs";
import { launchBrowser } from "./support/browser.mjs";

const MARKUP = `</pre></script><img src=x onerror=alert(1)>&amp;<!--`;
const ODD_FILE = "src/views/a&amp;b's page.ts";

const FILES = {
  ...SHOP,
  [ODD_FILE]: `import { charge } from "../service/billing.js";
const kept = (..._: unknown[]): void => {};
export class Page {
  @kept
  "\\"><b>bold</b>"(): string { return "${MARKUP}"; }
  price = (): number => charge(3);
  untouched(): string { return "left alone"; }
}
export namespace Parts {
  export function footer(): string { return "the footer"; }
  export function header(): string { return "the header"; }
}`,
  "src/views.ts": `import { Aspect, Before, DeclareParents, DeclareWarning } from "heddle";
export class Counter { bump(): void {} }
@Aspect()
export class Views {
  @DeclareParents("Page") static counter = Counter;
  @Before("@annotation(kept) || execution(* footer()) || execution(Page.new()) || call(* charge(..))") seen(): void {}
  @DeclareWarning("execution(* footer())") static rule = "Footers are outdated.";
}`,
};

describe("heddle report", () => {
  let browser, page;
  const requests = [];
  const complaints = [];
  const entry = (heading) => page.locator(".file article", { has: page.locator("h4", { hasText: heading }) });
  const visibleHeadings = async () =>
    (await page.locator(".file h4:visible").allInnerTexts()).map((text) => text.replace(/ line \d+$/, ""));
  async function codeOf(heading) {
    await entry(heading).locator("summary").click();
    const [source, woven] = await entry(heading).locator("pre:visible").allInnerTexts();
    return { source, woven };
  }

  before(async () => {
    const { folder } = lightProject(FILES);
    const { status, stdout, output } = heddle(folder, "report");
    expect([status, stdout], output).to.eql([0, "Wrote heddle-report.html.\n"]);
    browser = await launchBrowser();
    page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
    page.on("request", (request) => requests.push(request.url()));
    for (const event of ["console", "pageerror", "dialog"]) page.on(event, (what) => complaints.push(String(what)));
    await page.goto(pathToFileURL(path.join(folder, "heddle-report.html")).href);
  });
  afterEach(() => page?.getByRole("searchbox").fill(""));
  after(async () => {
    if (process.env.HEDDLE_TEST_SCREENSHOT)
      await page.screenshot({ path: process.env.HEDDLE_TEST_SCREENSHOT, fullPage: true });
    await browser?.close();
  });

  it("maps files against aspects", async () => {
    const rows = await page
      .locator("tr")
      .evaluateAll((all) => all.map(({ cells }) => [...cells].map((cell) => cell.innerText)));
    expect(rows).to.eql([
      ["File", "Timing", "Auditing", "Views"],
      ["src/service/users.ts", "1", "2", ""],
      [ODD_FILE, "", "", "5"],
    ]);
    await page.getByTitle("Timing in src/service/users.ts").click();
    expect(await visibleHeadings()).to.eql(["UserService.find"]);
  });

  it("shows a method's advice in order, with its woven code and no other's", async () => {
    const items = await entry("UserService.find").locator("li").allInnerTexts();
    expect(items.map((item) => item.split(" ")[1])).to.eql(FIND_ADVICE);
    const { source, woven } = await codeOf("UserService.find");
    expect(source).to.equal('@Audit("read")\nfind(id: string): string {\n  return "user " + id;\n}');
    expect(woven)
      .to.match(/^find\(id\) \{/)
      .and.include(".record(")
      .and.include('"user " + id')
      .and.not.include("renamed");
  });

  it("finds the code of a namespace's function, a call and an added constructor", async () => {
    for (const heading of ["Parts.footer", "the call of billing.charge", "Page.new"]) {
      const { woven } = await codeOf(heading);
      expect(woven, heading)
        .to.include(".seen(")
        .and.not.match(/left alone|the header|onerror/);
    }
  });

  it("searches by method, advice and file", async () => {
    const found = async (words) => (await page.getByRole("searchbox").fill(words), visibleHeadings());
    expect(await found("RENAME")).to.eql(["UserService.rename"]);
    expect(await page.locator("tbody tr:visible").count()).to.equal(1);
    expect(await found("users.ts auditing.named")).to.eql(["UserService.find", "UserService.rename"]);
    expect(await found("(.*")).to.eql([]);
    expect(await page.locator("output").innerText()).to.equal("No results");
  });

  it("keeps source text as text", async () => {
    const { source, woven } = await codeOf('Page."><b>bold</b>');
    for (const code of [source, woven]) expect(code).to.include(MARKUP);
    expect(await page.locator("img, b").count()).to.equal(0);
  });

  it("shows warnings, fits a narrow screen, and loads nothing else", async () => {
    expect(await page.locator("main").innerText()).to.include("Footers are outdated.");
    const wide = page.viewportSize();
    await page.setViewportSize({ width: 380, height: 700 });
    expect(await page.locator("html").evaluate((root) => root.scrollWidth)).to.be.at.most(380);
    await page.setViewportSize(wide);
    expect([requests.length, complaints]).to.eql([1, []]);
  });
});

#!/usr/bin/env python3
"""Opens every page of a built folder in Chromium: pages.py FOLDER.

It finds formulas that are not typeset, broken links, anchors and images, requests that leave the folder, scripts, and
sideways overflow on a phone and on a wide screen.
"""

import functools
import http.server
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urldefrag

from preview import PATIENCE_SECONDS, Browser, chromium

WIDTHS = (390, 1280)

# The page's policy blocks a request to another host before it is made, so the attempt is what to listen for.
LISTEN = "window.blocked = []; addEventListener('securitypolicyviolation', event => blocked.push(event.blockedURI))"

SURVEY = r"""(async () => {
  await document.fonts.ready;
  const all = selector => [...document.querySelectorAll(selector)];
  const faults = blocked.map(url => `a request that its policy blocks: ${url}`);
  all('details').forEach(details => details.open = true);

  for (const code of all('.wk-untypeset')) faults.push(`a formula that is not typeset: ${code.textContent}`);
  for (const formula of all('.wk-math')) {
    const drawn = [...formula.querySelectorAll('svg')].some(svg => svg.getBoundingClientRect().width > 0);
    if (!drawn || !formula.querySelector('math')) faults.push(`a formula that is not drawn: ${formula.dataset.tex}`);
  }
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const {data, parentElement} = texts.currentNode;
    if (!parentElement.closest('code, pre, .wk-math') && /\$\$|\\[a-z]{2,}|[\uf8f0\uf8f1]/.test(data))
      faults.push(`LaTeX left in the text: ${data.trim().slice(0, 80)}`);
  }
  for (const font of document.fonts) if (font.status === 'error') faults.push(`a font that fails: ${font.family}`);
  for (const image of document.images) if (!image.naturalWidth) faults.push(`a broken image: ${image.src}`);
  for (const request of performance.getEntriesByType('resource')) {
    if (!request.name.startsWith(location.origin + '/')) faults.push(`an outside request: ${request.name}`);
    else if (request.responseStatus >= 400) faults.push(`a missing file: ${request.name}`);
  }
  if (document.scripts.length) faults.push('a script');

  // What scrolls in its own box is fine; what is clipped or widens the page is not.
  const edge = document.documentElement.clientWidth;
  if (document.documentElement.scrollWidth > edge) faults.push('the page scrolls sideways');
  const scrolls = box => box && (getComputedStyle(box).overflowX === 'auto' || scrolls(box.parentElement));
  for (const box of all('body *:not(svg *, .wk-spoken *)')) {
    if (box.getBoundingClientRect().right > edge + 1 && !scrolls(box.parentElement))
      faults.push(`too wide: ${box.closest('.wk-math')?.dataset.tex ?? box.outerHTML.slice(0, 80)}`);
  }

  const ids = all('[id]').map(element => element.id);
  for (const id of ids.filter((id, index) => ids.indexOf(id) < index)) faults.push(`the id ${id} is used twice`);
  return {faults, ids: [...ids, ...all('a[name]').map(a => a.name)], links: all('a[href]').map(a => a.href)};
})()"""


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: object) -> None:
        pass


@contextmanager
def serve(folder: Path) -> Iterator[str]:
    handler = functools.partial(QuietHandler, directory=str(folder))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def visit(browser: Browser, url: str) -> None:
    browser.call("Page.navigate", url=url)
    deadline = time.monotonic() + PATIENCE_SECONDS
    while browser.evaluate("document.readyState === 'complete' && location.href") != url:
        if time.monotonic() > deadline:
            sys.exit(f"{url} did not load")
        time.sleep(0.02)


def survey(browser: Browser, width: int) -> dict[str, Any]:
    browser.call("Emulation.setDeviceMetricsOverride", width=width, height=900, deviceScaleFactor=1, mobile=False)
    reply = browser.call("Runtime.evaluate", expression=SURVEY, awaitPromise=True, returnByValue=True)
    if "exceptionDetails" in reply or not reply:
        sys.exit(f"the survey of a page failed: {reply}")
    return reply["result"]["value"]


def faults_in(folder: Path, pages: list[str], browser: Browser, root: str) -> Iterator[str]:
    browser.call("Page.enable")
    browser.call("Page.addScriptToEvaluateOnNewDocument", source=LISTEN)
    surveys: dict[str, dict[str, Any]] = {}
    for page in pages:
        visit(browser, root + quote(page))
        for width in WIDTHS:
            surveys[page] = survey(browser, width)
            yield from (f"{page} at {width} px: {fault}" for fault in surveys[page]["faults"])

    for page, found in surveys.items():
        for link in (link.removeprefix(root) for link in found["links"] if link.startswith(root)):
            target, anchor = (unquote(part) for part in urldefrag(link))
            if not (folder / target.partition("?")[0]).exists():
                yield f"{page}: a broken link: {link}"
            elif anchor and target in surveys and anchor not in surveys[target]["ids"]:
                yield f"{page}: a link to no anchor: {link}"


def main(folder: Path) -> None:
    pages = sorted(page.relative_to(folder).as_posix() for page in folder.rglob("*.html"))
    if not pages:
        sys.exit(f"there are no pages in {folder}")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        with serve(folder) as root, chromium(Path(profile)) as browser:
            faults = list(dict.fromkeys(faults_in(folder, pages, browser, root)))
    if faults:
        sys.exit("\n".join(faults))
    print(f"ok: {len(pages)} pages at {' and '.join(map(str, WIDTHS))} px")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve())

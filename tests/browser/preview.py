#!/usr/bin/env python3
"""Edits a course while Chromium shows its preview: preview.py BINARY.

Chromium is found on PATH, or named by the CHROMIUM environment variable.
"""

import json
import os
import re
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

PATIENCE_SECONDS = 60
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--remote-debugging-pipe",
]


class Browser:
    """One tab, driven through the DevTools protocol: JSON messages, each ended by a zero byte."""

    def __init__(self, commands: int, replies: int) -> None:
        self.commands, self.replies = commands, replies
        self.unread = b""
        self.sent = 0
        self.session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = {"sessionId": self.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]}

    def call(self, method: str, **params: object) -> dict[str, Any]:
        """The result, which is empty where a reload cut the call short."""
        self.sent += 1
        message = {"id": self.sent, "method": method, "params": params, **self.session}
        os.write(self.commands, json.dumps(message).encode() + b"\0")
        while True:
            while b"\0" not in self.unread:
                ready = select.select([self.replies], [], [], PATIENCE_SECONDS)[0]
                if not ready or not (more := os.read(self.replies, 1 << 16)):
                    sys.exit(f"Chromium did not answer {method}")
                self.unread += more
            text, self.unread = self.unread.split(b"\0", 1)
            reply = json.loads(text)
            if reply.get("id") == self.sent:
                return reply.get("result", {})

    def evaluate(self, script: str) -> object:
        return self.call("Runtime.evaluate", expression=script, returnByValue=True).get("result", {}).get("value")

    def expect(self, what: str, condition: str) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self.evaluate(f"document.readyState === 'complete' && Boolean({condition})") is not True:
            if time.monotonic() > deadline:
                sys.exit(f"FAILED: {what}\n{condition}\n{self.evaluate('document.body.innerText.slice(-1500)')}")
            time.sleep(0.05)
        print(f"ok: {what}")


@contextmanager
def chromium(profile: Path) -> Iterator[Browser]:
    program = os.environ.get("CHROMIUM") or shutil.which("chromium") or sys.exit("chromium is not on PATH")
    flags = [*FLAGS, f"--user-data-dir={profile}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
    (its_input, commands), (replies, its_output) = os.pipe(), os.pipe()
    # Chromium reads descriptor 3 and writes descriptor 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", program, *flags]
    with subprocess.Popen(command, stdin=its_input, stdout=its_output, start_new_session=True) as process:
        os.close(its_input)
        os.close(its_output)
        try:
            yield Browser(commands, replies)
        finally:
            os.killpg(process.pid, signal.SIGKILL)


@contextmanager
def preview(binary: Path, folder: Path) -> Iterator[str]:
    command = [str(binary), "serve", "course", "--templates", "templates", "--port", "0"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout is not None
            yield next(found[0] for line in process.stdout if (found := re.search(r"http://\S+/", line)))
        finally:
            process.kill()


def lecture(last_words: str) -> str:
    block = '```derive\nuse "../_shared.deriv"\ncheck f = 2*x\n```'
    return "\n\n".join(["# Preview", block, "![A sketch](sketch.svg)", *["Some prose."] * 200, last_words])


def sketch(width: int) -> str:
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="40"/>'


def shows(words: str) -> str:
    return f"document.body.textContent.includes({json.dumps(words)})"


def edit_and_watch(binary: Path, folder: Path) -> None:
    def save(name: str, text: str) -> None:
        """By rename, as many editors do."""
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / "saving").write_text(text, encoding="utf-8")
        (folder / "saving").replace(folder / name)

    (folder / "templates").mkdir()
    save("_shared.deriv", "symbol x\nlet f = x + x\n")
    save("course/sketch.svg", sketch(100))
    save("course/a.md", lecture("First ending."))
    with preview(binary, folder) as address, chromium(folder / "profile") as browser:
        browser.call("Page.navigate", url=address + "a.html")
        browser.expect("the page is served", shows("First ending."))

        browser.evaluate("scrollTo({top: 1500, behavior: 'instant'})")
        (folder / "course/a.md").write_text(lecture("Second ending."), encoding="utf-8")
        browser.expect("a save reloads it", shows("Second ending."))
        browser.expect("the scroll position is kept", "Math.abs(scrollY - 1500) < 2")

        save("course/sketch.svg", sketch(200))
        browser.expect("an image is watched", "document.querySelector('img').naturalWidth === 200")

        save("_shared.deriv", "symbol x\nlet f = 3*x\n")
        failure = "document.querySelector('.failed')"
        browser.expect("a used file is watched, and the claim fails in its place", failure)
        browser.expect("the rest still renders", f"{shows('Second ending.')} && !document.querySelector('[role=alert]')")

        save("_shared.deriv", "symbol x\nlet f = x + x\nlet g = (\n")
        browser.expect("an error in a used file is shown", shows("_shared.deriv:3"))
        save("_shared.deriv", "symbol x\nlet f = x + x\n")
        browser.expect("mending clears both", f"!{failure} && !document.querySelector('[role=alert]')")

        browser.call("Page.navigate", url=address + "b.html")
        browser.expect("a missing page says so", shows("No such page"))
        save("course/b.md", "# A new lecture\n")
        browser.expect("a new lecture appears", shows("A new lecture"))

        browser.call("Page.navigate", url=address)
        save("templates/index.html", "{% if %}")
        browser.expect("a broken template is shown", "document.querySelector('[role=alert]')")
        save("templates/index.html", "<body>My own index</body>")
        browser.expect("a template is watched", shows("My own index"))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        edit_and_watch(Path(sys.argv[1]).resolve(), Path(scratch))

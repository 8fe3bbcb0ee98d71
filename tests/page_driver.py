"""The page of `pinlife serve` in Chromium, worked with a mouse's drops and a keyboard."""

import base64
import json
import time

_KEYS = {"Tab": 9, "Enter": 13, "Escape": 27}


class PageDriver:
    def __init__(self, browser, address, downloads):
        self.browser, self.downloads = browser, downloads
        browser.session = {}
        browser.call("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(downloads))
        tab = browser.call("Target.createTarget", url="about:blank")
        browser.session = browser.call("Target.attachToTarget", flatten=True, **tab)
        for domain in ("Page", "Network", "Runtime"):
            browser.call(f"{domain}.enable")
        self.resize(1280, 800)
        browser.events.clear()
        browser.call("Page.navigate", url=address)
        self.wait("document.querySelector('#option-limit')")

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.call("Emulation.setDeviceMetricsOverride", **size)

    def value(self, script):
        reply = self.browser.call("Runtime.evaluate", expression=script, returnByValue=True)
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def get(self, selector, what="textContent"):
        return self.value(f"document.querySelector({json.dumps(selector)}).{what}")

    def wait(self, script):
        deadline = time.monotonic() + 90
        while not self.value(f"Boolean({script})"):
            assert time.monotonic() < deadline, (script, self.get("body", "innerText"))
            time.sleep(0.03)

    def wait_for(self, selector):
        """Until it is visible, and no job runs."""
        shown = f"document.querySelector({json.dumps(selector)})?.checkVisibility()"
        self.wait(f"{shown} && document.querySelector('#cancel').hidden")

    def drop(self, path):
        data = {"items": [], "files": [str(path)], "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            self.browser.call("Input.dispatchDragEvent", type=kind, x=200, y=250, data=data)
        self.wait(f"document.querySelector('#file-name').textContent === {json.dumps(path.name)}")

    def pick(self, selector, path):
        script = f"document.querySelector({json.dumps(selector)})"
        field = self.browser.call("Runtime.evaluate", expression=script)["result"]["objectId"]
        self.browser.call("DOM.setFileInputFiles", files=[str(path)], objectId=field)

    def press(self, key):
        event = {"key": key, "windowsVirtualKeyCode": _KEYS[key]}
        text = {"text": "\r"} if key == "Enter" else {}
        self.browser.call("Input.dispatchKeyEvent", type="keyDown", **event, **text)
        self.browser.call("Input.dispatchKeyEvent", type="keyUp", **event)

    def tab_to(self, selector):
        for _ in range(80):
            if self.value(f"document.activeElement.matches({json.dumps(selector)})"):
                return
            self.press("Tab")
        raise AssertionError(f"The keyboard does not reach {selector}")

    def type(self, selector, text):
        self.tab_to(selector)
        self.get(selector, "select()")
        self.browser.call("Input.insertText", text=text)

    def choose(self, selector, value):
        self.get(selector, f"value = {json.dumps(value)}")
        self.get(selector, "dispatchEvent(new Event('change'))")

    def download(self, ending):
        self.tab_to(f"[data-ending={ending}]")
        self.press("Enter")
        deadline = time.monotonic() + 90
        while not (
            found := [p for p in self.downloads.glob(f"* report.{ending}") if p.stat().st_size]
        ):
            assert time.monotonic() < deadline
            assert self.get("#problem", "hidden"), self.get("#problem-text")
            time.sleep(0.05)
        return found[0].read_bytes()

    def screenshot(self):
        return base64.b64decode(self.browser.call("Page.captureScreenshot")["data"])

    def events(self, method):
        return [event["params"] for event in self.browser.events if event.get("method") == method]
